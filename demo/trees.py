"""Parse trees whose words know what they mean, so that a pair of them implies its alignment."""

from dataclasses import dataclass


class Meaning:
    """An identity. English and German words that share one are aligned to each other."""


@dataclass(frozen=True)
class Tree:
    label: str
    children: tuple["Tree", ...] = ()
    word: str = ""
    meaning: Meaning | None = None

    def leaves(self) -> list["Tree"]:
        return [self] if self.word else [leaf for tree in self.children for leaf in tree.leaves()]

    def text(self) -> str:
        return " ".join(leaf.word for leaf in self.leaves())

    def xml(self) -> str:
        """The tree in Moses XML."""
        content = self.word or " ".join(child.xml() for child in self.children)
        return f'<tree label="{self.label}"> {content} </tree>'


Trees = list[Tree]
"""Constituents side by side. An optional part of a sentence is an empty list when absent."""


@dataclass(frozen=True)
class Pair:
    """The same thing said in both languages."""

    english: Trees
    german: Trees


NOTHING = Pair([], [])


def words(tag: str, text: str, meaning: Meaning | None = None) -> Trees:
    return [Tree(tag, word=word, meaning=meaning) for word in text.split()]


def node(label: str, children: Trees) -> Trees:
    return [Tree(label, tuple(children))] if children else []


def translation(english_tag: str, english: str, german_tag: str, german: str) -> Pair:
    meaning = Meaning()
    return Pair(words(english_tag, english, meaning), words(german_tag, german, meaning))


def links(english: Tree, german: Tree) -> list[tuple[int, int]]:
    return [
        (i, j)
        for i, source in enumerate(english.leaves())
        for j, target in enumerate(german.leaves())
        if source.meaning and source.meaning is target.meaning
    ]
