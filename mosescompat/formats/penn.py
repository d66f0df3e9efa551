"""Constituency trees in the brackets of the Penn Treebank: see formats/trees.md."""

from collections.abc import Iterable, Iterator
from typing import Any

from mosescompat.errors import InputError
from mosescompat.formats.reading import FilePath
from mosescompat.formats.trees import ROOT_LABEL, Node, Tree

_TRACE = "-NONE-"
_BRACKETS = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_TOKEN = r"[^ \t\n()]+"  # nltk's own would end at a no-break space


def read_penn(lines: Iterable[str], path: FilePath) -> Iterator[Tree]:
    """Words and labels are not escaped. A parser's empty tree has no words."""
    from nltk import Tree as Brackets

    for number, text in _bracketed(lines, path):
        tree = Tree([], [])
        try:
            if text.strip("() \t\n"):
                _add(Brackets.fromstring(text, node_pattern=_TOKEN, leaf_pattern=_TOKEN), tree)
        except _BareWord as error:
            raise InputError(path, number, str(error)) from None
        except (ValueError, RecursionError):
            cause = "expected one tree in balanced brackets, less than 500 deep"
            raise InputError(path, number, cause) from None
        yield tree


class _BareWord(Exception):
    pass


def _bracketed(lines: Iterable[str], path: FilePath) -> Iterator[tuple[int, str]]:
    """Each tree with its first line. Blank lines are sentences until a tree takes several lines."""
    held: list[str] = []
    first = depth = 0
    is_indented = False
    for number, line in enumerate(lines, 1):
        if held and line.startswith("("):
            break
        if not held:
            first = number
        if line.strip() or not is_indented:
            held.append(line)
        depth += line.count("(") - line.count(")")
        if held and depth <= 0:
            is_indented |= len(held) > 1
            yield first, "\n".join(held)
            held, depth = [], 0
    if held:
        raise InputError(path, first, "this tree lacks a ); indent the lines that continue a tree")


def _add(brackets: Any, tree: Tree) -> None:
    start = len(tree.words)
    for child in brackets:
        if not isinstance(child, str):
            _add(child, tree)
        elif len(brackets) > 1:
            raise _BareWord(f"the word {child!r} has no part of speech of its own")
        elif brackets.label() != _TRACE:
            tree.words.append(_BRACKETS.get(child, child))
    if len(tree.words) > start:
        tree.nodes.append(Node(brackets.label() or ROOT_LABEL, start, len(tree.words), {}))
