"""A project's data made ready for the model, and the means to work on it class by class, once."""

from collections.abc import Callable, Hashable
from functools import cached_property, partial
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from odmgm_core.analysis.memo import Memo
from odmgm_core.analysis.project import ALL_ROWS, Project
from odmgm_core.errors import ODMGMError
from odmgm_core.tables.building import build_dataset
from odmgm_core.tables.cases import match_cases
from odmgm_core.tables.dataset import Dataset
from odmgm_core.tables.encoding import Rows
from odmgm_core.tables.transforms import transformed, transformed_floor

MAX_TESTS = 50_000_000
# Starting workers takes a few seconds, which less work than this does not win back.
_PARALLEL_CELLS, _PARALLEL_FORESTS = 5_000_000, 12

Progress = Callable[[str, float], None]
"""Told what is being done, and the share of it that is finished."""
_T = TypeVar("_T")


class Workbench:
    """Work is kept in `memo` under keys made of all that it depends on, so nothing there can be stale.

    `workers` is joblib's `n_jobs`; None runs in parallel only where that pays.
    """

    def __init__(self, project: Project, memo: Memo | None = None, workers: int | None = None) -> None:
        self.project, self._memo, self._workers = project, memo or Memo(float("inf")), workers
        self._data_key = project.data_key

    @cached_property
    def dataset(self) -> Dataset:
        project = self.project
        build = partial(
            build_dataset,
            project.table,
            project.columns,
            class_column=project.class_column,
            id_column=project.id_column,
        )
        key = ("dataset", project.table.name, self._data_key)
        return self.remember(key, build, 8 * project.table.frame.size + 64 * len(project.table.frame))

    @cached_property
    def cases(self) -> Dataset | None:
        """The project's file of new cases, with the table's columns."""
        cases, named_by = self.project.cases, self.project.case_id_column
        return (
            match_cases(cases, self.dataset, named_by if named_by in cases.frame else None) if cases else None
        )

    @property
    def screening(self) -> bool:
        """Whether the table has no class column, and so is one class."""
        return self.project.class_column is None

    @cached_property
    def labels(self) -> pd.Categorical:
        if self.screening:
            return pd.Categorical.from_codes(np.zeros(len(self.dataset.ids), np.int8), [ALL_ROWS])
        return self.dataset.labels

    @cached_property
    def classes(self) -> tuple[str, ...]:
        return tuple(self.labels.categories)

    @cached_property
    def rows(self) -> Rows:
        """All rows, as they are modelled."""
        return self.encode(self.dataset)

    def encode(self, data: Dataset) -> Rows:
        transforms = {name: kind for name, kind in self.project.transforms.items() if name in data.continuous}
        return transformed(Rows.of(data.frame), transforms, data.ids)

    def members(self, name: str) -> np.ndarray:
        return self.labels.codes == self.classes.index(name)

    @cached_property
    def floors(self) -> dict[str, float]:
        frame, transforms = self.dataset.frame, self.project.transforms

        def measure() -> dict[str, float]:
            return {
                v: transformed_floor(frame[v].to_numpy(), transforms.get(v, "none"))
                for v in self.rows.continuous
            }

        return self.remember(("floors", self._data_key), measure)

    def remember(self, key: Hashable, compute: Callable[[], _T], size: float = 0) -> _T:
        """`compute()`, unless the memo has it. The key must hold all that it depends on."""
        value = self._memo.get(key)
        if value is None:
            self._memo.put(key, value := compute(), size + 10_000)
        return value

    def _each(
        self,
        doing: str,
        keys: dict[str, Any],
        task: Callable[[str], Callable[[], _T]],
        progress: Progress | None,
        size: int | None = None,
        forests: bool = False,
    ) -> list[_T]:
        """One value per class, running `task(class)()` for those that the memo lacks."""
        size = len(self.rows) if size is None else size
        if size * len(self.classes) > MAX_TESTS:
            raise ODMGMError(
                f"{size:,} rows against {len(self.classes):,} classes is over the limit of "
                f"{MAX_TESTS:,} tests. "
                "Use fewer rows or classes."
            )
        values = {name: self._memo.get(key) for name, key in keys.items()}
        if missing := [name for name, value in values.items() if value is None]:
            large = self.dataset.frame.size >= _PARALLEL_CELLS or (
                forests and len(missing) >= _PARALLEL_FORESTS
            )
            workers = 1 if len(missing) == 1 else self._workers or (-1 if large else None)
            # Without max_nbytes=None, joblib would pass large arrays through files on disk.
            outputs = Parallel(workers, return_as="generator", max_nbytes=None)(
                delayed(task(c))() for c in missing
            )
            for done, name in enumerate(missing):
                if progress:
                    progress(doing, done / len(missing))
                values[name] = next(outputs)
                self._memo.put(keys[name], values[name], 40 * size + 10_000)
            next(outputs, None)
        return list(values.values())
