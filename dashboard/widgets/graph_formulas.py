"""The structure of a decomposable graph, written out as tables and formulas."""

from collections.abc import Iterable, Sequence

import pandas as pd

from odmgm_core.graphs.independence import factorisation, running_intersection
from odmgm_core.graphs.mixed_graph import MixedGraph

FORMULA_KEY = {
    "inhomogeneous": "In y ~ x | d, y is regressed on x separately in each cell of the discrete d.",
    "homogeneous": "In y ~ x | d, y is regressed on x with one intercept for each cell of the discrete d.",
    "main-effects": "In y ~ x | d, y is regressed on x, and each discrete d shifts the intercept.",
}
"""How to read `regression_formula` under each model."""
_FACTORS_PER_LINE = 4


def braces(names: Iterable[str]) -> str:
    return "{" + ", ".join(names) + "}"


def clique_table(graph: MixedGraph) -> pd.DataFrame:
    cliques = graph.cliques
    return pd.DataFrame(
        {
            "clique": [f"C{number} = {braces(clique.members)}" for number, clique in enumerate(cliques, 1)],
            "separator": [braces(clique.separator) for clique in cliques],
            "within": ["" if host is None else f"C{host + 1}" for host in running_intersection(cliques)],
            "residual": [braces(clique.residual) for clique in cliques],
        }
    )


def numbering_table(graph: MixedGraph) -> pd.DataFrame:
    return pd.DataFrame(
        [
            (
                number,
                name,
                "discrete" if name in graph.discrete else "continuous",
                ", ".join(graph.parents(name)),
            )
            for number, name in enumerate(graph.numbering, 1)
        ],
        columns=["number", "variable", "type", "parents"],
    )


def regression_formula(graph: MixedGraph, name: str) -> str:
    """A continuous variable's regression, with the discrete parents that define its cells after the bar.

    >>> regression_formula(MixedGraph(["sex"], ["age", "chol"], [("sex", "chol")]), "chol")
    'chol ~ 1 | sex'
    """
    slopes = " + ".join(parent for parent in graph.parents(name) if parent in graph.continuous)
    cells = ", ".join(parent for parent in graph.parents(name) if parent in graph.discrete)
    return f"{name} ~ {slopes or 1}" + (f" | {cells}" if cells else "")


def factorisation_latex(graph: MixedGraph) -> str:
    """The cliques over the separators. For the sandbox, whose names are single letters."""
    factors = factorisation(graph)
    above = _product([f"p({','.join(clique)})" for clique in factors.cliques])
    below = _product([f"p({','.join(separator)})" for separator in factors.separators])
    return rf"p = \frac{{{above}}}{{{below}}}" if factors.separators else f"p = {above}"


def regression_latex(graph: MixedGraph) -> str:
    """One factor per variable, given its parents. For the sandbox, whose names are single letters."""
    factors = []
    for name in graph.numbering:
        symbol = "p" if name in graph.discrete else r"\varphi"
        given = rf"\,|\,{','.join(graph.parents(name))}" if graph.parents(name) else ""
        factors.append(f"{symbol}({name}{given})")
    return f"p = {_product(factors)}"


def _product(factors: Sequence[str]) -> str:
    starts = range(0, len(factors), _FACTORS_PER_LINE)
    lines = [r"\,".join(factors[start : start + _FACTORS_PER_LINE]) for start in starts]
    return (
        r"\begin{gathered}" + r"\\ \times\,".join(lines) + r"\end{gathered}"
        if len(lines) > 1
        else "".join(lines)
    )
