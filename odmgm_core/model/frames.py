"""From a caller's DataFrame to rows, saying so whenever something in it cannot be used."""

import warnings
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from odmgm_core.errors import ODMGMError, ODMGMWarning, counted, listing
from odmgm_core.tables.columns import CONSTANT, EMPTY, guess_column
from odmgm_core.tables.encoding import Rows
from odmgm_core.tables.levels import Levels
from odmgm_core.tables.names import quoted
from odmgm_core.tables.numbers import to_numbers


def checked(frame: object, what: str) -> pd.DataFrame:
    if not isinstance(frame, pd.DataFrame):
        raise ODMGMError(f"Give the {what} as a pandas DataFrame, not as {type(frame).__name__}.")
    if frame.columns.has_duplicates:
        repeated = quoted(frame.columns[frame.columns.duplicated()].unique())
        raise ODMGMError(f"More than one column of the {what} is named {repeated}. Rename them.")
    return frame


def require_columns(frame: pd.DataFrame, names: Iterable[str], named_by: str) -> None:
    if absent := [name for name in names if name not in frame.columns]:
        raise ODMGMError(
            f"{named_by} names {quoted(absent)}, which the reference lacks. It has {quoted(frame.columns)}."
        )


def infer_kinds(frame: pd.DataFrame) -> tuple[list[str], list[str]]:
    """The discrete and the continuous columns. One that is constant stays: a case may differ in it."""
    kinds, aside = {}, []
    for name, values in frame.items():
        column = guess_column(name, values)
        kinds[name] = column.kind
        if column.reason in (CONSTANT, EMPTY):
            kinds[name] = "continuous" if values.dtype.kind in "iuf" else "discrete"
        elif column.kind == "ignored":
            aside.append(f"{quoted([name])} ({column.reason})")
    if aside:
        warn(f"Set aside {listing(aside)}. To model every column, name the discrete ones in `discrete`.")
    return [n for n in kinds if kinds[n] == "discrete"], [n for n in kinds if kinds[n] == "continuous"]


def encode(frame: pd.DataFrame, names: Sequence[str], levels: Mapping[str, Levels]) -> Rows:
    """The named columns as rows. An absent column is all gaps."""
    absent = [name for name in names if name not in frame.columns]
    if len(absent) == len(names):
        raise ODMGMError(f"The cases have none of the model's columns ({quoted(names)}). Check their names.")
    if absent:
        warn(f"The cases have no column {quoted(absent)}, so they are tested on the others.")
    columns, level_names = {}, {}
    for name in names:
        values = pd.Series(np.full(len(frame), np.nan)) if name in absent else frame[name]
        if name in levels:
            codes, level_names[name] = levels[name].encode(values)
            if (
                len(level_names[name]) > len(levels[name].names) + 1
                and not np.isin(codes, range(len(levels[name].names))).any()
            ):
                warn(
                    f"No level of {quoted([name])} in the cases occurs in the reference. "
                    "Check that both are coded alike."
                )
            columns[name] = codes
        else:
            columns[name] = _measurements(name, values)
    return Rows(len(frame), columns, level_names)


def _measurements(name: str, values: pd.Series) -> np.ndarray:
    numbers = to_numbers(values)
    if np.isfinite(numbers).all():
        return numbers.copy()  # Fits are made on first use, by when the caller may have changed the frame.
    given = values.notna().to_numpy()
    if (unusable := given & ~np.isfinite(numbers)).any():
        found = f"{counted(unusable.sum(), 'entry', 'entries')} such as {quoted(values[unusable].iloc[:1])}"
        if (given & np.isnan(numbers)).sum() > max(given.sum() / 2, 1):
            raise ODMGMError(
                f"The continuous column {quoted([name])} has {found}. Make them numbers, or make it discrete."
            )
        warn(f"Column {quoted([name])} has {found}: infinite or not a number, and so taken as missing.")
    return np.where(unusable, np.nan, numbers)


def warn(message: str, depth: int = 4) -> None:
    warnings.warn(message, ODMGMWarning, stacklevel=depth + 1)
