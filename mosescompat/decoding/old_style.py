"""Rewrites a moses.ini of before 2013 ([ttable-file], [weight-t], ...) as features and weights.

The features get the names that Moses gives them, so n-best lists read the same.
"""

import logging
import math
from collections import Counter
from collections.abc import Mapping

from mosescompat.decoding import values
from mosescompat.formats.ini import Entry
from mosescompat.formats.reading import is_count, split_tokens

Sections = dict[str, list[Entry]]

_OLD_WEIGHTS = tuple(
    f"weight-{kind}" for kind in ("t", "l", "d", "lr", "w", "p", "u", "i", "generation")
)
_OLD_FILES = ("ttable-file", "lmodel-file", "distortion-file", "generation-file")
_TABLE_KINDS = {
    "0": "PhraseDictionaryMemory",
    "1": "PhraseDictionaryBinary",
    "2": "PhraseDictionaryOnDisk",
    "6": "PhraseDictionaryMemory",
    "12": "PhraseDictionaryCompact",
}
_LM_KINDS = {"0": "SRILM", "1": "IRSTLM", "8": "KENLM", "9": "KENLM"}


def modernise(sections: Sections) -> Sections:
    """Sections in today's style come back as they are."""
    old = [name for name in (*_OLD_FILES, *_OLD_WEIGHTS) if sections.get(name)]
    if not old:
        return sections
    if "feature" in sections and set(old) <= {"distortion-file", "weight-lr"}:
        _leave_unused(sections[old[0]][0], f"[{old[0]}] beside [feature]")  # as Moses does
        return sections
    if "feature" in sections or "weight" in sections:
        raise sections[old[0]][0].error(f"[{old[0]}] cannot be mixed with [feature] and [weight]")
    return _Conversion(sections).run()


class _Conversion:
    def __init__(self, sections: Sections) -> None:
        self.sections = sections
        self.unused = {name: self._tokens(name) for name in _OLD_WEIGHTS}
        self.features: list[Entry] = []
        self.weights: list[Entry] = []
        self.numbers: Counter[str] = Counter()
        algorithm = self._tokens("search-algorithm")
        self.is_chart = bool(algorithm) and algorithm[0].text not in ("0", "1", "11")

    def run(self) -> Sections:
        # The old chart decoder kept its language model and word scores in other units.
        unit = 1 / math.log(10) if self.is_chart else 1.0
        self._language_models(unit)
        for entry in self.sections.get("generation-file", []):
            source, target, size, path = _fields(entry, "input output count path")
            arguments = f"input-factor={source} output-factor={target} path={path}"
            self._add(entry, "Generation", arguments, "weight-generation", size)
        self._reordering()
        self._add_if_weighted("PhrasePenalty", "weight-p")
        if not self._add_if_weighted("WordPenalty", "weight-w", unit):
            self.features.append(Entry("WordPenalty", "[weight-w]"))
        if not self._add_if_weighted("UnknownWordPenalty", "weight-u"):
            self.features.append(Entry("UnknownWordPenalty", "[weight-u]"))
        if weights := self.unused["weight-i"]:
            arguments = f"num-input-features=1 real-word-count={len(weights) - 1}"
            self._add(weights[0], "InputFeature", arguments, "weight-i", str(len(weights)))
        self._tables()
        for name, left in self.unused.items():
            if left:
                _leave_unused(left[0], f"what no model needs of [{name}], from here on,")
        return {**self.sections, "feature": self.features, "weight": self.weights}

    def _language_models(self, unit: float) -> None:
        counts_unknown = [entry.text != "0" for entry in self._tokens("lmodel-oov-feature")]
        for number, entry in enumerate(self.sections.get("lmodel-file", [])):
            code, factor, order, path = _fields(entry, "type factor order path")
            oov = number < len(counts_unknown) and counts_unknown[number]
            arguments = f"factor={factor} order={order} path={path} oov-feature={int(oov)}"
            self._add(
                entry, _kind(entry, code, _LM_KINDS), arguments, "weight-l", f"{1 + oov}", unit
            )

    def _reordering(self) -> None:
        if self.is_chart:
            del self.unused["weight-d"][:1]
        else:
            self._add_if_weighted("Distortion", "weight-d")
        for entry in self.sections.get("distortion-file", []):
            factors, kind, size, path = _fields(entry, "factors type count path")
            source, _, target = factors.partition("-")
            arguments = f"type={kind} input-factor={source} output-factor={target or 0} path={path}"
            section = "weight-lr" if self.unused["weight-lr"] else "weight-d"
            self._add(entry, "LexicalReordering", arguments, section, size)

    def _tables(self) -> None:
        limits = [entry.text for entry in self._tokens("ttable-limit")] or ["20"]
        for number, entry in enumerate(self.sections.get("ttable-file", [])):
            # The oldest files have no type.
            typed = (
                entry._replace(text=f"0 {entry.text}") if len(entry.text.split()) == 4 else entry
            )
            code, source, target, size, path = _fields(typed, "type input output count path")
            limit = limits[min(number, len(limits) - 1)]
            arguments = (
                f"input-factor={source} output-factor={target} path={path} table-limit={limit}"
            )
            self._add(entry, _kind(entry, code, _TABLE_KINDS), arguments, "weight-t", size)

    def _add_if_weighted(self, kind: str, section: str, unit: float = 1.0) -> bool:
        weighted = bool(self.unused[section])
        if weighted:
            self._add(self.unused[section][0], kind, "", section, "1", unit)
        return weighted

    def _add(
        self, entry: Entry, kind: str, arguments: str, section: str, size: str, unit: float = 1.0
    ) -> None:
        unused = self.unused[section]
        if not is_count(size) or int(size) > len(unused):
            raise entry.error(f"this needs {size} weights, but [{section}] has {len(unused)} left")
        taken = [unused.pop(0) for _ in range(int(size))]
        name = f"{kind}{self.numbers[kind]}"
        self.numbers[kind] += 1
        self.features.append(
            entry._replace(text=f"{kind} name={name} num-features={size} {arguments}")
        )
        weights = " ".join(repr(_weight(weight) * unit) for weight in taken)
        self.weights.append(entry._replace(text=f"{name}= {weights}"))

    def _tokens(self, name: str) -> list[Entry]:
        entries = self.sections.get(name, [])
        return [Entry(token, e.place) for e in entries for token in split_tokens(e.text)]


def _fields(entry: Entry, names: str) -> list[str]:
    fields, count = split_tokens(entry.text), len(names.split())
    if len(fields) < count:
        raise entry.error(f"expected the fields: {names}")
    if fields[count:] not in ([], ["sparse"]):  # a table's sparse values are always read
        _leave_unused(entry, repr(" ".join(fields[count:])))
    return fields[:count]


def _leave_unused(entry: Entry, what: str) -> None:
    logging.getLogger(__name__).warning("%s: %s is left unused", entry.place, what)


def _kind(entry: Entry, code: str, kinds: Mapping[str, str]) -> str:
    if code not in kinds:
        raise entry.error(f"type {code} is not supported; use one of {', '.join(kinds)}")
    return kinds[code]


def _weight(entry: Entry) -> float:
    try:
        return values.number(entry.text)
    except ValueError:
        raise entry.error(f"the weight {entry.text!r} is not a number") from None
