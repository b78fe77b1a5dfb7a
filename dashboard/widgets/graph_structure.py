"""A class's graph as tables: its edges, numbering, cliques and regressions."""

import pandas as pd
import streamlit as st

from dashboard.widgets.graph_formulas import FORMULA_KEY, clique_table, numbering_table, regression_formula
from dashboard.widgets.tables import show_table
from dashboard.widgets.text import say
from odmgm_core.analysis.study import Study
from odmgm_core.graphs.evidence import edge_strengths


def structure(study: Study, name: str) -> None:
    graph, options = study.graph(name), study.project.options
    edges, numbering, cliques = st.tabs(["Edges", "Perfect numbering and regressions", "Cliques"])
    with edges:
        say(
            f"The gain is how much the edge lowers the {options.search.score_name}. An edge that cannot be "
            "removed alone is judged given the other parents of its later end.",
            "caption",
        )
        strengths = [(*e.edge, e.gain, e.legal) for e in edge_strengths(graph, study.scores(name))]
        table = pd.DataFrame(strengths[::-1], columns=["from", "to", "gain", "removable alone"])
        show_table(table, "edges.csv", column_config={"gain": st.column_config.NumberColumn(format="%.1f")})
    with numbering:
        say(
            "Each variable is modelled given its parents: its neighbours earlier in this order. "
            + FORMULA_KEY[options.model],
            "caption",
        )
        formulas = [regression_formula(graph, v) if v in graph.continuous else "" for v in graph.numbering]
        show_table(numbering_table(graph).assign(regression=formulas), "numbering.csv")
    with cliques:
        say(
            "A clique is a largest set of variables that are all joined. Its separator is what it shares "
            "with earlier cliques, and lies within one of them. Its residual is the rest.",
            "caption",
        )
        show_table(clique_table(graph), "cliques.csv")
