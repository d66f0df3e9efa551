"""The tables of docs/results.md, from the figures of the measured systems."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

from benchmarks.multi30k.figures import Figures, bleu_by_sentence, read_figures
from benchmarks.pages import markdown
from mosescompat.experiment.comparison.significance import paired_bootstrap

Column = tuple[str, Callable[[Figures], str]]

_ONE, _SEVERAL, _ANY = range(1, 2), range(2, 1000), range(1, 1000)

_BLEU: Column = "BLEU", lambda f: f"{f.bleu:.2f}"
_TER: Column = "TER", lambda f: f"{f.ter:.2f}"
_RULES: Column = "Rules", lambda f: f"{f.rules:,}"
_TIME: Column = "Decoding, s", lambda f: f"{f.decode_seconds:.1f}"
_GLUE: Column = "Glue rules a sentence", lambda f: f"{f.glue_per_sentence:.1f}"
_GAPPED: Column = "Sentences with a gap", lambda f: f"{f.gapped_share:.1%}"
_LENGTH: Column = "Mean phrase length", lambda f: f"{f.mean_phrase_length:.2f}"
_QUERIES: Column = "LM queries a sentence", lambda f: f"{f.lm_queries_per_sentence:,.0f}"
_REACHED: Column = "References reached", lambda f: "" if f.reached is None else str(f.reached)
_SOURCE_GAPS: Column = "Rules used with a source gap", lambda f: str(f.used(_SEVERAL, _ANY))
_TARGET_GAPS: Column = "With a target gap", lambda f: str(f.used(_ANY, _SEVERAL))


def _with_fill_up(rows: Mapping[str, str]) -> dict[str, str]:
    return {
        name: title
        for plain, plain_title in rows.items()
        for name, title in ((plain, plain_title), (f"{plain}-filled", "+ non-syntactic phrases"))
    }


_TABLES: Mapping[str, tuple[Mapping[str, str], Sequence[Column]]] = {
    "overview": (
        {
            "phrase": "`phrase`",
            "gaps-both-reordering": "`discontinuous`",
            "hiero": "`hiero`",
            "string-to-tree": "`string-to-tree`",
            "string-to-tree-filled": "`string-to-tree --fill-up`",
            "text": "`tree-to-string`",
            "string-to-string": "`string-to-string`",
            "tree-to-tree": "`tree-to-tree`",
            "mbot": "`mbot`",
            "hiero-de-en": "`hiero`, German to English",
            "gnf-4": "`gnf`, German to English",
            "slcfrs-both": "`slcfrs`, German to English",
        },
        (_RULES, _BLEU, _TIME),
    ),
    "huck": (
        _with_fill_up(
            {
                "string-to-string": "string-to-string",
                "string-to-tree": "string-to-tree",
                "text": "tree-to-string",
                "constraints": "tree-to-string, input tree constraints",
                "features": "tree-to-string, input tree features",
            }
        ),
        (_BLEU, _TER, _RULES, _GLUE, _TIME),
    ),
    "galley": (
        {
            "phrase-plain": "3. No gaps",
            "phrase": "4. No gaps, lexicalised reordering",
            "gaps-source": "5. Source gaps",
            "gaps-target": "6. Target gaps",
            "gaps-both": "7. Both",
            "gaps-both-reordering": "8. Both, lexicalised reordering",
        },
        (_BLEU, _TER, _LENGTH, _GAPPED, _TIME),
    ),
    "siahbani": (
        {
            "hiero-de-en": "Hiero",
            "gnf-short-beam": "GNF (7), beam search",
            "gnf-short": "GNF (7)",
            **{f"gnf-{n}": f"GNF-{n}" for n in (1, 2, 3, 4)},
        },
        (_RULES, _REACHED, _BLEU, _QUERIES, _TIME),
    ),
    "braune": (
        {"tree-to-tree": "Tree-to-tree", "mbot": "MBOT", "constraints": "Tree-to-string"},
        (_BLEU, _RULES, _TIME),
    ),
    "kaeshammer": (
        {
            **{f"slcfrs-{sides}": f"SYS({sides})" for sides in ("1,1", "1,2", "2,1", "2,2")},
            "slcfrs-source": "SYS(2,2), source gap degree",
            "slcfrs-target": "SYS(2,2), target gap degree",
            "slcfrs-both": "SYS(2,2), both",
            "hiero-de-en": "Hiero",
        },
        (_BLEU, _RULES, _SOURCE_GAPS, _TARGET_GAPS, _TIME),
    ),
}


def all_tables(work: Path, corpus: Path) -> dict[str, list[str]]:
    """Markdown lines, by the name that marks their place in a page."""
    tables = {}
    for name, (rows, columns) in _TABLES.items():
        cells = [
            [title, *(cell(read_figures(work / system)) for _, cell in columns)]
            for system, title in rows.items()
        ]
        tables[name] = markdown(["System", *(title for title, _ in columns)], cells)
    tables["braune-rules"] = _mbot_rules(read_figures(work / "mbot"))
    tables["braune-significance"] = list(_mbot_significance(work, corpus / "test.de"))
    return tables


def _mbot_rules(figures: Figures) -> list[str]:
    kinds = {"1": _ONE, "Several": _SEVERAL, "2": range(2, 3), "3": range(3, 4)}
    cells = [
        [title, *(f"{figures.used(_ANY, blocks, lexical):,}" for lexical in (True, False, None))]
        for title, blocks in (kinds | {"4 or more": range(4, 1000)}).items()
    ]
    return markdown(["Target blocks", "Lexical", "With non-terminals", "All"], cells)


def _mbot_significance(work: Path, references: Path) -> Iterator[str]:
    mbot = bleu_by_sentence(work / "mbot", references)
    tree, string = (
        paired_bootstrap(bleu_by_sentence(work / other, references), mbot)
        for other in ("tree-to-tree", "constraints")
    )
    yield f"By paired bootstrap, MBOT differs from tree-to-tree with p = {tree:.3f}, and from"
    yield f"tree-to-string with p = {string:.3f}."
