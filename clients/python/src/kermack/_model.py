"""A model, and where it comes from."""

import os
import re
from collections.abc import Callable

from . import _questions
from ._errors import KermackError
from ._pipe import PIPE
from ._result import Result


class Model:
    """A model from its text, its file or the name of an example. Each question of the command is a method, as dir() lists them."""

    def __init__(self, source: str | os.PathLike[str]) -> None:
        self._example: dict[str, str] = {}
        if isinstance(source, str) and re.search(r"[\n=@<]|->", source) and not os.path.isfile(os.path.expanduser(source)):
            self._keys = {"model": source, "folder": os.getcwd()}

            # A mistake is then raised at the line that holds the text, as one in a file is.
            self._shown("text")
        else:
            path = os.path.expanduser(source)
            found = PIPE.ask({"ask": "source", "file": path})
            self._keys = {"model": found.text, "model_name": path, "folder": os.path.dirname(os.path.join(os.getcwd(), path))}
            self._example = {"data": found.data} if found.data else {}

    @property
    def text(self) -> str:
        """The model as it was written."""
        return self._keys["model"]

    def __getattr__(self, name: str) -> Callable[..., Result]:
        # Unpickling looks for methods before the fields exist.
        return _questions.function(name, vars(self).get("_keys", {}), vars(self).get("_example", {}))

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *_questions.names(of_model=True)]

    def __repr__(self) -> str:
        return self._shown("text")

    def _repr_latex_(self) -> str | None:
        try:
            return self._shown("latex")
        except KermackError:
            return None

    def _shown(self, format: str) -> str:
        return str(PIPE.ask({"ask": "show", **self._keys, "format": format}).text).rstrip()
