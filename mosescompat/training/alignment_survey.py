"""How much of an aligned corpus lies beyond synchronous context-free grammars."""

import enum
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mosescompat.formats.corpus import Corpus
from mosescompat.kernels._extraction import tangle_lister
from mosescompat.training.extraction.driver import Method, extract_batches
from mosescompat.training.fan_out import FanOut, sufficient_fan_outs

_FAN_OUT_NAMES = ("1,1", "1,2 or 2,1", "1,2", "2,1", "2,2", "more", "undecided")


class Configuration(enum.Flag):
    """With the values of kernels/extraction/tangles.hh."""

    INSIDE_OUT = 1
    CROSS_SERIAL = 2
    BONBON = 4


class Finding(NamedTuple):
    line: int
    configurations: Configuration
    fan_outs: frozenset[FanOut] | None  # those that suffice: see `sufficient_fan_outs`

    @property
    def least_fan_out(self) -> str:
        if self.fan_outs is None:
            return "undecided"
        least = min(map(sum, self.fan_outs), default=0)
        names = [f"{s},{t}" for s, t in sorted(self.fan_outs) if s + t == least]
        return " or ".join(names) or "more"


def survey_alignments(corpus: Corpus, threads: int | None = None) -> Iterator[Finding]:
    """A finding for each sentence pair but those that extraction would skip."""
    for batch in extract_batches(Method(tangle_lister, pairs_per_batch=500), corpus, threads):
        for line in batch.direct.splitlines():
            (number, kinds), source, target = ([*map(int, f.split())] for f in line.split(b","))
            yield Finding(number, Configuration(kinds), sufficient_fan_outs(source, target))


def format_findings(findings: Iterable[Finding]) -> Iterator[str]:
    """For each sentence pair: its line, its least fan-out and its configurations, between tabs."""
    for each in findings:
        names = [_name(kind) for kind in Configuration if kind in each.configurations]
        yield f"{each.line}\t{each.least_fan_out}\t{' '.join(names)}"


def format_summary(findings: Iterable[Finding]) -> Iterator[str]:
    """A table of sentence pairs, by the configurations that they hold and by least fan-out."""
    counts = Counter((each.configurations, each.least_fan_out) for each in findings)
    groups = {
        **{_name(kind): [key for key in counts if kind in key[0]] for kind in Configuration},
        "any of these": [key for key in counts if key[0]],
        "none of these": [key for key in counts if not key[0]],
        "all": list(counts),
    }
    table = [["configuration", "pairs", "share", *_FAN_OUT_NAMES]]
    for name, keys in groups.items():
        cells = [sum(counts[key] for key in keys if key[1] == least) for least in _FAN_OUT_NAMES]
        share = sum(cells) / max(counts.total(), 1)
        table.append([name, str(sum(cells)), f"{share:.1%}", *map(str, cells)])

    widths = [max(map(len, column)) + 2 for column in zip(*table, strict=True)]
    yield " " * (sum(widths[:3]) + 2) + "least fan-out (source,target)"
    for name, *texts in table:
        yield name.ljust(widths[0]) + "".join(map(str.rjust, texts, widths[1:]))


def _name(kind: Configuration) -> str:
    return str(kind.name).lower().replace("_", "-")
