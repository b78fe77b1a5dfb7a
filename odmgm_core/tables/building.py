"""From a table and the choices made for its columns to a data set."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from odmgm_core.errors import ODMGMError, counted
from odmgm_core.tables.classes import class_labels, gives_away
from odmgm_core.tables.columns import Column, guess_column
from odmgm_core.tables.dataset import Builder, Dataset
from odmgm_core.tables.levels import Levels
from odmgm_core.tables.limits import MAX_LEVELS
from odmgm_core.tables.names import quoted, require
from odmgm_core.tables.numbers import shared_unit
from odmgm_core.tables.reading import Table

_BY_CHOICE = "ignored by choice"
_GAP_CODES = (-9999, -999, -99, 99, 999, 9999, 99999)


def build_dataset(
    table: Table, columns: Sequence[Column], *, class_column: str | None = None, id_column: str | None = None
) -> Dataset:
    """Type the table's columns as `columns` says. The class column and the ID column are never modelled."""
    names, what = list(table.frame), quoted([table.name])
    settings = {column.name: column for column in columns}
    for name in (*settings, *(name for name in (class_column, id_column) if name is not None)):
        require(name, names, what)
    if class_column is not None and class_column == id_column:
        raise ODMGMError(f"{quoted([id_column])} cannot be both the class and the ID. Choose another column.")
    builder = Builder(table.frame, table.marks, id_column)
    labels = builder.no_labels()
    if class_column is not None:
        labels = class_labels(builder, settings.get(class_column, Column(class_column, "ignored")))

    unused: dict[str, str] = {}
    for name in (name for name in names if name not in (class_column, id_column)):
        column = settings.get(name, Column(name, "ignored"))
        if reason := _add(builder, column):
            unused[name] = reason
    for reason in dict.fromkeys(unused.values()):
        said = builder.notes if reason == _BY_CHOICE else builder.warnings
        said.append(f"Set aside {quoted(n for n in unused if unused[n] == reason)}: {reason}.")
    if not builder.columns:
        raise ODMGMError(
            f"{what} has no column that can be modelled. Check the separator and the header row, "
            "or mark a column as discrete or continuous."
        )
    for name, values in builder.columns.items():
        if gives_away(values, labels):
            builder.warnings.append(
                f"{quoted([name])} gives the class away: it alone tells the classes apart. "
                "Ignore it if it was derived from the class, or is not known for a new case."
            )
    discrete = sum(name in builder.levels for name in builder.columns)
    builder.notes.append(
        f"{counted(len(table.frame), 'row')}, with {discrete:,} discrete and "
        f"{len(builder.columns) - discrete:,} continuous columns."
    )
    dataset = builder.finish(labels, class_column, id_column, list(unused))
    return replace(dataset, missing=table.options.missing)


def _add(builder: Builder, column: Column) -> str:
    """Add the column, or say why not."""
    name, values = column.name, builder.source[column.name]
    if column.kind == "ignored":
        guess = guess_column(name, values, *builder.marks)
        return guess.reason if guess.kind == "ignored" else _BY_CHOICE
    if values.isna().all():
        return "empty"
    if column.kind == "discrete":
        if (count := values.nunique()) > MAX_LEVELS:
            raise ODMGMError(
                f"{quoted([name])} has {count:,} distinct values, and a discrete column may have "
                f"{MAX_LEVELS:,}. Mark it as continuous, or ignore it."
            )
        builder.columns[name] = builder.categories(
            name, Levels.of(builder.spellings(name), column.match_case)
        )
        return ""
    unit = "" if values.dtype.kind == "f" else shared_unit(pa.array(values.astype("str").unique()))
    builder.columns[name] = numbers = builder.measurements(name, unit)
    if np.isnan(numbers).all():
        raise ODMGMError(
            f"{quoted([name])} is marked as continuous but holds no numbers, only entries such as "
            f"{quoted(values.dropna()[:1])}. Mark it as discrete, ignore it, or set the decimal mark."
        )
    if unit:
        builder.notes.append(f"Read {quoted([name])} as numbers in the unit {quoted([unit])}.")
    for code in _gap_codes(numbers):
        builder.warnings.append(
            f"{quoted([name])} holds {code}, far from its other values. "
            "If that stands for a gap, add it to the missing markers."
        )
    return ""


def _gap_codes(numbers: np.ndarray) -> list[int]:
    """The extremes that are customary codes for a gap, and lie further from the rest than it is wide."""
    codes = [int(end) for end in (np.nanmin(numbers), np.nanmax(numbers)) if end in _GAP_CODES]
    rest = numbers[~np.isnan(numbers) & ~np.isin(numbers, codes)] if codes else numbers[:0]
    return [code for code in codes if len(rest) > 5 and np.abs(rest - code).min() > np.ptp(rest)]
