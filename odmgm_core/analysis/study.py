"""A project worked out: its graphs, fits and results, each computed once and on demand."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from hashlib import sha256

import numpy as np
import pandas as pd

from odmgm_core.analysis.baseline import baseline_p_values
from odmgm_core.analysis.class_tests import adjusted_p_values, run_tests
from odmgm_core.analysis.project import ALL_ROWS
from odmgm_core.analysis.result import Result, rows_needed
from odmgm_core.analysis.workbench import Progress, Workbench
from odmgm_core.errors import ODMGMError, listing
from odmgm_core.graphs.edits import Edit, replay
from odmgm_core.graphs.files import StoredGraph
from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.graphs.scores import EdgeScores
from odmgm_core.graphs.search import learn_graph
from odmgm_core.model.basis import Basis, copies_warning, prepare
from odmgm_core.model.reference import Reference
from odmgm_core.tables.dataset import Dataset
from odmgm_core.tables.encoding import Rows


class Study(Workbench):
    """Studies that share a memo share work: after an edit, only that class is fitted again."""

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
        if self.project.options.robust and (strays := len(self.set_aside())):
            notes.append(
                f"The robust fit set aside {strays:,} of {len(self.rows):,} rows. "
                "If rows like them do belong "
                "to their class, false alarms are above alpha by about that share."
            )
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
