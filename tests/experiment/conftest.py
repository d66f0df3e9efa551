"""The corpus on which the tests of `mosescompat train` run it."""

import pytest

from demo.corpus import write_corpus
from mosescompat.experiment.settings import TrainingData


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    """A folder with the sets `train` and `dev` of the demo. A module may add files to it."""
    folder = tmp_path_factory.mktemp("corpus")
    write_corpus(folder, {"train": 150, "dev": 8})
    return folder


@pytest.fixture(scope="module")
def data(corpus):
    """From text to trees, with an alignment and a tuning set."""
    files = [corpus / name for name in ("train.en", "train.tree.de", "train.align")]
    return TrainingData(*files, dev=(corpus / "dev.en", corpus / "dev.de"))
