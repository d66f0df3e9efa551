"""However a file was saved, and however it arrives, each tool gives what a clean one gives."""

import gzip
import os
import re

import pytest

from tests.robustness.uses import SAMPLES, TEXT_USES, samples_in

SPELLINGS = {
    "byte-order mark and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "bare CR": lambda text: text.replace("\n", "\r").encode(),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "no final newline": lambda text: re.sub(r"(?<=.)\n\Z", "", text).encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "doubled spaces": lambda text: re.sub("[ \t]", "  ", text).encode(),
    "spaces at both ends": lambda text: re.sub(r"(?m)^(.+)$", r" \1 ", text).encode(),
    "two gzip members": lambda text: b"".join(
        gzip.compress(part.encode()) for part in (text[:5], text[5:])
    ),
}
# In these, a line is a sentence. In all others, blank lines mean nothing.
LINE_BY_LINE = re.compile(r"corpus\.|input\.|sentences|candidates|references|.*trees")
# These read a corpus or a system's folder more than once, which a pipe does not allow.
READ_TWICE = {"train", "train on demand", "translate", "explain", "compare"}

each_use = pytest.mark.parametrize("command", TEXT_USES.values(), ids=TEXT_USES)


def texts(command):
    return {name: SAMPLES[name].read_text("utf-8") for name in samples_in(command)}


@each_use
def test_spellings_change_nothing(attempt, command):
    clean = attempt(command)
    assert clean.status == 0, clean.error
    assert any(clean.words.values())

    def differs(changed):
        outcome = attempt(command, changed)
        return outcome.error or (outcome.words, outcome.warnings) != (clean.words, clean.warnings)

    files = texts(command)
    variants = {
        spelling: {name: spell(text) for name, text in files.items()}
        for spelling, spell in SPELLINGS.items()
    }
    variants["blank lines"] = {
        name: ("\n" + text.replace("\n", "\n \n")).encode()
        for name, text in files.items()
        if not LINE_BY_LINE.match(name)
    }
    parallel = [name for name in files if name.startswith(("corpus.", "candidates", "references"))]
    if command in (TEXT_USES["train"], TEXT_USES["train on demand"]):
        parallel.remove("corpus.de")  # for the language model, a blank line is one more sentence
    for name in parallel if len(parallel) > 1 else ():
        variants[f"blank end of {name}"] = {name: (files[name] + "\n").encode()}
    assert {kind: why for kind, changed in variants.items() if (why := differs(changed))} == {}


@pytest.mark.parametrize("use", sorted(TEXT_USES.keys() - READ_TWICE))
def test_pipes_serve_as_files(attempt, use):
    command, pipes = TEXT_USES[use], {}
    for name, text in texts(command).items():
        pipes[name], writer = os.pipe()
        os.write(writer, text.encode())
        os.close(writer)
    outcome = attempt(command, {name: f"/dev/fd/{pipe}" for name, pipe in pipes.items()})
    for pipe in pipes.values():
        os.close(pipe)
    assert not outcome.error
    assert outcome.words == attempt(command).words


@each_use
@pytest.mark.parametrize("inside", ["\u00a0\u2028\x85".encode(), b"\xe9"], ids=ascii)
def test_odd_bytes_stay_inside_their_word(attempt, command, inside):
    def spell(data):
        """In the middle of the words, where it cannot change their order."""
        return re.sub(rb"\b(hun|hau|hous|do)(?=[dseg]\b)", rb"\1" + inside, data)

    clean = attempt(command)
    changed = {name: spell(text.encode()) for name, text in texts(command).items()}
    outcome = attempt(command, changed)
    assert outcome.status == 0, outcome.error
    for name, data in {"-": outcome.printed, **outcome.files}.items():
        expected = {"-": clean.printed, **clean.files}[name]
        counts_characters = name.endswith("steps.json") or b"chrF" in expected
        if b"\0" not in expected and not counts_characters:
            assert data.replace(inside, b"") == expected
    if any(b"\xe9" in data for data in changed.values()):
        assert any(re.search(r":\d+: byte 0xe9 is not UTF-8", each) for each in outcome.warnings)
