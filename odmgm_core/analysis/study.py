"""A project worked out: its graphs, fits and results, each computed once and on demand."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from hashlib import sha256
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from odmgm_core.analysis.baseline import baseline_p_values
from odmgm_core.analysis.class_tests import adjusted_p_values, run_tests
from odmgm_core.analysis.memo import Memo
from odmgm_core.analysis.project import ALL_ROWS, Project
from odmgm_core.analysis.result import Result, rows_needed
from odmgm_core.errors import ODMGMError, listing
from odmgm_core.graphs.edits import Edit, replay
from odmgm_core.graphs.files import StoredGraph
from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.graphs.scores import EdgeScores
from odmgm_core.graphs.search import learn_graph
from odmgm_core.model.basis import Basis, copies_warning, prepare
from odmgm_core.model.reference import Reference
from odmgm_core.tables.dataset import Dataset, build_dataset, match_cases
from odmgm_core.tables.encoding import Rows
from odmgm_core.tables.transforms import transformed, transformed_floor

MAX_TESTS = 50_000_000
# Starting workers takes a few seconds, which less work than this does not win back.
_PARALLEL_CELLS, _PARALLEL_FORESTS = 5_000_000, 12

Progress = Callable[[str, float], None]
"""Told what is being done, and the share of it that is finished."""
_T = TypeVar("_T")


class Study:
    """Work is kept in `memo` under keys made of all that it depends on, so nothing there can be stale.

    Studies that share a memo share work: after an edit, only that class is fitted again. `workers` is
    joblib's `n_jobs`; None runs in parallel only where that pays.
    """

    def __init__(self, project: Project, memo: Memo | None = None, workers: int | None = None) -> None:
        self.project, self._memo, self._workers = project, memo or Memo(float("inf")), workers
        self._data_key = project.data_key

    # The data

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
        return match_cases(self.project.cases, self.dataset) if self.project.cases else None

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

    # Graphs

    def basis(self, name: str) -> Basis:
        """The class's reference rows, and its supplied or learned graph before any edit."""
        return self._bases([name], None)[0]

    def graph(self, name: str) -> MixedGraph:
        """The graph that the class's tests use."""
        return replay(self.basis(name).graph, self._edits(name))[0]

    def skipped_edits(self, name: str) -> tuple[Edit, ...]:
        """The edits that are not legal on the class's graph as it is now learned."""
        return replay(self.basis(name).graph, self._edits(name))[1]

    def stored_graphs(self, progress: Progress | None = None) -> dict[str, StoredGraph]:
        """Every class's graph, as a graph file keeps it."""
        self._bases(self.classes, progress)
        supplied = self.project.graphs
        return {c: StoredGraph(self.graph(c), c not in supplied or supplied[c].learned) for c in self.classes}

    def notes(self) -> list[str]:
        """What a reader of the results should know about the graphs and the reference."""
        reused = [c for c, stored in self.project.graphs.items() if stored.learned and c in self.classes]
        notes = [
            f"Class {name}: “{edit}” is not applied, as the graph would not be decomposable."
            for name in self.classes
            if self._edits(name)
            for edit in self.skipped_edits(name)
        ]
        if copies := self.remember(("copies", self._data_key), lambda: copies_warning(self.rows)):
            notes.append(copies)
        if reused:
            notes.append(
                f"The supplied graph of {listing(reused)} was learned from data. If those were these rows, "
                "the calibrated test may exclude a little more than alpha."
            )
        return notes

    def reference_rows(self, name: str) -> Rows:
        return self.rows.take(np.flatnonzero(self.members(name))[self.basis(name).kept])

    def set_aside(self) -> pd.DataFrame:
        """The rows that the robust fit left out of their class's reference."""
        rows = np.sort(
            np.concatenate([np.flatnonzero(self.members(c))[self.basis(c).strays] for c in self.classes])
        )
        return pd.DataFrame({"row": self.dataset.ids[rows], "own_class": self.labels[rows]})

    def scores(self, name: str) -> EdgeScores:
        """What each edge is worth on the class's reference rows."""
        key = ("scores", self._basis_key(name))
        return self.remember(key, lambda: self._edge_scores(self.reference_rows(name)), self.fit_bytes(name))

    def whole_graph(self) -> tuple[MixedGraph, EdgeScores]:
        """The graph of all rows, with the class column as one more discrete vertex. No test uses it."""

        def learn() -> tuple[MixedGraph, EdgeScores]:
            rows, column = self.rows, self.project.class_column
            if column is not None:
                rows = Rows(
                    len(rows),
                    {column: self.labels.codes, **rows.columns},
                    {column: self.classes, **rows.levels},
                )
            search, scores = self.project.options.search, self._edge_scores(rows)
            return learn_graph(scores, search.start(rows.discrete, rows.continuous), search), scores

        return self.remember(("whole graph", self.project.learning_key), learn, 32 * self.dataset.frame.size)

    # Fits and results

    def reference(self, name: str) -> Reference:
        """The class's fitted model. Raises `UntestableError` if it has none."""
        return self.remember(("fit", self.fit_key(name)), lambda: self._builder(name)(), self.fit_bytes(name))

    def result(self, progress: Progress | None = None, *, baseline: bool = True) -> Result:
        """Every row of the table against every class."""
        self._bases(self.classes, progress)
        tests = self._each(
            "Testing rows",
            {c: ("tests", self.fit_key(c)) for c in self.classes},
            lambda c: partial(run_tests, self._builder(c), self.rows, self.members(c)),
            progress,
        )
        result = self._result(self.dataset, self.labels, self.rows, tests, self.screening)
        if self.project.rule.adjust and self.screening and result.null == "model" and result.judged.any():
            adjust = partial(adjusted_p_values, self.reference(ALL_ROWS), self.rows, result.alpha)
            key = ("adjusted", self.fit_key(ALL_ROWS), result.alpha)
            result = replace(result, p_adjusted=self.remember(key, adjust, 8 * len(self.rows))[None])
        if not baseline:
            return result
        seed = self.project.options.seed
        p_iforest = self._each(
            "Running IsolationForest",
            self._baseline_keys,
            lambda c: partial(baseline_p_values, self.rows, self.members(c), seed),
            progress,
            forests=True,
        )
        return replace(result, p_iforest=np.array(p_iforest))

    @property
    def baseline_ready(self) -> bool:
        return all(self._memo.get(key) is not None for key in self._baseline_keys.values())

    @property
    def _baseline_keys(self) -> dict[str, Hashable]:
        return {c: ("baseline", self._data_key, c, self.project.options.seed) for c in self.classes}

    def test_cases(
        self, cases: Dataset, progress: Progress | None = None, *, baseline: bool = False
    ) -> Result:
        """Rows from outside the table against every class."""
        rows, outside = self.encode(cases), np.zeros(len(cases.ids), bool)
        self._bases(self.classes, progress)
        content = sha256(pd.util.hash_pandas_object(cases.frame).to_numpy().tobytes()).digest()
        tests = self._each(
            "Testing cases",
            {c: ("cases", content, self.fit_key(c)) for c in self.classes},
            lambda c: partial(run_tests, self._builder(c), rows, outside),
            progress,
            size=len(rows),
        )
        result = self._result(cases, cases.labels, rows, tests, screening=False)
        if not baseline:
            return result

        def forest(name: str) -> Callable[[], np.ndarray]:
            own = self.rows.take(self.members(name))
            both = rows.stacked_on(own)
            return partial(
                baseline_p_values, both, np.arange(len(both)) >= len(rows), self.project.options.seed
            )

        keys = {c: ("baseline", content, self._data_key, c, self.project.options.seed) for c in self.classes}
        p_iforest = self._each(
            "Running IsolationForest", keys, forest, progress, size=len(rows), forests=True
        )
        return replace(result, p_iforest=np.array([p[: len(rows)] for p in p_iforest]))

    def fit_key(self, name: str) -> Hashable:
        """Equal for two studies only if the class's fitted model is the same."""
        return self._basis_key(name), self.project.options, self._edits(name)

    def remember(self, key: Hashable, compute: Callable[[], _T], size: float = 0) -> _T:
        """`compute()`, unless the memo has it. The key must hold all that it depends on."""
        value = self._memo.get(key)
        if value is None:
            self._memo.put(key, value := compute(), size + 10_000)
        return value

    def _result(
        self, data: Dataset, labels: pd.Categorical, rows: Rows, tests: list, screening: bool
    ) -> Result:
        rule, unknown = self.project.rule, np.broadcast_to(np.nan, (len(self.classes), len(rows)))
        null, draws = rule.null_for(screening), self.project.options.draws
        if null == "model" and draws < rows_needed(rule.alpha):
            raise ODMGMError(
                f"With {draws:,} draws, the paper's null cannot reach alpha = {rule.alpha:g}. Raise alpha."
            )
        return Result(
            data.ids,
            labels,
            rows.has_data(),
            self.classes,
            tuple(tests),
            unknown,
            rule.alpha,
            null,
            screening,
        )

    def _edits(self, name: str) -> tuple[Edit, ...]:
        return self.project.edits.get(name, ())

    def _supplied(self, name: str) -> MixedGraph | None:
        stored = self.project.graphs.get(name)
        return stored.graph.on_variables(self.dataset.discrete, self.dataset.continuous) if stored else None

    def _pinned(self, name: str) -> tuple[MixedGraph, ...]:
        learned = self.project.learned
        return learned.graphs.get(name, ()) if learned and learned.key == self._learning_key else ()

    @cached_property
    def _learning_key(self) -> Hashable:
        return self.project.learning_key

    def _basis_key(self, name: str) -> Hashable:
        return self._learning_key, name, self.project.graphs.get(name), self._pinned(name)

    def _bases(self, names: Sequence[str], progress: Progress | None) -> list[Basis]:
        def task(name: str) -> Callable[[], Basis]:
            rows = self.rows.take(self.members(name))
            return partial(
                prepare, rows, self.floors, self.project.options, self._supplied(name), self._pinned(name)
            )

        return self._each(
            "Learning graphs", {c: ("basis", self._basis_key(c)) for c in names}, task, progress
        )

    def _builder(self, name: str) -> Callable[[], Reference]:
        rows = self.rows.take(self.members(name))
        return partial(
            Reference, rows, self.floors, self.project.options, self.basis(name), self._edits(name)
        )

    def _edge_scores(self, rows: Rows) -> EdgeScores:
        options = self.project.options
        return EdgeScores(rows, self.floors, pooled=options.pooled, penalty=options.search.penalty)

    def fit_bytes(self, name: str) -> float:
        """Roughly the memory that the class's fitted model holds."""
        return (200 * self.members(name).sum() + 100_000) * len(self.rows.columns)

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
