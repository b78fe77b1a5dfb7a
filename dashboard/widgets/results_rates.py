"""The rejection-rate facets, drawn at once and again when the slower baseline has run."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.figures import facets
from dashboard.widgets.charts import chart
from dashboard.widgets.inputs import progress_bar
from dashboard.widgets.tables import download
from dashboard.widgets.text import say
from odmgm_core.analysis.rates import rejection_rates
from odmgm_core.analysis.result import Result
from odmgm_core.analysis.study import Study
from odmgm_core.analysis.summary import rates_sentence

_FIRST_PANELS = 5


def rates_section(study: Study, result: Result, place: DeltaGenerator) -> None:
    """Call it last, so that the rest of the page need not wait for IsolationForest."""
    with place:
        st.subheader("Rejection rates, beside IsolationForest", anchor=False)
        shown = result.classes_where(result.judged)
        if not shown:
            say("There are no rates, because no class can be judged.", "info")
            return
        waiting, sentence = st.empty(), st.empty()
        if len(shown) > 10:
            # Thirty panels of thirty classes would push the verdicts five screens down.
            shown = (
                st.multiselect(
                    f"Tested classes ({len(shown)} in all)",
                    shown,
                    max_selections=facets.MOST_PANELS,
                    placeholder=f"Showing the first {_FIRST_PANELS}. Choose others here.",
                )
                or shown[:_FIRST_PANELS]
            )
        figure = st.empty()

        def draw(result: Result, key: str) -> None:
            rates = rejection_rates(result)
            with sentence:
                say(rates_sentence(rates) or "No class has enough rows of its own to give a rate.")
            if len(chosen := rates[rates.tested_class.isin(shown)]):
                with figure.container():
                    chart(
                        facets.facets(chosen, list(result.classes), result.alpha), facets.HOW_TO_READ, key=key
                    )

        if not study.baseline_ready:
            draw(result, "facets without the baseline")
        with waiting, progress_bar() as progress:
            complete = study.result(progress)
        draw(complete, "facets")
        download(lambda: rejection_rates(complete), "rates.csv", "Download the rates")
