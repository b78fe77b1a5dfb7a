"""The decomposable mixed graph that a model is built on."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from odmgm_core.errors import ODMGMError
from odmgm_core.graphs.decomposability import Witness, find_witness
from odmgm_core.graphs.numbering import Clique, clique_sequence, maximum_cardinality_search
from odmgm_core.graphs.unchecked import UncheckedGraph


class NotDecomposableError(ODMGMError):
    """A graph that is not decomposable. `witness` holds the chordless cycle or the forbidden path."""

    def __init__(self, witness: Witness) -> None:
        super().__init__(witness)
        self.witness = witness

    def __str__(self) -> str:
        return (
            f"The graph is not decomposable: {self.witness}. "
            "Add an edge across it, or remove one of its edges."
        )


class MixedGraph(UncheckedGraph):
    """An immutable, decomposable graph on discrete and continuous variables.

    Decomposable means that it has no chordless cycle, and no path that joins two non-adjacent discrete
    vertices through continuous ones alone. Any other graph raises `NotDecomposableError`.

    >>> graph = MixedGraph(discrete=["sex"], continuous=["age", "chol"], edges=[("sex", "chol")])
    >>> graph.numbering, graph.parents("chol")
    (('sex', 'chol', 'age'), ('sex',))
    """

    def __init__(
        self,
        discrete: Iterable[str] = (),
        continuous: Iterable[str] = (),
        edges: Iterable[Sequence[str]] = (),
    ) -> None:
        super().__init__(discrete, continuous, edges)
        if not all(self.is_complete(parents) for parents in self._parents.values()):
            witness = find_witness(self)
            assert witness is not None
            raise NotDecomposableError(witness)

    @cached_property
    def _parents(self) -> dict[str, tuple[str, ...]]:
        return maximum_cardinality_search(self)

    @property
    def numbering(self) -> tuple[str, ...]:
        """A perfect numbering: the discrete vertices come first, and each vertex's parents are complete."""
        return tuple(self._parents)

    def parents(self, vertex: str) -> tuple[str, ...]:
        """The neighbours numbered before the vertex, in that order."""
        return self._parents[vertex]

    @property
    def cliques(self) -> tuple[Clique, ...]:
        """The cliques with their separators and residuals, with the running intersection property."""
        return clique_sequence(self._parents)

    def continuous_part(self) -> "MixedGraph":
        """The subgraph of the continuous variables and their discrete parents."""
        return self.subgraph(v for name in self.continuous for v in (name, *self.parents(name)))

    def on_variables(self, discrete: Sequence[str], continuous: Sequence[str]) -> "MixedGraph":
        """This graph on other variables. One that is new, or has changed its type, gets no edges."""
        same_discrete = [name for name in self.discrete if name in discrete]
        same_continuous = [name for name in self.continuous if name in continuous]
        same = {*same_discrete, *same_continuous}
        return MixedGraph(
            dict.fromkeys([*same_discrete, *discrete]),
            dict.fromkeys([*same_continuous, *continuous]),
            [edge for edge in self.edges if same.issuperset(edge)],
        )
