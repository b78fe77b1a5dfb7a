"""Rows as plain arrays: the form in which graphs are learned and models fitted."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd


@dataclass(frozen=True, eq=False)
class Rows:
    """One array per variable: level codes (-1 for a gap), or measurements (NaN for a gap)."""

    size: int
    columns: Mapping[str, np.ndarray]
    levels: Mapping[str, tuple[str, ...]]
    """The names that each discrete variable's codes stand for."""

    @classmethod
    def of(cls, frame: pd.DataFrame) -> "Rows":
        """The rows of a frame whose columns are all categorical or float."""
        columns, levels = {}, {}
        for name, values in frame.items():
            if isinstance(values.dtype, pd.CategoricalDtype):
                columns[name], levels[name] = values.array.codes, tuple(values.array.categories)
            else:
                columns[name] = values.to_numpy(float)
        return cls(len(frame), columns, levels)

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, name: str) -> np.ndarray:
        return self.columns[name]

    @property
    def discrete(self) -> tuple[str, ...]:
        return tuple(name for name in self.columns if name in self.levels)

    @property
    def continuous(self) -> tuple[str, ...]:
        return tuple(name for name in self.columns if name not in self.levels)

    @cached_property
    def gaps(self) -> dict[str, np.ndarray]:
        """Where each variable is missing, for just the variables that have gaps."""
        missing = {
            name: values < 0 if name in self.levels else np.isnan(values)
            for name, values in self.columns.items()
        }
        return {name: where for name, where in missing.items() if where.any()}

    def complete(self, names: Iterable[str]) -> np.ndarray:
        """Which rows have all of these variables."""
        complete = np.ones(self.size, bool)
        for name in names:
            if name in self.gaps:
                complete &= ~self.gaps[name]
        return complete

    def observed(self, names: Iterable[str] | None = None) -> np.ndarray:
        """Which variables (first axis) each row (second axis) has."""
        chosen = list(self.columns if names is None else names)
        return np.array([self.complete([name]) for name in chosen], bool).reshape(len(chosen), self.size)

    def has_data(self) -> np.ndarray:
        """Which rows have any variable at all."""
        if len(self.gaps) < len(self.columns):
            return np.ones(self.size, bool)
        return np.logical_or.reduce(self.observed())

    def varies(self, name: str) -> bool:
        """Whether the variable takes more than one value."""
        values = self.columns[name][~self.gaps[name]] if name in self.gaps else self.columns[name]
        return bool((values != values[:1]).any())

    def matrix(self, names: Iterable[str]) -> np.ndarray:
        """Continuous variables (first axis) by rows (second axis)."""
        chosen = [self.columns[name] for name in names]
        return np.array(chosen, float).reshape(len(chosen), self.size)

    def select(self, names: Iterable[str]) -> "Rows":
        return Rows(self.size, {name: self.columns[name] for name in names}, self.levels)

    def take(self, which: np.ndarray) -> "Rows":
        """The rows at these positions, or where this mask is true."""
        if which.dtype == bool:
            if which.all():
                return self
            which = np.flatnonzero(which)
        return Rows(len(which), {name: values[which] for name, values in self.columns.items()}, self.levels)

    def between(self, start: int, stop: int) -> "Rows":
        columns = {name: values[start:stop] for name, values in self.columns.items()}
        return Rows(min(stop, self.size) - start, columns, self.levels)

    def replace(self, columns: Mapping[str, np.ndarray]) -> "Rows":
        """A copy with these columns added or replaced."""
        return Rows(self.size, {**self.columns, **columns}, self.levels)

    def stacked_on(self, other: "Rows") -> "Rows":
        """These rows followed by others, whose levels must be the first of ours."""
        columns = {name: np.concatenate([values, other[name]]) for name, values in self.columns.items()}
        return Rows(self.size + other.size, columns, self.levels)

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                name: pd.Categorical.from_codes(values, self.levels[name]) if name in self.levels else values
                for name, values in self.columns.items()
            }
        )
