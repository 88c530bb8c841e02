"""The command's errors and warnings as Python's own."""

import inspect
import warnings
from collections.abc import Sequence

from ._record import Record


def _worded(found: Record) -> str:
    place = ":".join(str(found[key]) for key in ("file", "line", "column") if found.get(key) is not None)
    return f"{place + ': ' if place else ''}{found.code}: {found.message} {found.get('mend') or ''}".rstrip()


class _Diagnosed(Exception):
    def __init__(self, found: Sequence[Record]) -> None:
        # The arguments are kept as given, so that pickling can carry the error out of a worker process.
        super().__init__(found)
        self.code: str = found[0].code
        self.message: str = found[0].message
        self.mend: str | None = found[0].get("mend")
        self.file: str | None = found[0].get("file")
        self.line: int | None = found[0].get("line")
        self.column: int | None = found[0].get("column")

    def __str__(self) -> str:
        return "\n".join(map(_worded, self.args[0]))


class KermackError(_Diagnosed):
    """A request was refused or failed. The code, message, mend, file, line and column are those of the first error."""

    @property
    def errors(self) -> list[Record]:
        """All the errors that were found."""
        return list(self.args[0])


class KermackWarning(_Diagnosed, UserWarning):
    """An answer came with a doubt. It has a code, a message and a mend."""


class PipeError(RuntimeError):
    """The command could not be found or started, or it ended without an answer."""


def warn(found: Record) -> None:
    """Raises a warning at the first line outside this package, which is the one that the user can change."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(KermackWarning([found]), stacklevel=level)
