"""Every parameter of Moses's decoder, as a section of moses.ini and as a command-line switch."""

import logging
from collections.abc import Iterator, Sequence
from enum import Enum
from typing import NamedTuple

from mosescompat.errors import UserError

HOST_VARIABLE = "MOSESCOMPAT_SERVER_HOST"


class Support(Enum):
    BUILT = "built"
    HINT = "accepted"  # it cannot change a result
    IGNORED = "ignored"  # with a warning: the result is right without it
    REFUSED = "refused"


class Parameter(NamedTuple):
    name: str
    abbreviation: str | None
    support: Support
    note: str  # what it does, or why it is refused


def _group(support: Support, notes: dict[str, str]) -> Iterator[Parameter]:
    """A key lists parameters, each as `name` or `name/abbreviation`."""
    for names, note in notes.items():
        for spelling in names.split():
            name, _, abbreviation = spelling.partition("/")
            yield Parameter(name, abbreviation or None, support, note)


_BUILT = {
    "config/f": "the moses.ini",
    "input-file/i": "read this file, not standard input",
    "threads/th": "sentences decoded at once, or `all` (1)",
    "verbose/v": "0 prints no progress lines to standard error (1, but 0 on a terminal)",
    "show-weights": "print the weights and stop",
    "version": "print the version and stop",
    "feature": "the feature functions, one a line",
    "feature-add": "more feature lines",
    "feature-overwrite": "`Name key=value ...` changes a feature's arguments",
    "feature-name-overwrite": "`Old New ...` changes the kind of features",
    "weight": "`Name= value ...`, one feature a line",
    "weight-add": "weights for features that have none in [weight]",
    "weight-overwrite": "`Name= value ...` replaces weights; `x` keeps one",
    "weight-file/wf": "a file of sparse weights",
    "mapping": "the decoding paths: `path T|G table` for each step",
    "decoding-graph-backoff/dpb": "for each path, the longest unknown phrase that it may translate",
    "search-algorithm": "0 stacks, 1 cube pruning, 3 chart, 10 GNF; guided: 11, 5, 12 (0)",
    "stack/s": "hypotheses kept in a stack, or for a label of a span; 0 keeps all (200)",
    "stack-diversity/sd": "hypotheses kept for each coverage (0)",
    "beam-threshold/b": "drop hypotheses this much less probable than the best (0.00001)",
    "disable-discarding/dd": "apply no beam threshold",
    "cube-pruning-pop-limit/cbp": "hypotheses made for a stack or span; 0 makes all (1000)",
    "cube-pruning-diversity/cbd": "hypotheses made for each coverage (0)",
    "cube-pruning-lazy-scoring/cbls": "in the chart, score a hypothesis only when it is popped",
    "max-phrase-length": "the longest source phrase (20)",
    "max-trans-opt-per-coverage": "translations kept for a source phrase (5000)",
    "max-partial-trans-opt": "translations kept between factored steps (10000)",
    "translation-option-threshold/tot": "drop rules this much less probable than the best (0)",
    "max-gap-matches": "places tried for a phrase's block after a gap; 0 tries all (3)",
    "max-pending-blocks": "target blocks that a hypothesis may owe (4)",
    "distortion-limit/dl": "the longest jump; 0 is monotone and -1 is free (-1)",
    "early-distortion-cost/edc": "charge for a jump back when it becomes unavoidable",
    "monotone-at-punctuation/mp": "do not reorder across punctuation",
    "max-chart-span": "for each path, the most words that a rule may span; 0 for any (20)",
    "rule-limit": "rule applications kept for a span (5000)",
    "max-gapped-items": "items with a source gap kept for a size and label; 0 keeps all (20)",
    "non-terminals": "the label of unknown words and of unlabelled input spans (X)",
    "unknown-lhs": "a file of labels and probabilities for unknown words",
    "source-label-overlap": "a span's second label is 0 added, 1 replaces, 2 is dropped (0)",
    "default-non-term-for-empty-range-only": "only unlabelled spans have the default label",
    "inputtype": "0 text, 1 confusion networks, 2 lattices, 3 trees (0)",
    "input-factors": "the factors of an input token (0)",
    "factor-delimiter/fd": "what stands between factors (|)",
    "xml-input/xi": "pass-through, ignore, inclusive, exclusive or constraint (pass-through)",
    "xml-brackets/xb": "`OPEN CLOSE`, in place of < and >",
    "placeholder-factor": "the factor that holds the text of a placeholder",
    "start-translation-id": "the number of the first sentence (0)",
    "drop-unknown/du": "drop unknown words that hold no digit",
    "always-create-direct-transopt": "let every word be copied as if it were unknown",
    "mark-unknown/mu": "mark unknown words in the output",
    "unknown-word-prefix": "the mark before an unknown word (UNK)",
    "unknown-word-suffix": "the mark after an unknown word",
    "output-unknowns": "write each translation's unknown words to this file",
    "output-factors": "the factors to print (0)",
    "report-all-factors": "print every factor",
    "report-all-factors-in-n-best": "print every factor in the n-best list",
    "print-id": "begin each line with the sentence's number",
    "output-hypo-score": "begin each line with the translation's score",
    "recover-input-path/r": "also print the path through a lattice",
    "report-segmentation/t": "print each phrase's source span after it",
    "report-segmentation-enriched/tt": "also each phrase's links and values, and each word's score",
    "print-passthrough": "begin each line with the input's <passthrough> tag",
    "print-passthrough-in-n-best": "take that tag from the input; as in Moses, no list shows it",
    "print-alignment-info": "print the word alignment after the translation",
    "alignment-output-file": "write word alignments to this file",
    "sort-word-alignment": "1 orders alignment points by target position (0)",
    "translation-details/T": "write the rules of each best derivation to this file",
    "output-search-graph/osg": "write each hypergraph to this file",
    "output-search-graph-extended/osgx": "the same, with each phrase's values and source words",
    "output-search-graph-hypergraph": "`true [txt|gz|bz2 [FOLDER]]`: a file for each, for kbmira",
    "unpruned-search-graph/usg": "also write the chart's items that lead to no translation",
    "include-lhs-in-search-graph/lhssg": "write labels in the chart's search graph",
    "count-lm-queries": "print the number of language-model queries to standard error",
    "n-best-list": "`FILE N [distinct]`; the file - is standard output",
    "n-best-factor": "derivations tried for each distinct entry; 0 always fills the list (20)",
    "labeled-n-best-list": "write feature names in the n-best list (true)",
    "include-segmentation-in-n-best": "write phrase spans in the n-best list",
    "print-alignment-info-in-n-best": "write word alignments in the n-best list",
    "lattice-samples": "`FILE N`: derivations drawn at random, as an n-best list",
    "minimum-bayes-risk/mbr": "print the translation of least expected BLEU loss",
    "lminimum-bayes-risk/lmbr": "the same against the whole hypergraph, with a linear loss",
    "consensus-decoding/con": "print the translation of best BLEU against the expected n-grams",
    "mbr-size": "translations that -mbr, -lmbr and -con choose from (200)",
    "mbr-scale": "multiplies scores before those make them probabilities (1)",
    "lmbr-pruning-factor": "edges for each word that -lmbr and -con keep (30)",
    "lmbr-p": "the precision of single words that -lmbr assumes (0.8)",
    "lmbr-r": "the ratio of each order's precision to the one before (0.6)",
    "lmbr-thetas": "in their place, the gains of a word and of a match of each order",
    "lmbr-map-weight": "the weight of the best translation's score in its gain (0)",
    "server": "answer XML-RPC requests, on every core unless -threads says otherwise",
    "daemon": "serve in the background, and return once the model is loaded",
    "serial": "decode one request at a time",
    "server-host": f"the address to listen on (${HOST_VARIABLE}, or else 127.0.0.1)",
    "server-port": "the port to listen on; 0 takes a free one (8080)",
    "server-log": "append a line for each request to this file",
    "server-maxconn": "connections served at once (128)",
    "server-maxconn-backlog": "further connections that may wait (128)",
    "server-keepalive-maxconn": "requests on one connection (30)",
    "server-keepalive-timeout": "seconds that a connection may stay idle (15)",
    "server-timeout": "seconds for sending a request, or for taking its reply (15)",
    "server-max-request-bytes": "the largest request (262144)",
    "server-max-words": "the longest sentence of a request (1000)",
    "server-max-nbest": "the longest n-best list of a request (1000)",
    "server-max-queue": "requests that may wait for a thread (64)",
    "ttable-file ttable-limit lmodel-file lmodel-oov-feature distortion-file generation-file "
    "input-scores link-param-count": "old-style model files",
    "weight-t/tm weight-l/lm weight-d/d weight-lr/lr weight-w/w weight-p weight-u/u weight-i/I "
    "weight-generation/g": "old-style weights",
}

_HINTS = {
    "description text-type distortion lmodel-dub lattice-hypo-set": "Moses does not use it either",
    "phrase-drop-allowed/da": "Moses then loads rules with an empty source, and never uses them",
    "cpu-affinity-offset cpu-affinity-increment": "the system places the threads",
    "s2t-parsing-algorithm": "it serves search algorithms that are not built",
    "no-cache clean-lm-cache minphr-memory minlexr-memory": "a hint about memory",
    "cube-pruning-deterministic-search/cbds": "the search is always deterministic",
    "session-timeout session-cache-size": "the server keeps no sessions",
}

_IGNORED = {
    "time-out segment-time-out": "every search runs to its end; lower the limits to hasten it",
    "early-discarding-threshold/edt": "it would only prune harder; use -beam-threshold",
    "mira references": "it serves online MIRA, which is not built; use kbmira",
    "context-string context-weights context-window spe-src spe-trg spe-aln": (
        "it serves suffix-array tables, which are not built"
    ),
}

_REFUSED = {
    "print-all-derivations translation-all-details/Tall output-word-graph/owg "
    "output-search-graph-slf/slf output-search-graph-pb/pb": "use -output-search-graph",
    "tree-translation-details/Ttree n-best-trees": "target trees are not kept; use -T",
    "alternate-weight-setting/aws": "run one decoder for each set of weights",
    "dlm-model global-lexical-file/gl glm-feature phrase-pair-feature "
    "phrase-boundary-source-feature phrase-boundary-target-feature phrase-length-feature "
    "target-word-insertion-feature source-word-deletion-feature word-translation-feature "
    "weight-slm weight-bl/bl weight-dlm/dlm weight-lex/lex weight-glm/glm weight-wt/wt "
    "weight-pp/pp weight-pb weight-e/e slmodel-file slmodel-factor slmodel-beam": (
        "it is old-style; write [feature] lines"
    ),
}

# These ask for nothing when they are false.
REFUSED_SWITCHES = ("print-all-derivations", "n-best-trees", "phrase-length-feature")

PARAMETERS = (
    *_group(Support.BUILT, _BUILT),
    *_group(Support.HINT, _HINTS),
    *_group(Support.IGNORED, _IGNORED),
    *_group(Support.REFUSED, _REFUSED),
)


def find_parameter(spelling: str) -> Parameter | None:
    return next((p for p in PARAMETERS if spelling in (p.name, p.abbreviation)), None)


def parse_command_line(arguments: Sequence[str]) -> dict[str, list[str]]:
    """The values that follow each switch. `-` and negative numbers are values.

    Moses reads only the first of a repeated switch, and scripts rely on that. It lets an
    abbreviation overrule the full name.
    """
    by_name: dict[str, list[str]] = {}
    by_abbreviation: dict[str, list[str]] = {}
    stray: list[str] = []
    values = stray
    for argument in arguments:
        if len(argument) > 1 and argument[0] == "-" and argument[1] not in "0123456789.":
            spelling = argument.removeprefix("-").removeprefix("-")
            parameter = find_parameter(spelling)
            if parameter is None:
                raise UserError(f"{argument} is not an option of Moses (see --help)")
            given = by_name if spelling == parameter.name else by_abbreviation
            repeated = parameter.name in given and not parameter.name.endswith("-add")
            values = [] if repeated else given.setdefault(parameter.name, [])
        else:
            values.append(argument)
    given = by_name | by_abbreviation
    if stray and "config" not in given:
        raise UserError(f"{stray[0]!r} follows no option; name the moses.ini with -f")
    if stray := stray + given.get("config", [])[1:]:
        logging.getLogger(__name__).warning(
            "%r follows no option that takes it, and is left unused", " ".join(stray)
        )
    return given
