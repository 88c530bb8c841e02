"""Data frames to CSV and back, and from JSON. pandas is imported only when a frame is asked for."""

import csv
import io
import math
import numbers
import re
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas

# The command puts an apostrophe before text that a spreadsheet would take for a formula.
_GUARD = re.compile(r"^'(?=\s*[=+\-@]|[\t\r])")

_TYPES = {
    **dict.fromkeys(("integer", "floating", "mixed-integer-float", "decimal"), "number"),
    **dict.fromkeys(("datetime64", "datetime", "date"), "date"),
}

# By the first letter of the frequency. A multiple such as 2W starts with its number.
_PERIODS = {"D": "day", "W": "week", "M": "month", "Q": "quarter", "A": "year", "Y": "year"}


def has_dates(index: "pandas.Index") -> bool:
    return index.inferred_type in ("datetime64", "datetime", "date", "period")


def _typed(column: "pandas.Series") -> tuple[str, "pandas.Series"]:
    """The command's name for the type of a column, and its values as they are to be written."""
    import pandas

    if isinstance(column.dtype, pandas.CategoricalDtype):
        column = column.astype(object)
    if column.dtype == object:
        column = column.where(column.notna(), None)
    kind = pandas.api.types.infer_dtype(column.dropna())
    if kind.startswith("timedelta"):
        raise ValueError(f"The column {column.name} holds durations. Give them as numbers in the model's unit of time.")
    if kind == "period":
        periods = pandas.Series(pandas.PeriodIndex(column), index=column.index).dt
        if (periods.end_time - periods.start_time < pandas.Timedelta(hours=23)).any():
            raise ValueError(f"The column {column.name} holds periods shorter than a day. Give the times at which they end.")
        return _PERIODS.get(periods.freq.freqstr[0], "period"), periods.end_time.dt.normalize()
    return _TYPES.get(kind, "text"), column


def to_table(frame: "pandas.DataFrame") -> dict[str, Any]:
    """The frame as CSV with the type of each column, so that the command need not guess."""
    import pandas

    if len(frame) == 0:
        raise ValueError("The data frame is empty. Give it a column of times and one of observations, with a row for each time.")
    frame = frame.copy()
    for level in reversed(range(frame.index.nlevels)):
        index = frame.index.get_level_values(level)
        name = "date" if index.name is None and has_dates(index) else index.name
        if name is not None and not (name in frame.columns and index.equals(pandas.Index(frame[name]))):
            frame.insert(0, name, index, allow_duplicates=True)

    # Such names tell neither which column is the time nor what is observed.
    if all(isinstance(name, numbers.Number) for name in frame.columns):
        raise ValueError("The columns of the data frame have numbers for names. Give them names, as in frame.columns = ['day', 'ill'].")
    if frame.columns.nlevels > 1:
        raise ValueError("The columns of the data frame have several levels of names. Give each column one name.")

    types = []
    for at in range(frame.shape[1]):
        kind, column = _typed(frame.iloc[:, at])
        types.append(kind)
        frame.isetitem(at, column)

    # Without quotation marks, a carriage return in a text would end its row.
    return {"text": frame.to_csv(index=False, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC), "types": types}


def _pandas() -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("A data frame needs pandas. Install it with: pip install pandas") from error
    return pandas


def _columns(value: Any, path: tuple[str, ...]) -> list[tuple[str, list[Any]]]:
    if isinstance(value, dict):
        return [column for key in value for column in _columns(value[key], (*path, key))]
    return [("_".join(path), [math.nan if cell is None else cell for cell in (value if isinstance(value, list) else [value])])]


def from_json(value: dict[str, Any], key: str) -> "pandas.DataFrame":
    """A column for each list at any depth, under its keys joined as in I_mean."""
    columns = _columns(value, ())
    if len({len(cells) for _, cells in columns}) != 1 or any(isinstance(cell, (dict, list)) for _, cells in columns for cell in cells):
        raise ValueError(f"The key {key!r} holds no table, which needs lists of one length.")
    return _with_floats(_pandas().DataFrame(zip(*(cells for _, cells in columns)), columns=[name for name, _ in columns]))


# Sizes that happen to be whole must not overflow as integers when they are multiplied.
def _with_floats(frame: "pandas.DataFrame") -> "pandas.DataFrame":
    return frame.astype({name: float for name, kind in frame.dtypes.items() if kind.kind in "iu"})


def from_csv(text: str, labelled: bool = False) -> "pandas.DataFrame":
    """Where labelled, the first column stays text, as a label such as 01 must."""
    pandas = _pandas()

    def unguarded(cell: Any) -> Any:
        return _GUARD.sub("", cell) if isinstance(cell, str) else cell

    frame = pandas.read_csv(
        io.StringIO(text),
        dtype={0: str} if labelled else None,
        float_precision="round_trip",
        keep_default_na=False,
        na_values=[""],
        skip_blank_lines=False,
        low_memory=False,
    )

    frame = _with_floats(frame)
    if "'" in text:
        frame = frame.rename(columns=unguarded).apply(lambda column: column.map(unguarded) if column.dtype.kind == "O" else column)

    # A model may have a number that is called date.
    if "date" in frame.columns and (frame["date"].dtype.kind == "O" or frame["date"].isna().all()):
        frame["date"] = pandas.to_datetime(frame["date"])
    return frame
