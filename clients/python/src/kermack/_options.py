"""Python's values as the JSON of a request."""

import datetime
import decimal
import math
import numbers
import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any

from . import _frames


class Table(dict[str, Any]):
    """A data frame as the pipe takes it."""


def table(value: Any, option: str) -> Any:
    """As plain, for an option that takes observations."""
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(value, pandas.Series):
        fits = value.index.name is not None or _frames.has_dates(value.index)
        value = value.to_frame() if fits else value
    elif isinstance(value, Mapping):
        fits = any(isinstance(value.get(key), (str, os.PathLike)) for key in ("file", "text"))
    else:
        fits = value is None or isinstance(value, (str, os.PathLike)) or bool(pandas and isinstance(value, pandas.DataFrame))
    if not fits:
        raise TypeError(
            f"{option} needs a file or a data frame with a column of times, but is given a {type(value).__name__}. "
            "Give one such as pandas.DataFrame({'day': days, 'ill': counts})."
        )
    return plain(value, option)


def plain(value: Any, option: str) -> Any:
    # A value can be of NumPy or pandas only if the caller has imported them.
    numpy, pandas = sys.modules.get("numpy"), sys.modules.get("pandas")
    if pandas and isinstance(value, pandas.Series):
        is_table = value.index.name is not None or _frames.has_dates(value.index)
        value = value.to_dict() if value.index.inferred_type == "string" else value.to_frame() if is_table else value
    if pandas and isinstance(value, pandas.Series) and list(value.index) != list(range(len(value))):
        raise ValueError(f"{option} is given a Series whose labels would be lost. Give a list, in the order of the model's groups.")
    if pandas and isinstance(value, pandas.DataFrame):
        return Table(_frames.to_table(value))
    if numpy and isinstance(value, numpy.ma.MaskedArray) and numpy.ma.is_masked(value):
        value = math.nan
    if numpy and isinstance(value, (numpy.generic, numpy.ndarray)) and value.ndim == 0:
        # In nanoseconds, a date or a duration would become a bare integer.
        kind = value.dtype.kind
        value = (value.astype(f"{kind}8[us]").item() or math.nan) if kind in "Mm" else value.item()
    if numpy and isinstance(value, numpy.matrix):
        # Each row of such a matrix is a matrix again, without end.
        value = numpy.asarray(value)
    if pandas and (value is pandas.NaT or value is pandas.NA):
        value = math.nan

    if value is None or isinstance(value, (int, str)):
        return os.path.expanduser(value) if isinstance(value, str) and value.startswith("~/") else value
    if isinstance(value, (numbers.Real, decimal.Decimal)):
        if not math.isfinite(value):
            raise ValueError(f"{option} is given {value}, but needs a finite value.")
        return float(value)
    if isinstance(value, datetime.date):
        return value.date().isoformat() if isinstance(value, datetime.datetime) and value.time() == datetime.time() else value.isoformat()
    if isinstance(value, os.PathLike):
        return os.path.expanduser(os.fsdecode(value))
    if isinstance(value, Mapping):
        return {str(key): plain(value[key], f"{option}[{key!r}]") for key in value}
    if isinstance(value, (set, frozenset)):
        raise TypeError(f"{option} cannot be a set, which has no order. Give a list.")
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return [plain(item, option) for item in value]
    raise TypeError(f"{option} cannot be a {type(value).__name__}. Give numbers, texts, dates, paths, lists, dicts or a pandas data frame.")
