"""Moses's unchanged scripts on the installed tools, wherever MOSES_ROOT names a checkout."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from demo.corpus import write_corpus
from mosescompat.formats.reading import read_lines

pytestmark = pytest.mark.skipif(
    "MOSES_ROOT" not in os.environ, reason="set MOSES_ROOT to a checkout of Moses"
)

EXPERIMENT = """
mkdir model
moses/bin/lmplz -o 3 --discount_fallback < train.de > lm.arpa
moses/bin/build_binary lm.arpa lm.bin
moses/scripts/training/train-model.perl -root-dir . -first-step 4 -corpus train -f en -e de \
    -alignment-file train -alignment align -lm 0:3:$PWD/lm.bin:8 {training}
for stop in "1" "2 --continue"; do
    moses/scripts/training/mert-moses.pl $PWD/dev.en $PWD/dev.de $PWD/moses/bin/moses \
        $PWD/model/moses.ini --predictable-seeds {tuning} --maximum-iterations $stop
    echo 1 > mert-work/finished_step.txt  # as if it had been interrupted
done
test mert-work/run1.out -ot mert-work/run2.out
moses/scripts/training/filter-model-given-input.pl filtered mert-work/moses.ini dev.en {filtering}
moses/bin/moses -f filtered/moses.ini < dev.en > dev.out
moses/scripts/generic/multi-bleu.perl dev.de < dev.out > bleu
"""


@pytest.mark.parametrize(
    ("training", "tuning", "filtering"),
    [
        (
            "-reordering msd-bidirectional-fe",
            "",
            "-Binarizer $PWD/moses/bin/processPhraseTableMin",
        ),
        (
            "-hierarchical -glue-grammar",
            "--batch-mira",
            '-Hierarchical -Binarizer "$PWD/moses/bin/CreateOnDiskPt 1 1 4 100 2"',
        ),
    ],
    ids=["phrase", "hiero"],
)
def test_train_tune_resume_binarise_and_translate(training, tuning, filtering, tmp_path, tool):
    shutil.copytree(Path(os.environ["MOSES_ROOT"], "scripts"), tmp_path / "moses/scripts")
    tool("mosescompat", "install", "moses")
    write_corpus(tmp_path, {"train": 500, "dev": 30})
    script = EXPERIMENT.format(training=training, tuning=tuning, filtering=filtering)
    done = subprocess.run(
        ["bash", "-ec", script],
        cwd=tmp_path,
        env={"PATH": os.defpath},
        capture_output=True,
        errors="replace",
    )
    assert done.returncode == 0, done.stderr[-2000:]
    assert float((tmp_path / "bleu").read_text().split()[2].rstrip(",")) > 30


def test_the_stand_ins_give_train_model_its_links(tmp_path, tool):
    shutil.copytree(Path(os.environ["MOSES_ROOT"], "scripts"), tmp_path / "moses/scripts")
    tool("mosescompat", "install", "moses", "--external-bin-dir", "external")
    write_corpus(tmp_path, {"train": 200})
    options = "-root-dir . -corpus train -f en -e de -external-bin-dir external -last-step 3"
    tool("moses/scripts/training/train-model.perl", *options.split(), "-mgiza", "-parallel")
    found, true = (
        {(at, link) for at, line in enumerate(read_lines(tmp_path / name)) for link in line.split()}
        for name in ("model/aligned.grow-diag-final", "train.align")
    )
    assert 2 * len(found & true) > 0.85 * (len(found) + len(true))
