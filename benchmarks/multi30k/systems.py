"""The systems of docs/results.md, as arguments of `mosescompat train`."""

from typing import NamedTuple


class System(NamedTuple):
    name: str
    arguments: str
    source: str = "en"  # a Multi30k file's suffix: `tree.en` has parses
    target: str = "de"
    tables_of: str | None = None  # an earlier system whose tables need not be made again
    is_forced: bool = False  # also count the references that forced decoding reaches
    search: tuple[tuple[str, int], ...] = ()  # parameters that are changed after tuning


def _into_english(name: str, arguments: str, tables_of: str | None = None) -> System:
    return System(name, arguments, "de", "en", tables_of)


def _from_target_trees(kind: str, fill_up: str = "") -> System:
    name, tables_of = (f"{kind}-filled", kind) if fill_up else (kind, None)
    return System(name, f"--system {kind} {fill_up}", "en", "tree.de", tables_of)


def _gnf(nonterminals: int) -> System:
    system = _into_english(f"gnf-{nonterminals}", f"--system gnf --max-nonterminals {nonterminals}")
    return system._replace(is_forced=nonterminals in (2, 4))


def _tree_to_string(name: str, arguments: str, tables_of: str | None = None) -> System:
    return System(name, f"--system tree-to-string {arguments}", "tree.en", "de", tables_of)


_SHORT_GNF = "--system gnf --max-nonterminals 2 --max-span 10 --max-symbols-source 7"

SYSTEMS = (
    System("phrase", "--system phrase"),
    _from_target_trees("string-to-tree"),
    System("hiero", "--system hiero"),
    # Galley and Manning (2010)
    System("phrase-plain", "--system phrase --reordering none"),
    System("gaps-source", "--system discontinuous --gaps source --reordering none"),
    System("gaps-target", "--system discontinuous --gaps target --reordering none"),
    System("gaps-both", "--system discontinuous --gaps both --reordering none"),
    System("gaps-both-reordering", "--system discontinuous --gaps both"),
    # Braune et al. (2013)
    System("tree-to-tree", "--system tree-to-tree", "tree.en", "tree.de"),
    System("mbot", "--system mbot", "tree.en", "tree.de"),
    # Huck, Hoang and Koehn (2014)
    _from_target_trees("string-to-tree", "--fill-up"),
    _from_target_trees("string-to-string"),
    _from_target_trees("string-to-string", "--fill-up"),
    _tree_to_string("text", ""),
    _tree_to_string("constraints", "--input-tree constraints", "text"),
    _tree_to_string("features", "--input-tree features", "text"),
    _tree_to_string("text-filled", "--fill-up", "text"),
    _tree_to_string("constraints-filled", "--fill-up --input-tree constraints", "text-filled"),
    _tree_to_string("features-filled", "--fill-up --input-tree features", "text-filled"),
    # Siahbani and Sarkar (2014)
    _into_english("hiero-de-en", "--system hiero")._replace(
        is_forced=True, search=(("cube-pruning-pop-limit", 500),)
    ),
    _into_english("gnf-short", _SHORT_GNF),
    _into_english("gnf-short-beam", _SHORT_GNF, "gnf-short")._replace(
        search=(("cube-pruning-pop-limit", 0), ("stack", 20))
    ),
    *(_gnf(nonterminals) for nonterminals in (1, 2, 3, 4)),
    # Kaeshammer (2015)
    *(
        _into_english(f"slcfrs-{sides}", f"--system slcfrs --fan-out {sides} --gap-degree none")
        for sides in ("1,1", "1,2", "2,1", "2,2")
    ),
    *(
        _into_english(f"slcfrs-{sides}", f"--system slcfrs --gap-degree {sides}", "slcfrs-2,2")
        for sides in ("source", "target", "both")
    ),
)
