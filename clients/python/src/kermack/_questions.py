"""A function for each question that the command lists, so that a new question or option needs no code here."""

import functools
import keyword
from collections.abc import Callable, Mapping
from typing import Any

from ._errors import PipeError
from ._options import Table, plain, table
from ._pipe import PIPE
from ._result import Result

_RESERVED = ("ask", "model", "model_name", "folder", "id", "format")


@functools.cache
def _listed() -> dict[str, list[str]]:
    return dict(PIPE.ask({"ask": "questions"}).questions)


def _spelled(key: str) -> str:
    return key + "_" if keyword.iskeyword(key) else key


def names(of_model: bool) -> list[str]:
    """The names to complete. There are none without the command, since completion must not fail."""
    try:
        return [_spelled(name) for name, keys in _listed().items() if ("model" in keys) == of_model]
    except PipeError:
        return []


def function(name: str, model: Mapping[str, str], example: Mapping[str, str]) -> Callable[..., Result]:
    """The question of that name. The model is empty for a question of the package, and example holds the data that a model brings."""
    # Notebooks and pickling probe for private names, which should not start a process.
    if name.startswith("_"):
        raise AttributeError(name)
    question = name.removesuffix("_")
    keys = _listed().get(question)
    if keys is None or ("model" in keys) != bool(model):
        raise AttributeError(f"{'A model' if model else 'kermack'} has no '{name}'. Its questions are: {', '.join(names(bool(model)))}.")
    listed = keys
    own = keys[:keys.index("model")] if model else keys

    def ask(*unnamed: Any, **named: Any) -> Result:
        if len(unnamed) > len(own):
            raise TypeError(f"{name}() takes {len(own)} unnamed arguments ({', '.join(own)}), but is given {len(unnamed)}.")
        options: dict[str, Any] = {}
        for word, value in [*zip(own, unnamed), *named.items()]:
            key = word.removesuffix("_")
            value = table(value, word) if key == "data" or (key == "file" and "text" in listed) else plain(value, word)

            # A question about a table takes its text and types beside the other options.
            if isinstance(value, Table) and key in ("file", "text") and "text" in listed:
                options["types"] = value["types"]
                key, value = "text", value["text"]
            if key in _RESERVED:
                raise TypeError(f"{name}() takes no '{word}'. The package sets it, and a result gives other formats by to_format().")
            if key in options:
                raise TypeError(f"{name}() is given '{key}' twice.")
            options[key] = value
        if all(options.get(key) is None for key in (*example, "file", "text")):
            options |= {key: value for key, value in example.items() if key in listed}
        return Result({"ask": question, **model, **options})

    ask.__name__ = ask.__qualname__ = name
    ask.__doc__ = f"Asks kermack the question {question}. Its options are: {', '.join(_spelled(key) for key in keys if key != 'model')}."
    return ask
