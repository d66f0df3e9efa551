"""A small grammar that says the same thing in English and in German.

It dwells on what is hard for contiguous phrases: separable verbs (*calls* is *ruft ... an*), the
perfect (*bought* is *hat ... gekauft*), negation (*not ... anymore* is *nicht mehr*), and the
German verb in second or last place. Labels follow the Penn Treebank and TIGER.
"""

from dataclasses import dataclass
from random import Random
from typing import Literal

from demo import lexicon
from demo.lexicon import Case, Kind, Noun, Verb
from demo.trees import NOTHING, Meaning, Pair, Tree, Trees, node, translation, words

Tense = Literal["present", "past", "perfect", "modal"]
_TENSES: list[Tense] = ["present", "present", "past", "perfect", "modal"]
_DETERMINERS = [("DT", "the", "ART", "der")] * 4 + [
    ("DT", "a", "ART", "ein"),
    ("PRPS", "my", "PPOSAT", "mein"),
    ("PRPS", "his", "PPOSAT", "sein"),
]


@dataclass(frozen=True)
class Verbs:
    """The verbal words of a clause, by the places that they go to."""

    english_auxiliary: Trees
    english_main: Trees
    english_particle: Trees
    german_finite: Trees
    german_rest: Trees  # a participle or an infinitive, or else a separated particle
    german_last: Trees  # all of them, as they end a subordinate clause


@dataclass(frozen=True)
class Negation:
    english_not: Trees
    english_tail: Trees
    german: Trees


class Grammar:
    def __init__(self, random: Random) -> None:
        self._random = random

    def sentence(self) -> tuple[Tree, Tree]:
        main = self._clause()
        english, german = main.english, main.german
        if self._chance(0.2):
            conjunction = self._random.choice(lexicon.CONJUNCTIONS)
            clause = self._clause(translation("IN", conjunction[0], "KOUS", conjunction[1]))
            english = node("S", english + clause.english)
            german = node("S", german + words("COMMA", ",") + clause.german)
        stop = translation("PUNC", ".", "PUNC", ".")
        return Tree("TOP", (*english, *stop.english)), Tree("TOP", (*german, *stop.german))

    def _clause(self, conjunction: Pair | None = None) -> Pair:
        """A main clause, or with a conjunction a subordinate one."""
        verb, tense = self._random.choice(lexicon.VERBS), self._random.choice(_TENSES)
        actor, subject = self._subject()
        negation = self._negation(tense) if self._chance(0.3) else Negation([], [], [])
        negated = bool(negation.german)
        verbs = _conjugate(verb, tense, actor.gender == "plural", negated, self._random)
        noun = self._random.choice(verb.objects.nouns)
        thing = self._noun_phrase(noun, verb.objects, verb.case, definite=negated)
        place = self._place() if self._chance(0.25) else NOTHING
        time = self._time() if self._chance(0.3) and not negated else NOTHING

        if self._chance(0.5):  # *picks up the guests*, or *picks the guests up*
            complements = verbs.english_particle + thing.english
        else:
            complements = thing.english + verbs.english_particle
        adverbs = place.english + time.english + negation.english_tail
        predicate = node("VP", verbs.english_main + complements + adverbs)
        if verbs.english_auxiliary:
            predicate = node("VP", verbs.english_auxiliary + negation.english_not + predicate)
        english = node("S", subject.english + predicate)

        # The English does not tell where a German adverb goes, so no system can always be right.
        early = time.german if self._chance(0.7) else []
        late = [] if early else time.german
        middle = thing.german + late + negation.german + place.german
        if conjunction:
            german = conjunction.german + subject.german + early + middle + verbs.german_last
            return Pair(node("SBAR", conjunction.english + english), node("S", german))
        if self._chance(0.3) and early:
            start = early + verbs.german_finite + subject.german
        else:
            start, middle = subject.german + verbs.german_finite, early + middle
        end = middle + verbs.german_rest
        return Pair(english, node("S", start + (end if tense == "present" else node("VP", end))))

    def _subject(self) -> tuple[Noun, Pair]:
        if self._chance(0.4):
            pronoun = self._random.choice(lexicon.PRONOUNS)
            pair = translation("PRP", pronoun.english, "PPER", pronoun.german)
            return pronoun, Pair(node("NP", pair.english), node("NP", pair.german))
        noun = self._random.choice(lexicon.PEOPLE.nouns)
        return noun, self._noun_phrase(noun, lexicon.PEOPLE, "nominative", definite=True)

    def _noun_phrase(self, noun: Noun, kind: Kind, case: Case, definite: bool) -> Pair:
        english_tag, english, german_tag, stem = self._random.choice(_DETERMINERS)
        if english == "a" and (definite or noun.gender == "plural"):
            english, stem = "the", "der"
        determiner = lexicon.determiner(stem, noun.gender, case)
        rest = [translation("NN", noun.english, "NN", lexicon.noun(noun, case))]
        if self._chance(0.3):
            quality, stem = self._random.choice(kind.adjectives)
            adjective = lexicon.adjective(stem, determiner, noun.gender, case)
            rest.insert(0, translation("JJ", quality, "ADJA", adjective))
        if english == "a" and rest[0].english[0].word[0] in "aeiou":
            english = "an"
        return _phrase("NP", [translation(english_tag, english, german_tag, determiner), *rest])

    def _place(self) -> Pair:
        preposition, place, german, german_place = self._random.choice(lexicon.PLACES)
        noun = translation("NN", place, "NN", german_place)
        where, the = Meaning(), Meaning()
        if " " in german:
            german, article = german.split()
            start = words("APPR", german, where) + words("ART", article, the)
        else:  # *im* is both *in* and *the*
            start, the = words("APPRART", german, where), where
        english = words("IN", preposition, where) + node(
            "NP", words("DT", "the", the) + noun.english
        )
        return Pair(node("PP", english), node("PP", start + noun.german))

    def _time(self) -> Pair:
        english, german = self._random.choice(lexicon.TIMES)
        return translation("RB", english, "ADV", german)

    def _negation(self, tense: Tense) -> Negation:
        plain = translation("RB", "not", "PTKNEG", "nicht")
        if self._chance(0.5):
            return Negation(plain.english, [], plain.german)
        if tense == "perfect":
            yet = translation("RB", "yet", "ADV", "noch")
            return Negation(plain.english, yet.english, node("AVP", yet.german + plain.german))
        anymore = translation("RB", "anymore", "ADV", "mehr")
        return Negation(plain.english, anymore.english, node("AVP", plain.german + anymore.german))

    def _chance(self, probability: float) -> bool:
        return self._random.random() < probability


def _phrase(label: str, parts: list[Pair]) -> Pair:
    english = [tree for part in parts for tree in part.english]
    german = [tree for part in parts for tree in part.german]
    return Pair(node(label, english), node(label, german))


def _conjugate(verb: Verb, tense: Tense, plural: bool, negated: bool, random: Random) -> Verbs:
    base, third, past, participle = verb.english.split()
    infinitive, german_third, german_participle = verb.german.split()
    action, helper = Meaning(), Meaning()
    particle = words("RP", verb.english_particle, action)
    have = "haben" if plural else "hat"
    done = words("VVPP", verb.particle + german_participle, action)

    if tense == "present":
        auxiliary = words("VBZ", "do" if plural else "does") if negated else []
        main = words("VB", base, action) if plural or negated else words("VBZ", third, action)
        form = infinitive if plural else german_third
        finite, rest = words("VVFIN", form, action), words("PTKVZ", verb.particle, action)
        joined = words("VVFIN", verb.particle + form, action)
        return Verbs(auxiliary, main, particle, finite, rest, joined)
    if tense == "past" and not negated:
        auxiliary, main = [], words("VBD", past, action)
        finite, rest = words("VAFIN", have, action), done
    elif tense == "past":
        auxiliary, main = words("VBD", "did", helper), words("VB", base, action)
        finite, rest = words("VAFIN", have, helper), done
    elif tense == "perfect":
        auxiliary = words("VBZ", "have" if plural else "has", helper)
        main = words("VBN", participle, action)
        finite, rest = words("VAFIN", have, helper), done
    else:
        modal, one, many = random.choice(lexicon.MODALS)
        auxiliary, main = words("MD", modal, helper), words("VB", base, action)
        finite = words("VMFIN", many if plural else one, helper)
        rest = words("VVINF", verb.particle + infinitive, action)
    return Verbs(auxiliary, main, particle, finite, rest, rest + finite)
