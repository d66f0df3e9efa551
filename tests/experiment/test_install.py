import os
import shutil
import subprocess

import pytest

from mosescompat.experiment.install import install, uninstall


@pytest.fixture
def moses(tmp_path):
    (tmp_path / "moses's checkout/scripts").mkdir(parents=True)
    return tmp_path / "moses's checkout"


@pytest.fixture
def compiled(moses):
    (moses / "bin").mkdir()
    (moses / "bin/moses").write_text("the real decoder")
    (moses / "bin/moses").chmod(0o750)
    (moses / "bin/biconcor").write_text("not one of ours")
    (moses / "bin/symal").symlink_to("nowhere")
    return moses


def snapshot(folder):
    return {
        path: (path.lstat().st_mode, path.is_file() and path.read_bytes())
        for path in folder.rglob("*")
    }


def test_tools_run_without_our_environment(tool, root, moses):
    tool("mosescompat", "install", moses.name)
    ours = set(os.listdir(root / "bin")) - {"mosescompat"}
    assert set(os.listdir(moses / "bin")) == ours
    done = subprocess.run(
        [moses / "bin/symal", "-a=union"],
        input=b"1\n1 a # 1\n1 b # 1\n",
        env={},
        cwd="/",
        capture_output=True,
    )
    assert done.stdout == b"0-0\n"


def test_undo_leaves_a_fresh_checkout_as_it_was(tool, moses):
    before = snapshot(moses)
    tool("mosescompat", "install", moses)
    tool("mosescompat", "install", moses)  # our own launchers need no --force
    tool("mosescompat", "install", moses, "--undo")
    assert snapshot(moses) == before


def test_nothing_changes_without_force(tool, compiled):
    before = snapshot(compiled)
    assert "--force" in tool("mosescompat", "install", compiled, fails=True).stderr
    assert snapshot(compiled) == before


def test_undo_restores_what_force_replaced(tool, compiled):
    before = snapshot(compiled)
    for _ in range(2):
        tool("mosescompat", "install", compiled, "--force")
    assert "mosescompat" in (compiled / "bin/moses").read_text()
    tool("mosescompat", "install", compiled, "--undo")
    assert snapshot(compiled) == before


def test_a_recompiled_program_is_kept_as_well(root, compiled, caplog):
    install(root / "bin", compiled, force=True)
    (compiled / "bin/moses").write_text("compiled again")
    install(root / "bin", compiled, force=True)
    uninstall(compiled)
    assert (compiled / "bin/moses").read_text() == "compiled again"
    assert (compiled / ".mosescompat-replaced/1/bin/moses").read_text() == "the real decoder"
    assert "stays where it is" in caplog.text


def test_only_our_tools_are_taken_from_a_shared_folder(root, tmp_path, moses):
    (tools := tmp_path / "venv-bin").mkdir()
    shutil.copy(root / "bin/symal", tools / "filter-pt")
    (tools / "pip").write_text("#!/bin/sh\n")
    assert install(tools, moses) == (2, 0)
    assert os.listdir(moses / "bin") == ["filter-pt"]
    assert os.access(moses / "contrib/sigtest-filter/filter-pt", os.X_OK)


def test_the_tuners_go_into_mert_too(root, moses):
    (moses / "mert").mkdir()
    before = snapshot(moses)
    for _ in range(2):
        install(root / "bin", moses)
    assert {"mert", "extractor", "kbmira", "pro", "evaluator"} <= set(os.listdir(moses / "mert"))
    uninstall(moses)
    assert snapshot(moses) == before


def test_the_tuners_of_moses_stay_unless_forced(root, moses, caplog):
    (moses / "mert").mkdir()
    (moses / "mert/mert").write_text("the real tuner")
    before = snapshot(moses)
    install(root / "bin", moses)
    assert (moses / "mert/mert").read_text() == "the real tuner"
    assert "keeps the programs that it has" in caplog.text
    assert install(root / "bin", moses, force=True)[1] == 1
    assert "mosescompat" in (moses / "mert/mert").read_text()
    uninstall(moses)
    assert snapshot(moses) == before


def test_a_mert_folder_that_links_to_bin(root, compiled):
    (compiled / "bin/mert").write_text("the real tuner")
    (compiled / "mert").symlink_to("bin")
    before = snapshot(compiled)
    install(root / "bin", compiled, force=True)
    uninstall(compiled)
    assert snapshot(compiled) == before


def test_undo_of_the_first_release_s_installation(compiled):
    (compiled / "mert").mkdir()
    before = snapshot(compiled)
    (compiled / ".mosescompat-replaced/1/bin").mkdir(parents=True)
    (compiled / "bin/moses").rename(compiled / ".mosescompat-replaced/1/bin/moses")
    (compiled / "bin/moses").write_text(
        "#!/bin/sh\n# Written by `mosescompat install`; `mosescompat install --undo` removes it.\n"
    )
    assert uninstall(compiled) == (1, 1)
    assert snapshot(compiled) == before


def test_stand_ins_replace_nothing_unless_forced(tool, root, moses):
    (external := moses / "external").mkdir()
    (external / "mgizapp").write_text("the real aligner")
    before, command = (
        snapshot(moses),
        ("mosescompat", "install", moses, "--external-bin-dir", external),
    )
    assert "mgizapp exists" in tool(*command, fails=True).stderr
    assert snapshot(moses) == before
    install(root / "bin", moses, force=True, external=external)
    assert "stand-in" in tool(external / "GIZA++", "--help").stderr
    tool(*command, "--undo")
    assert snapshot(moses) == before


def test_stand_ins_may_share_the_folder_of_the_tools(root, compiled):
    before = snapshot(compiled)
    install(root / "bin", compiled, force=True, external=compiled / "bin")
    assert {"moses", "mkcls", "fast_align"} <= set(os.listdir(compiled / "bin"))
    uninstall(compiled, compiled / "bin")
    assert snapshot(compiled) == before


def test_a_link_to_the_tools_themselves_is_refused(tool, root, moses):
    (moses / "bin").symlink_to(root / "bin")
    assert "themselves" in tool("mosescompat", "install", moses, fails=True).stderr
