"""Parse trees in Moses's XML markup, one a line: see formats/trees.md.

Markup gives words and labelled spans. The spans need not form a tree: `nest` is for those who
need one. Words and labels keep their escapes, as they do in rule tables.
"""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from mosescompat.errors import InputError, UserError
from mosescompat.formats.reading import Chunk, split_tokens

_TAG = re.compile(r"<(/?[A-Za-z_][\w.:-]*(?:[ \t][^<>]*|/)?)>")
_ATTRIBUTE = re.compile(r'([^\s="]+)\s*=\s*"((?:[^"]|(?<=\\)"(?![ \t]|$))*)"')
_SPAN = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9}))?")


class TreeError(UserError):
    """Markup that cannot be read, or is not the tree that was asked for. Names no place."""


class Node(NamedTuple):
    """A label on `words[start:end]`, which is never empty."""

    label: str
    start: int
    end: int
    attributes: Mapping[str, str]  # all but `label` and `span`; shared, so never change it


class Tree(NamedTuple):
    """`nodes` are in the order in which their tags close: on one span, the lowest comes first."""

    words: list[str]
    nodes: list[Node]

    def labels_by_span(self) -> dict[tuple[int, int], list[str]]:
        """The labels of each `(start, end)` that has any, lowest first."""
        labels: dict[tuple[int, int], list[str]] = {}
        for node in self.nodes:
            labels.setdefault((node.start, node.end), []).append(node.label)
        return labels


class NestedTree(NamedTuple):
    """A proper tree in post-order, so the root is last. A node without children has one word."""

    words: list[str]
    nodes: list[Node]
    children: list[list[int]]  # for each node, as indices into `nodes`


class _Tag(NamedTuple):
    name: str
    opens: bool
    closes: bool
    label: str | None
    span: tuple[int, int] | None
    attributes: Mapping[str, str]


def parse_tree(line: str) -> Tree:
    """The words and nodes of a line. A `<` or `>` that is no part of a tag is text."""
    pieces = _TAG.split(line)
    words = split_tokens(pieces[0])
    nodes = []
    unclosed: list[tuple[_Tag, int]] = []
    for tag, text in zip(map(_parse_tag, pieces[1::2]), pieces[2::2], strict=True):
        if tag.opens:
            unclosed.append((tag, len(words)))
        if tag.closes:
            if not unclosed:
                raise TreeError(f"the tree is unbalanced: </{tag.name}> closes nothing")
            opening, start = unclosed.pop()
            if opening.name != tag.name:
                raise TreeError(f"the tree is unbalanced: </{tag.name}> closes <{opening.name}>")
            start, end = opening.span or (start, len(words))
            if start < end:  # Moses drops empty constituents too
                if opening.label is None:
                    raise TreeError(f'a <{tag.name}> has no label="..."')
                nodes.append(Node(opening.label, start, end, opening.attributes))
        if text != " ":
            words += split_tokens(text)
    if unclosed:
        raise TreeError(
            f"the tree is unbalanced: a <{unclosed[-1][0].name}> is never closed; "
            "close it, or write a word's < as &lt;"
        )
    if "span" in line and any(node.end > len(words) for node in nodes):
        raise TreeError(f"a span reaches past the {len(words)} words; positions count from 0")
    return Tree(words, nodes)


def parse_trees(chunk: Chunk) -> Iterator[Tree]:
    """One tree for each line. Bad markup is an error that names its place."""
    for number, line in enumerate(chunk.lines(), chunk.first_line):
        try:
            yield parse_tree(line)
        except TreeError as error:
            raise InputError(chunk.path, number, str(error)) from None


def nest(tree: Tree) -> NestedTree:
    """Find the children of each node. There must be one root, and a node above each word."""
    nodes = sorted(tree.nodes, key=lambda node: (node.end, -node.start))
    if not nodes:
        raise TreeError("the line holds no tree")
    children = []
    orphans: list[int] = []
    for index, (label, start, end, _) in enumerate(nodes):
        own = []
        covered_from = end
        while orphans and nodes[orphans[-1]].end == covered_from > start:
            own.append(orphans.pop())
            covered_from = nodes[own[-1]].start
        if covered_from < start:
            raise TreeError(f"the nodes {label} and {nodes[own[-1]].label} overlap")
        if covered_from > start and end - start > 1:
            raise TreeError(f"a word under {label} has no part-of-speech node of its own")
        children.append(own[::-1])
        orphans.append(index)
    if nodes[-1].end - nodes[-1].start != len(tree.words):
        raise TreeError("no node covers the whole sentence")
    return NestedTree(tree.words, nodes, children)


def format_nested(tree: NestedTree) -> str:
    """Markup in which each tag encloses its words."""
    before: list[list[str]] = [[] for _ in tree.words]
    closing = [0] * len(tree.words)
    for node in reversed(tree.nodes):
        before[node.start].append(f"<tree {_format_attributes(node)}> ")
        closing[node.end - 1] += 1
    return " ".join(
        "".join(tags) + word + " </tree>" * count
        for tags, word, count in zip(before, tree.words, closing, strict=True)
    )


def format_spans(tree: Tree) -> str:
    """Markup in which the nodes follow the words, and may overlap."""
    tags = (
        f'<tree span="{node.start}-{node.end - 1}" {_format_attributes(node)}/>'
        for node in tree.nodes
    )
    return " ".join([*tree.words, *tags])


def _format_attributes(node: Node) -> str:
    pairs = [("label", node.label), *sorted(node.attributes.items())]
    return " ".join(f'{name}="{value}"' for name, value in pairs)


@lru_cache(maxsize=4096)  # a treebank repeats a few hundred tags
def _parse_tag(text: str) -> _Tag:
    name, _, rest = text.replace("\t", " ").strip("/ ").partition(" ")
    attributes = dict(_ATTRIBUTE.findall(rest))
    label = attributes.pop("label", None)
    if label is not None and (not label or " " in label):
        raise TreeError(f'label="{label}" is not one token')
    span = _parse_span(attributes.pop("span")) if "span" in attributes else None
    opens = not text.startswith("/")
    return _Tag(name, opens, not opens or text.rstrip().endswith("/"), label, span, attributes)


def _parse_span(text: str) -> tuple[int, int]:
    if match := _SPAN.fullmatch(text):
        start, end = int(match[1]), int(match[2] or match[1]) + 1
        if start <= end:
            return start, end
    raise TreeError(f'span="{text}" is not of the form "first-last" or "position"')
