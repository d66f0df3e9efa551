"""`kbmira`: batch MIRA on the files of `extractor`."""

import sys

from mosescompat.cli.options import ToolParser, non_negative, positive
from mosescompat.cli.tuning_options import SEED_HELP, add_metric, add_repeated_data_files, fraction

_NO_HYPERGRAPHS = "MIRA runs on n-best lists only; use mert-moses.pl --batch-mira"


def parser() -> ToolParser:
    tool = ToolParser("kbmira", "Tune dense and sparse weights by batch MIRA.", allow_abbrev=True)
    add = tool.add_argument
    add_repeated_data_files(tool)
    add("--dense-init", "-d", metavar="FILE", help="dense weights to start from (default: zeros)")
    add("--sparse-init", "-s", metavar="FILE", help="sparse weights to start from")
    add("--output-file", "-o", default="-", metavar="FILE", help="default: standard output")
    add_metric(tool)
    add("--iters", "-J", type=positive, default=60, metavar="N", help="epochs (60)")
    add("--cparam", "-C", type=non_negative, default=0.01, metavar="X", help="step cap (0.01)")
    add("--decay", "-D", type=fraction, default=0.999, metavar="X", help="background decay (0.999)")
    add("--random-seed", "-r", type=int, metavar="N", help=SEED_HELP)
    add("--no-shuffle", "--streaming", action="store_true", help="take the sentences in order")
    add("--model-bg", action="store_true", help="build the background from the model's choices")
    add("--safe-hope", action="store_true", help="limit the model's say in the choice of hope")
    add("--type", "-t", default="nbest", help="only nbest; hypergraph is refused")
    tool.accept_hint("--verbose")
    tool.refuse("--hgdir", "-H", "--reference", "-R", "--hg-prune", why=_NO_HYPERGRAPHS)
    tool.refuse("--streaming-out", why="only the final weights are written")
    return tool


def main(arguments: list[str]) -> None:
    tool = parser()
    options = tool.parse_args(arguments)
    if options.type != "nbest":
        tool.error(f"--type {options.type} is not supported: {_NO_HYPERGRAPHS}")

    from mosescompat.formats.tuner_weights import format_numbered
    from mosescompat.formats.writing import write_lines
    from mosescompat.tuning.from_files import run_mira
    from mosescompat.tuning.mira import Epoch, MiraSettings
    from mosescompat.tuning.scorer import Scorer

    def report(epoch: Epoch) -> None:
        progress = f"{epoch.updates} updates, avg loss = {epoch.mean_loss:g}"
        print(f"{progress}, BLEU = {epoch.score:f}", file=sys.stderr)

    settings = MiraSettings(
        epochs=options.iters,
        largest_step=options.cparam,
        decay=options.decay,
        shuffle=not options.no_shuffle,
        model_background=options.model_bg,
        safe_hope=options.safe_hope,
        seed=options.random_seed,
    )
    files = options.ffile, options.scfile, options.dense_init, options.sparse_init
    dense, sparse, score = run_mira(
        *files, Scorer(options.sctype, options.scconfig), settings, report
    )
    write_lines(options.output_file, format_numbered(dense, sparse))
    print(f"Best BLEU = {score:f}", file=sys.stderr)  # scripts parse it, whatever the metric
