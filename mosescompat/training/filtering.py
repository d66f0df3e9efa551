"""Cut a table down to the rules that some given sentences can use."""

from mosescompat.errors import UserError
from mosescompat.formats.reading import Chunk, FilePath, read_chunks, tracked
from mosescompat.formats.stuttgart_rules import from_stuttgart_syntax, is_stuttgart_rule
from mosescompat.formats.writing import open_output
from mosescompat.kernels import _scoring
from mosescompat.parallel import available_cores, ordered_map


def filter_table(
    table: FilePath, sentences: FilePath, output: FilePath, threads: int | None = None
) -> None:
    """Keep, in order, the lines whose source side matches within one of the plain `sentences`.

    Only the first field is read, so this serves rule, phrase and reordering tables alike. A
    non-terminal, or a gap between blocks, matches one word or more, whatever its label.
    """
    if table == sentences == "-":
        raise UserError("the table is on standard input, so the sentences must be in a file")
    kernel = _scoring.RuleFilter()
    for chunk in read_chunks(sentences):
        kernel.add_sentences(chunk.data)

    def keep_usable(chunk: Chunk) -> bytes:
        if is_stuttgart_rule(chunk.data.lstrip()):  # whose first field is not the source
            chunk = from_stuttgart_syntax(chunk)
        with chunk.located():
            return kernel.filter(chunk.data)

    chunks = tracked(read_chunks(table), "filtering")
    with open_output(output) as file:
        file.writelines(ordered_map(keep_usable, chunks, threads or available_cores()))
