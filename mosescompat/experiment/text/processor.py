"""Between a user's text and a trained system's."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from mosescompat.errors import InputError
from mosescompat.formats.markup import MarkupError
from mosescompat.formats.reading import FilePath
from mosescompat.formats.treebanks import holds_tree, read_sentence_lines
from mosescompat.formats.trees import parse_tree
from mosescompat.formats.writing import write_lines

SideName = Literal["source", "target"]

LANGUAGES = "text.json"
_VERSION = 1


class Languages(NamedTuple):
    """None for a side that training took as it was."""

    source: str | None = None
    target: str | None = None

    @classmethod
    def read(cls, folder: Path) -> "Languages":
        path = folder / LANGUAGES
        try:
            stored = json.loads(path.read_bytes())
            languages = cls(stored["source"], stored["target"])
            if stored["version"] == _VERSION and all(isinstance(x, str | None) for x in languages):
                return languages
        except FileNotFoundError:
            return cls()
        except (ValueError, TypeError, KeyError):
            pass
        raise InputError(path, None, "it is damaged, or from another version; train again")

    def write(self, folder: Path) -> None:
        if any(self):
            write_lines(folder / LANGUAGES, [json.dumps({"version": _VERSION, **self._asdict()})])
        else:
            (folder / LANGUAGES).unlink(missing_ok=True)


def truecase_model(folder: Path, side: SideName) -> Path:
    return folder / f"truecase.{side}"


class TextSide:
    """Treats sentences as training did those of one side. Safe to use from many threads."""

    def __init__(self, language: str | None = None, cases: Path = Path()) -> None:
        self.language = language
        """None if the side was trained on tokenised text, which then passes unchanged."""
        if language:
            from mosescompat.experiment.text.language import Tokeniser, Truecaser, capitalise

            self._tokeniser = Tokeniser(language)
            self._truecaser = Truecaser(cases)
            self._capitalise = capitalise

    def prepare(self, line: str, trees: bool = False, tokenised: bool = False) -> str:
        """Text or Moses XML, as the decoder takes it. Unless `trees`, a tree gives its words."""
        if self.language:
            line = self._truecaser.truecase(line if tokenised else self._tokeniser.tokenise(line))
        return " ".join(parse_tree(line).words) if holds_tree(line) and not trees else line

    def read(self, path: FilePath, trees: bool = False, tokenised: bool = False) -> Iterator[str]:
        """`prepare` for each sentence of a file, which may also hold Penn brackets or CoNLL-U."""
        for number, line in enumerate(read_sentence_lines(path), 1):
            try:
                yield self.prepare(line, trees, tokenised)
            except MarkupError as error:
                raise InputError(path, number, str(error)) from None

    def restore(self, line: str) -> str:
        """From the decoder's tokens to cased, detokenised text."""
        return self._tokeniser.detokenise(self._capitalise(line)) if self.language else line


class TextProcessor:
    """`source.prepare` comes before the decoder, and `target.restore` after it.

    Both do nothing for a system that was trained on tokenised text, or not by us at all.
    """

    def __init__(self, folder: Path, languages: Languages | None = None) -> None:
        """`languages` are those that the folder records, unless given."""
        self.languages = Languages.read(folder) if languages is None else languages
        self.source = TextSide(self.languages.source, truecase_model(folder, "source"))
        self.target = TextSide(self.languages.target, truecase_model(folder, "target"))
