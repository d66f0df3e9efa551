"""The errors that a user can put right. The tools print them as one line, with no traceback."""

import os


class UserError(Exception):
    """Bad options, bad data or an unusable model."""


class InputError(UserError):
    """A fault in a file, at a line (counted from 1) if one is to blame."""

    def __init__(self, path: str | os.PathLike[str], line: int | None, cause: str) -> None:
        self.path = os.fspath(path)
        self.line = line
        self.cause = cause
        super().__init__(f"{place(path, line)}: {cause}")

    def __reduce__(self) -> tuple[object, ...]:
        """So that it can come back from a cluster."""
        return InputError, (self.path, self.line, self.cause)


def place(path: str | os.PathLike[str], line: int | None = None) -> str:
    """`file:line`, as errors and warnings spell it."""
    name = "standard input" if path == "-" else os.fspath(path)
    return name if line is None else f"{name}:{line}"
