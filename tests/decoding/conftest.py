"""The toy model of regression/decoding, which most of these tests change in some way."""

import shutil

import pytest

from mosescompat.decoding.configuration import load_configuration
from mosescompat.decoding.decoder import Decoder
from mosescompat.decoding.parameters import parse_command_line

pytest.register_assert_rewrite("tests.decoding.exhaustive")


@pytest.fixture
def model(root, tmp_path, monkeypatch):
    """A copy in the working directory, with moses.ini for phrases and chart.ini for Hiero."""
    monkeypatch.chdir(tmp_path)
    return shutil.copytree(root / "regression/decoding/model", tmp_path / "model")


@pytest.fixture
def configure(model):
    def configuration(*arguments, ini="moses.ini"):
        return load_configuration(f"model/{ini}", parse_command_line(arguments))

    return configuration


@pytest.fixture
def load(configure):
    return lambda *arguments, **options: Decoder(configure(*arguments, **options))


@pytest.fixture
def moses(model, tool):
    def run(*arguments, ini="moses.ini", **options):
        return tool("moses", "-f", f"model/{ini}", *arguments, **options)

    return run


@pytest.fixture(params=["moses.ini", "chart.ini"])
def ini(request):
    return request.param


@pytest.fixture
def edit(model):
    def replace(name, old, new):
        text = (model / name).read_text()
        assert old in text
        (model / name).write_text(text.replace(old, new))

    return replace
