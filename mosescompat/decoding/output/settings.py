"""Which outputs a configuration asks for."""

from dataclasses import dataclass

from mosescompat.decoding import values
from mosescompat.decoding.configuration import Configuration
from mosescompat.decoding.plan import Plan


@dataclass(frozen=True)
class ListSettings:
    """-n-best-list, and the switches that add to its lines."""

    path: str
    size: int
    distinct: bool
    feature_names: bool
    all_factors: bool
    segmentation: bool
    alignment: bool


@dataclass(frozen=True)
class OutputSettings:
    """`read_output_settings` shows the parameter behind each field."""

    all_factors: bool
    unknown_marks: tuple[str, str] | None  # what goes before and after an unknown word
    number: bool
    score: bool
    input_path: bool
    segmentation: bool
    alignment: bool
    alignment_by_target: bool
    n_best: ListSettings | None
    mbr_size: int  # 0 without MBR
    mbr_scale: float
    alignment_file: str | None
    unknowns_file: str | None
    trace_file: str | None
    search_graph_file: str | None
    search_graph_labels: bool
    counts_lm_queries: bool


def read_output_settings(plan: Plan) -> OutputSettings:
    """Faults are not raised, but noted in the configuration's `problems`."""
    configuration = plan.configuration
    value, flag = configuration.value, configuration.flag
    for name in ("report-segmentation", "include-segmentation-in-n-best", "recover-input-path"):
        with configuration.problems.noted():
            if plan.search.is_bottom_up and flag(name):
                raise configuration.error(name, f"the chart does not support {name}; use -T")
    marks = value("unknown-word-prefix", str, "UNK"), value("unknown-word-suffix", str, "")
    n_best = None
    with configuration.problems.noted():
        n_best = _list_settings(configuration)
    return OutputSettings(
        all_factors=flag("report-all-factors"),
        unknown_marks=marks if flag("mark-unknown") else None,
        number=flag("print-id"),
        score=flag("output-hypo-score"),
        input_path=flag("recover-input-path"),
        segmentation=flag("report-segmentation"),
        alignment=flag("print-alignment-info"),
        alignment_by_target=flag("sort-word-alignment"),
        n_best=n_best,
        mbr_size=max(value("mbr-size", values.count, 200), 1) if flag("minimum-bayes-risk") else 0,
        mbr_scale=value("mbr-scale", values.number, 1.0),
        alignment_file=value("alignment-output-file", str, None),
        unknowns_file=value("output-unknowns", str, None),
        trace_file=value("translation-details", str, None),
        search_graph_file=value("output-search-graph", str, None),
        search_graph_labels=flag("include-lhs-in-search-graph"),
        counts_lm_queries=flag("count-lm-queries"),
    )


def _list_settings(configuration: Configuration) -> ListSettings | None:
    if "n-best-list" not in configuration:
        return None
    flag = configuration.flag
    match [entry.text for entry in configuration.entries("n-best-list")]:
        case [path, size, *rest] if (
            size.isdecimal() and len(size) < 9 and rest in ([], ["distinct"])
        ):
            return ListSettings(
                path,
                int(size),
                distinct=bool(rest),
                feature_names=flag("labeled-n-best-list", True),
                all_factors=flag("report-all-factors") or flag("report-all-factors-in-n-best"),
                segmentation=flag("include-segmentation-in-n-best"),
                alignment=flag("print-alignment-info-in-n-best"),
            )
    raise configuration.error("n-best-list", "n-best-list takes FILE, SIZE and perhaps `distinct`")
