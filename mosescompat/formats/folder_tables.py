"""The settings files of the folders that Moses's CreateOnDiskPt and CreateProbingPT write."""

from pathlib import Path

from mosescompat.errors import InputError
from mosescompat.formats.compiled_table import NAME_IN_FOLDER
from mosescompat.formats.reading import map_file, read_lines, split_tokens
from mosescompat.formats.table_types import Piece, damaged
from mosescompat.kernels import _formats, _lm

_ON_DISK_FILES = ("Vocab.dat", "Source.dat", "TargetColl.dat", "TargetInd.dat")
_PROBING_FILES = (
    "probing_hash.dat",
    "TargetColl.dat",
    "source_vocabids",
    "TargetVocab.dat",
    "Alignments.dat",
)
_BUCKET_BYTES = 16
_BUCKETS_PER_ENTRY = 1.2  # of ProbingPT's hash table, which is KenLM's


def open_folder(folder: Path, table_limit: int, target_factors: int) -> _formats.RuleTable:
    """The table of either binariser. `tables.open_rule_table` explains the two numbers."""
    if (folder / "Misc.dat").exists():
        return _open_on_disk(folder, table_limit)
    if (folder / "config").exists():
        return _open_probing(folder, target_factors)
    raise InputError(folder, None, "this folder holds no finished table")


def probing_source_count(folder: Path) -> int | None:
    """How many keys of a ProbingPT have rules. None for any other table."""
    import numpy as np  # slow to import, and a decoder never needs it

    if not (folder / _PROBING_FILES[0]).exists() or (folder / NAME_IN_FOLDER).exists():
        return None
    keys, rules = np.frombuffer(map_file(folder / _PROBING_FILES[0]), "<i8").reshape(-1, 2).T
    return len(np.unique(keys[(keys != 0) & (rules != -1)]))


def _open_on_disk(folder: Path, table_limit: int) -> _formats.RuleTable:
    settings = _Settings(folder / "Misc.dat", "Version", 7)
    files = tuple(Piece.of(folder / name) for name in _ON_DISK_FILES)
    root, score_count = settings.get("RootNodeOffset", 44), settings.get("NumScores", 16)
    return _formats.on_disk_table(files, root, score_count, table_limit)


def _open_probing(folder: Path, target_factors: int) -> _formats.RuleTable:
    settings = _Settings(folder / "config", "API_VERSION", 15)
    files = tuple(Piece.of(folder / name) for name in _PROBING_FILES)
    buckets = _lm.bucket_count(settings.get("uniq_entries", 35), _BUCKETS_PER_ENTRY)
    if len(files[0].data) != buckets * _BUCKET_BYTES:
        raise damaged(folder / _PROBING_FILES[0])
    return _formats.probing_table(
        files,
        settings.get("num_scores", 16),
        settings.get("num_lex_scores", 16),
        bool(settings.get("log_prob", 1)),
        target_factors,
    )


class _Settings:
    """Lines of `name number`, one of which gives the version."""

    def __init__(self, path: Path, version_name: str, version: int) -> None:
        self._path = path
        lines = map(split_tokens, read_lines(path))
        self._values = {tokens[0]: tokens[1] for tokens in lines if len(tokens) == 2}
        if (found := self.get(version_name, 32)) != version:
            cause = f"the table has format version {found}, and only {version} can be read"
            raise InputError(path, None, f"{cause}; binarise its text again")

    def get(self, name: str, bits: int) -> int:
        """The number after `name`, which must fit in so many bits."""
        text = self._values.get(name, "")
        if not (text.isascii() and text.isdigit() and len(text) < 20 and int(text) < 1 << bits):
            raise damaged(self._path)
        return int(text)
