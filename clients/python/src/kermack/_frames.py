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


def has_dates(index: "pandas.Index") -> bool:
    return index.inferred_type in ("datetime64", "datetime", "date", "period")


def to_csv(frame: "pandas.DataFrame") -> str:
    import pandas

    frame = frame.copy()
    for level in reversed(range(frame.index.nlevels)):
        index = frame.index.get_level_values(level)
        name = "date" if index.name is None and has_dates(index) else index.name
        if name is not None and not (name in frame.columns and index.equals(pandas.Index(frame[name]))):
            frame.insert(0, name, index, allow_duplicates=True)

    # The command would take such headings for a row of data, and cannot know the unit that the model's time has.
    if all(isinstance(name, numbers.Number) for name in frame.columns):
        raise ValueError("The columns of the data frame have numbers for names. Give them names, as in frame.columns = ['day', 'ill'].")
    if frame.columns.nlevels > 1:
        raise ValueError("The columns of the data frame have several levels of names. Give each column one name.")
    for name, kind in frame.dtypes.items():
        if kind.kind == "m":
            raise ValueError(f"The column {name} holds durations. Give them as numbers in the model's unit of time.")

    # The command dates a week or a month by its last day.
    for at, kind in enumerate(frame.dtypes):
        if isinstance(kind, pandas.PeriodDtype):
            frame.isetitem(at, frame.iloc[:, at].dt.end_time.dt.normalize())

    # Without quotation marks, a row whose first text begins with # would be a comment. A row of gaps alone would be blank.
    return str(frame.to_csv(index=False, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC, na_rep="NA"))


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
