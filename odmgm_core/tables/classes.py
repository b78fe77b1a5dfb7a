"""The class column: its labels, and the columns that give it away."""

import numpy as np
import pandas as pd

from odmgm_core.errors import ODMGMError, counted
from odmgm_core.tables.columns import MEASUREMENTS, Column, guess_column
from odmgm_core.tables.dataset import Builder
from odmgm_core.tables.levels import Levels
from odmgm_core.tables.limits import MAX_CLASSES
from odmgm_core.tables.names import quoted
from odmgm_core.tables.numbers import to_numbers


def class_labels(builder: Builder, column: Column) -> pd.Categorical:
    name, values = column.name, builder.source[column.name]
    count, size = values.nunique(), int(values.count())
    fix = "Choose a column that names groups, such as a diagnosis or a species."
    if not count:
        raise ODMGMError(f"The class column {quoted([name])} is empty. {fix}")
    guess = guess_column(name, values, *builder.marks)
    if guess.reason in MEASUREMENTS and column.kind != "discrete" and not _are_codes(values, builder.marks):
        raise ODMGMError(
            f"{quoted([name])} looks like a measurement, with {count:,} distinct values, and each would be a "
            f"class. {fix} If its values are codes, mark it as discrete."
        )
    levels = Levels.of(builder.spellings(name), column.match_case) if count <= 10 * MAX_CLASSES else None
    if levels is None or len(levels.names) > MAX_CLASSES:
        raise ODMGMError(
            f"{quoted([name])} has {count:,} distinct values, more than the limit of "
            f"{MAX_CLASSES} classes. {fix}"
        )
    if count == size > 5:
        raise ODMGMError(f"{quoted([name])} differs in every row, so each row would be a class. {fix}")
    if unlabelled := len(values) - size:
        builder.warnings.append(
            f"{quoted([name])} is empty in {counted(unlabelled, 'row')}. Rows without a class are tested as "
            "cases, and are part of no reference."
        )
    return builder.categories(name, levels)


def _are_codes(values: pd.Series, marks: tuple[str, str]) -> bool:
    """Whether the numbers count classes from 0 or 1, or are few and each the label of many rows."""
    numbers = to_numbers(values, *marks)
    distinct = np.unique(numbers[np.isfinite(numbers)])
    counting = distinct[0] in (0, 1) and (distinct == distinct.round()).all()
    counting = counting and distinct[-1] < 1.2 * len(distinct)
    return bool((counting or len(distinct) <= 10) and values.count() >= 5 * len(distinct))


def gives_away(values: pd.Categorical | np.ndarray, labels: pd.Categorical) -> bool:
    """Whether the column alone predicts the class of nearly every row that the commonest class does not."""
    known = (labels.codes >= 0) & ~pd.isna(values)
    step = 1 + int(known.sum()) // 20_000
    classes = labels.codes[known][::step].astype(np.intp)
    size, count = len(classes), len(labels.categories)
    if size < 20 or not (errors := size - np.bincount(classes).max()) >= 5:
        return False
    if isinstance(values, pd.Categorical):
        codes = values.codes[known][::step].astype(np.intp)
        counts = np.bincount(codes * count + classes, minlength=len(values.categories) * count)
        counts = counts.reshape(-1, count)
        # A level of one row predicts its own class for nothing.
        misses = size - counts.max(axis=1).sum() + (counts.sum(axis=1) == 1).sum()
        return bool(misses <= 0.02 * errors)
    ranges = pd.Series(values[known][::step]).groupby(classes).agg(["min", "max"]).sort_values("min")
    return bool((ranges["max"].to_numpy()[:-1] < ranges["min"].to_numpy()[1:]).all())
