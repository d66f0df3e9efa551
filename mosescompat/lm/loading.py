"""Open a language model for look-ups."""

from mosescompat.errors import place
from mosescompat.formats.reading import FilePath, encode
from mosescompat.kernels._lm import NgramModel, open_probing
from mosescompat.lm.hashing import HashingSettings, hash_arpa


def load_language_model(path: FilePath) -> NgramModel:
    """Load an ARPA file."""
    tables = hash_arpa(path, HashingSettings())
    return open_probing(encode(place(path)), tables.parts(), 8)
