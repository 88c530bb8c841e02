"""A line that says how far long work has come."""

import sys
import time

from ._record import Record


def is_interactive() -> bool:
    return hasattr(sys, "ps1") or bool(sys.flags.interactive) or "ipykernel" in sys.modules


class ProgressLine:
    """It stays away for the first half second, so that quick answers do not flicker."""

    def __init__(self) -> None:
        self._due = time.monotonic() + 0.5
        self._width = 0

    def show(self, progress: Record) -> None:
        if time.monotonic() >= self._due:
            text = progress.stage + ("" if progress.share is None else f" ({progress.share:.0%})")
            self._due, self._width = time.monotonic() + 0.1, max(self._width, len(text))
            print("\r" + text.ljust(self._width), end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width, end="\r", file=sys.stderr, flush=True)
