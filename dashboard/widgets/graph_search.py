"""The settings of the search, and the bootstrap that shows how sure it is."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from dashboard import state
from dashboard.widgets.graph_actions import named_classes
from dashboard.widgets.graph_editing import pick_pair
from dashboard.widgets.inputs import bound, progress_bar
from dashboard.widgets.tables import show_table
from dashboard.widgets.text import say
from odmgm_core.analysis.study import Study
from odmgm_core.errors import ODMGMError
from odmgm_core.graphs.bootstrap import edge_frequencies
from odmgm_core.graphs.unchecked import Edge, edge_name

_METHODS = {"stepwise": "Stepwise", "forest": "Forest (no cycles)"}
_PENALTIES = {"bic": "BIC", "aic": "AIC (more edges)", "number": "A number"}
_FIRST_NUMBER = 4.0
_RULES = {"required": "Require", "forbidden": "Forbid"}


def settings(study: Study) -> None:
    search = study.project.options.search
    radio = partial(bound, st.radio, horizontal=True)
    radio(
        "Search", search.method, lambda new: _change(method=new), options=_METHODS, format_func=_METHODS.get
    )
    radio(
        "Penalty",
        search.penalty if isinstance(search.penalty, str) else "number",
        lambda new: _change(penalty=_FIRST_NUMBER if new == "number" else new),
        options=_PENALTIES,
        format_func=_PENALTIES.get,
    )
    if not isinstance(search.penalty, str):
        label = "Cost of one parameter (AIC charges 2, and BIC the log of the number of rows)"
        bound(
            st.number_input,
            label,
            float(search.penalty),
            lambda new: _change(penalty=new),
            min_value=0.0,
            step=1.0,
        )

    with st.container(horizontal=True, vertical_alignment="bottom"):
        pair = pick_pair(list(study.rows.columns), "search")
        for rule, verb in _RULES.items():
            st.button(verb, disabled=pair is None, on_click=state.attempt, args=(_add_rule, rule, pair))
    for rule in _RULES:
        if edges := list(getattr(search, rule)):
            keep = partial(lambda rule, kept: _change(**{rule: kept}), rule)
            bound(
                st.multiselect,
                f"{rule.capitalize()} edges",
                edges,
                keep,
                options=edges,
                format_func=edge_name,
            )

    say(
        "These settings apply to every class. Your edits are made again on the new graphs, where legal.",
        "caption",
    )
    if supplied := [name for name in study.classes if name in study.project.graphs]:
        say(
            f"A supplied graph is not searched. Reset {named_classes(supplied)} to use these settings there.",
            "info",
        )


def _change(**changes: Any) -> None:
    study = state.current_study()
    options = study.project.options
    search = replace(options.search, **changes)
    search.start(study.rows.discrete, study.rows.continuous)  # raises now, while the old settings still stand
    state.update(replace(study.project, options=replace(options, search=search)))


def _add_rule(rule: str, pair: Edge) -> None:
    """Require or forbid the edge, in place of any rule that it had."""
    search = state.current_study().project.options.search
    rules = {kind: [edge for edge in getattr(search, kind) if set(edge) != set(pair)] for kind in _RULES}
    rules[rule].append(pair)
    _change(**rules)


def bootstrap(study: Study, name: str) -> None:
    say("Learn the graph again on resamples of its rows, and count how often each edge is found.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        resamples = st.number_input("Resamples", 10, 1_000, 50, step=10, key="graph resamples", width=160)
        asked = st.button("Run the bootstrap")
    # Kept by hand, not recomputed on demand: any click stops a long run, and must not start it again.
    key, options = (study.project.learning_key, name, resamples), study.project.options
    if asked:
        try:
            with progress_bar() as progress:
                st.session_state["graph bootstrap"] = (
                    key,
                    edge_frequencies(
                        study.reference_rows(name),
                        study.floors,
                        options.search,
                        pooled=options.pooled,
                        resamples=resamples,
                        seed=options.seed,
                        progress=partial(progress, "Resampling"),
                    ),
                )
        except ODMGMError as error:
            say(str(error), "error")
    made_for, shares = st.session_state.get("graph bootstrap", (None, {}))
    if made_for == key:
        _show_frequencies(study, name, shares)


def _show_frequencies(study: Study, name: str, shares: dict[Edge, float]) -> None:
    graph = study.graph(name)
    found = {graph.in_order(edge): share for edge, share in shares.items()}
    found |= {edge: 0.0 for edge in graph.edges if edge not in found}
    steady = sum(found[edge] >= 0.8 for edge in graph.edges)
    say(
        f"{steady:,} of the graph's {len(graph.edges):,} edges are found in at least 80% of the resamples.",
        "lead",
    )
    table = pd.DataFrame(
        [(a, b, share, graph.has_edge(a, b)) for (a, b), share in found.items()],
        columns=["from", "to", "found", "in the graph"],
    )
    bar = st.column_config.ProgressColumn(format="percent", min_value=0, max_value=1, color="blue")
    show_table(table, "bootstrap.csv", column_config={"found": bar})
    say(
        "Repeated rows look like evidence, so resamples favour extra edges. Read the shares as a ranking.",
        "caption",
    )
