"""`mosescompat serve`, on loopback."""

import re
import subprocess
from contextlib import contextmanager
from xmlrpc.client import Fault, ServerProxy

import pytest

import mosescompat

PAIRS = [
    ("The dog runs.", "Der Hund rennt."),
    ("The cat runs.", "Die Katze rennt."),
    ("The dog sleeps.", "Der Hund ruht."),
    ("A cat sleeps.", "Eine Katze ruht."),
    ("A dog eats.", "Ein Hund frisst."),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pets")
    (folder / "pets.tsv").write_text("".join(f"{a}\t{b}\n" for a, b in PAIRS * 8))
    settings = mosescompat.TrainingSettings("hiero", source_language="en", target_language="de")
    mosescompat.train(settings, corpus=folder / "pets.tsv", output=folder / "model")
    return folder / "model"


@contextmanager
def serving(environment, *arguments):
    command = ["mosescompat", "serve", *arguments, "--port", "0", "--threads", "1"]
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as process:
        try:
            url = next(filter(None, (re.search(r"http://\S+", line) for line in process.stderr)))
            with ServerProxy(url[0]) as server:
                yield server
        finally:
            process.terminate()
    assert process.returncode == 0


def test_raw_text_in_and_out(folder, tool_environment):
    translator = mosescompat.Translator(folder)
    with serving(tool_environment, folder, "--server-max-words", "9") as server:
        for text in ["THE DOG RUNS.", "The dog eats 10:30 & [x].", "", "The dog\nruns."]:
            assert server.translate({"text": text})["text"] == translator.translate(text).text
        reply = server.translate({"text": "The <b>dog</b> runs.", "align": True, "nbest": 2})
        assert reply["text"] == reply["nbest"][0]["hyp"] == "Der <b>Hund</b> rennt."
        reply = server.translate({"text": "A cat runs.", "word-align": True})
        link = reply["word-align"][1]
        words = reply["source-tokens"][link["source-word"]], reply["tokens"][link["target-word"]]
        assert words == ("cat", "Katze")
        with pytest.raises(Fault, match="more than 9 words"):
            server.translate({"text": "dog " * 10})


def test_tokens_in_and_out(folder, tool_environment):
    with serving(tool_environment, folder, "--tokenised") as server:
        assert server.translate({"text": "dog"}) == {"text": "Hund "}


def test_a_folder_without_a_system(tool):
    assert "holds no moses.ini" in tool("mosescompat", "serve", ".", fails=True).stderr
