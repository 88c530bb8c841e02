"""An answer, and its other formats."""

import base64
import json
import os
import uuid
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _frames
from ._errors import KermackError, warn
from ._pipe import PIPE
from ._record import Record

if TYPE_CHECKING:
    import pandas

_FORMAT_OF_ENDING = {"txt": "text", "tex": "latex"}


class Result:
    """The answer to a question. The keys of its JSON can be read as attributes or in brackets, and it prints as the command's text."""

    def __init__(self, request: Mapping[str, Any]) -> None:
        self._request = {**request, "id": uuid.uuid4().hex}
        self._folder = os.getcwd()
        self._warned: set[tuple[str, str]] = set()
        self._formats: dict[tuple[str, bool], str | bytes] = {}
        self._json = self._ask({})

        # With the seed, a process that no longer has the answer draws the same runs. A report has it under its fit.
        seed = self._json.get("seed", (self._json.get("fit") or {}).get("seed"))
        if seed is not None:
            self._request["seed"] = seed

        # With the checksums, it refuses files that have changed since.
        self._request["files_read"] = self._json.pop("files_read", None)

    def to_dict(self) -> Record:
        """The whole JSON."""
        return self._json

    def to_pandas(self, table: str = "csv") -> "pandas.DataFrame":
        """The table that the command writes under --out, the "draws" of a posterior, or a key of the JSON such as "series"."""
        if table in ("csv", "draws"):
            return _frames.from_csv(str(self.to_format(table)), labelled="each_column" in self._json or "ranked_by" in self._json)
        if not isinstance(self._json.get(table), dict):
            raise ValueError(f"There is no table {table!r}. Leave it out, or give 'draws' or a key of the result, such as 'series'.")
        return _frames.from_json(self._json[table], table)

    def to_format(self, format: str, *, log: bool = False) -> str | bytes:
        """The answer in one of the pipe's formats, such as "latex", "svg" or "png". With log, a plot has a logarithmic axis."""
        if format == "json":
            return json.dumps(self._json)
        if (format, log) not in self._formats:
            reply = self._ask({"format": format, **({"log": True} if log else {})})
            self._formats[format, log] = base64.b64decode(reply.base64) if "base64" in reply else reply.text
        return self._formats[format, log]

    def save(self, path: str | os.PathLike[str], format: str | None = None, *, log: bool = False) -> None:
        """Writes a file in the format that is given, or else in that of the file's ending."""
        file = Path(path).expanduser()
        ending = file.suffix[1:].lower()
        content = self.to_format(_FORMAT_OF_ENDING.get(ending, ending) if format is None else format, log=log)
        file.write_bytes(content.encode() if isinstance(content, str) else content)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._json, name)

    def __getitem__(self, key: str) -> Any:
        return self._json[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._json)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._json]

    def __repr__(self) -> str:
        return str(self.to_format("text")).rstrip() or f"A result to save as a file. Its keys are: {', '.join(self._json)}."

    # A notebook asks for every picture that is offered, and each may repeat the runs, so there is only one.
    def _repr_png_(self) -> str | bytes | None:
        try:
            return self.to_format("png")
        except KermackError:
            return None

    def _ask(self, keys: Mapping[str, Any]) -> Record:
        reply = PIPE.ask({**self._request, **keys}, self._folder if os.path.isdir(self._folder) else ".")
        fresh = [found for found in reply.warnings if (found.code, found.message) not in self._warned]
        self._warned.update((found.code, found.message) for found in fresh)
        for found in fresh:
            warn(found)
        return reply
