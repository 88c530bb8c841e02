"""Compartmental epidemic models, through the command kermack.

    m = kermack.Model("sirs")
    m.run(until=120, set={"b": 0.002}).to_pandas()
    m.analyze().r0.value

The questions that take no model are functions of this package, as in kermack.data("cases.csv").
"""

from collections.abc import Callable

from . import _questions
from ._errors import KermackError, KermackWarning, PipeError
from ._model import Model
from ._record import Record
from ._result import Result

__all__ = ["KermackError", "KermackWarning", "Model", "PipeError", "Record", "Result"]


def __getattr__(name: str) -> Callable[..., Result]:
    return _questions.function(name, {}, {})


def __dir__() -> list[str]:
    return [*globals(), *_questions.names(of_model=False)]
