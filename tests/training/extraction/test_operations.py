"""regression/extract/operation-sequences holds every kind of operation to Moses's output."""

from mosescompat.formats.corpus import Corpus
from mosescompat.training.extraction.operations import write_operation_sequences


def operations(folder, source, target, flipped):
    paths = [folder / name for name in ("source", "target", "flipped", "singletons")]
    for path, text in zip(paths, (source, target, flipped, ""), strict=True):
        path.write_text(f"{text}\n")
    write_operation_sequences(Corpus(*paths[:3]), paths[3], folder / "operations")
    return (folder / "operations").read_text()


def test_the_example(root, tmp_path):
    pair = "er hat das buch gelesen", "he has read the book", "0 0 1 1 2 4 3 2 4 3"
    assert operations(tmp_path, *pair) == (root / "formats/examples/operations.txt").read_text()


def test_a_pair_with_half_a_point_is_skipped(tmp_path, caplog):
    assert operations(tmp_path, "a\nb", "x\ny", "0 0 0\n0 0") == "_TRANS_y_TO_b \n"
    assert "flipped:1" in caplog.text
