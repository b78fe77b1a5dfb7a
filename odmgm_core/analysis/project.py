"""Everything that a user has supplied and chosen. All results follow from it."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, Self

from odmgm_core.errors import ODMGMError, check_choice
from odmgm_core.graphs.edits import Edit
from odmgm_core.graphs.files import StoredGraph
from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.graphs.unchecked import Edge, edge_name
from odmgm_core.model.options import DRAWS, Options
from odmgm_core.tables.columns import Column, guess_columns, guess_id_column
from odmgm_core.tables.names import quoted, require
from odmgm_core.tables.reading import Table

ALL_ROWS = "all rows"
"""The one class of a table that has no class column."""
NULLS = ("calibrated", "model")
CHOSEN = "your choice"
LEAST_ALPHA = 0.0001


@dataclass(frozen=True, kw_only=True)
class Rule:
    """How p-values become verdicts. Changing it refits nothing."""

    alpha: float = 0.05
    null: str | None = None
    """None is "model" for screening a table within itself, and else "calibrated"."""
    adjust: bool = False
    """Whether screening uses Benjamini-Hochberg adjusted p-values."""

    def __post_init__(self) -> None:
        if not isinstance(self.alpha, Real) or not LEAST_ALPHA <= self.alpha < 1:
            raise ODMGMError(
                f"Alpha is {self.alpha}. Give a share from {LEAST_ALPHA} to under 1, such as 0.05."
            )
        check_choice("adjust", self.adjust, (True, False))
        if self.null is not None:
            check_choice("the null", self.null, NULLS)

    def null_for(self, screening: bool) -> str:
        return self.null or ("model" if screening else "calibrated")


@dataclass(frozen=True, eq=False)
class Learned:
    """Graphs that a project file kept, so that a later release reopens it with the same ones."""

    key: Hashable
    """The project's `learning_key` when they were learned. Under any other they are not used."""
    graphs: Mapping[str, tuple[MixedGraph, ...]]


@dataclass(frozen=True, eq=False)
class Project:
    """Immutable: change it with `dataclasses.replace`, or with `revised` where variables may change."""

    table: Table
    columns: tuple[Column, ...]
    class_column: str | None = None
    id_column: str | None = None
    options: Options = field(default_factory=Options)
    rule: Rule = field(default_factory=Rule)
    graphs: Mapping[str, StoredGraph] = field(default_factory=dict)
    """Supplied graphs by class. The other classes learn theirs."""
    edits: Mapping[str, tuple[Edit, ...]] = field(default_factory=dict)
    """By class: applied in turn to its supplied or learned graph, each where it is legal."""
    cases: Table | None = None
    case_id_column: str | None = None
    """Where the cases are named by a column that the table lacks."""
    learned: Learned | None = None

    @classmethod
    def of(cls, table: Table, class_column: str | None = None) -> Self:
        """A project with guessed column types and default settings."""
        id_column = guess_id_column(table)
        return cls(
            table, guess_columns(table), class_column, None if id_column == class_column else id_column
        )

    @property
    def kinds(self) -> dict[str, str]:
        """The type of each column that is to be modelled."""
        special = (self.class_column, self.id_column)
        return {c.name: c.kind for c in self.columns if c.kind != "ignored" and c.name not in special}

    @property
    def transforms(self) -> dict[str, str]:
        kinds = self.kinds
        return {
            c.name: c.transform
            for c in self.columns
            if c.transform != "none" and kinds.get(c.name) == "continuous"
        }

    @property
    def data_key(self) -> Hashable:
        """Equal for two projects only if they model the same numbers."""
        columns = tuple(replace(column, reason="") for column in self.columns)
        return self.table.digest, self.table.options, columns, self.class_column, self.id_column

    @property
    def learning_key(self) -> Hashable:
        return self.data_key, replace(self.options, statistic="deviance", draws=DRAWS)

    def with_columns(self, names: Sequence[str], **settings: Any) -> Self:
        """A copy in which the named columns have these `Column` settings."""
        for name in names:
            require(name, [column.name for column in self.columns], quoted([self.table.name]))
        columns = tuple(replace(c, reason=CHOSEN, **settings) if c.name in names else c for c in self.columns)
        return replace(self, columns=columns)

    def with_table(self, table: Table) -> Self:
        """A copy on another reading or version of the table. Choices stay for the columns that do."""
        fresh = self.of(table, self.class_column if self.class_column in table.frame else None)
        chosen = {column.name: column for column in self.columns if column.reason == CHOSEN}
        return replace(
            self,
            table=table,
            columns=tuple(chosen.get(column.name, column) for column in fresh.columns),
            class_column=fresh.class_column,
            id_column=self.id_column if self.id_column in table.frame else fresh.id_column,
        )

    def revised(self, changed: "Project") -> tuple["Project", list[str]]:
        """`changed` less the graph work that its variables or classes rule out, and what that was."""
        before, after = self.kinds, changed.kinds
        gone = {name for name in before if after.get(name) != before[name]}
        same_classes = changed.class_column == self.class_column
        lost: list[str] = []

        def kept_edges(edges: Sequence[Edge], what: str) -> tuple[Edge, ...]:
            lost.extend(f"{what} {edge_name(edge)}" for edge in edges if not gone.isdisjoint(edge))
            return tuple(edge for edge in edges if gone.isdisjoint(edge))

        graphs, edits = {}, {}
        for name, stored in self.graphs.items():
            if not same_classes:
                lost.append(f"Class {name}: its supplied graph")
                continue
            kept_edges(stored.graph.edges, f"Class {name}: the supplied edge")
            lists = ([v for v in after if after[v] == kind] for kind in ("discrete", "continuous"))
            graphs[name] = replace(stored, graph=stored.graph.on_variables(*lists))
        for name, made in self.edits.items():
            kept = [edit for edit in made if same_classes and gone.isdisjoint(edit.variables)]
            lost += [f"Class {name}: the edit “{edit}”" for edit in made if edit not in kept]
            if kept:
                edits[name] = tuple(kept)
        search = replace(
            changed.options.search,
            required=kept_edges(changed.options.search.required, "The required edge"),
            forbidden=kept_edges(changed.options.search.forbidden, "The forbidden edge"),
        )
        return replace(
            changed, graphs=graphs, edits=edits, options=replace(changed.options, search=search)
        ), lost
