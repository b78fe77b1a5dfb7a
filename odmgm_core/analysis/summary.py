"""A result in sentences: the answer, and what must be said beside it."""

import numpy as np
import pandas as pd

from odmgm_core.analysis.project import ALL_ROWS
from odmgm_core.analysis.rates import overall_rates
from odmgm_core.analysis.result import EXCLUDED, NO_DATA, PLAUSIBLE, TOO_FEW, UNTESTABLE, Result, rows_needed
from odmgm_core.errors import counted, listing, percent

NULL_NAMES = {"calibrated": "the calibrated null", "model": "the paper's null"}


def headline(result: Result, noun: str = "row") -> str:
    total, level = int(result.decided.sum()), f"At alpha = {percent(result.alpha)}"
    if not total:
        return (
            f"{level}, no {noun} has a verdict in every class."
            if result.judged.any()
            else "There is no verdict."
        )
    plausible_in = result.plausible_in[result.decided]
    none, one = int((plausible_in == 0).sum()), int((plausible_in == 1).sum())
    if result.screening:
        adjusted = "" if result.p_adjusted is None else ", after Benjamini-Hochberg adjustment"
        return f"{level}{adjusted}, {none:,} of {counted(total, noun)} {_be(none)} excluded as outlying."
    if result.judged.sum() == 1:
        name = result.classes_where(result.judged)[0]
        return (
            f"{level}, {none:,} of {counted(total, noun)} {_be(none)} excluded from {name}, "
            f"and {one:,} plausible."
        )
    return (
        f"{level}, {none:,} of {counted(total, noun)} {_be(none)} plausible in no class, "
        f"{one:,} in exactly one, and {total - none - one:,} in several."
    )


def case_headline(result: Result, row: int) -> str:
    """The verdicts of one row."""
    verdicts = result.verdicts[:, row]
    if (verdicts == NO_DATA).all():
        return "No data: the case has no value that can be tested."
    plausible, excluded, too_few, untestable = (
        result.classes_where(verdicts == verdict) for verdict in (PLAUSIBLE, EXCLUDED, TOO_FEW, UNTESTABLE)
    )
    sentences = []
    if result.classes == (ALL_ROWS,) and (plausible or excluded):
        sentences.append(
            "Plausible beside the table's rows."
            if plausible
            else "Excluded: an outlier beside the table's rows."
        )
    elif len(verdicts) == 1 and (plausible or excluded):
        sentences.append(f"{'Plausible in' if plausible else 'Excluded from'} {result.classes[0]}.")
    elif excluded and not plausible:
        sentences.append(
            f"Excluded from every class{' that can be judged' if too_few or untestable else ''}."
        )
    elif plausible:
        sentences.append(
            f"Plausible in {listing(plausible) if len(plausible) <= 8 else f'{len(plausible)} classes'}."
        )
        if excluded:
            others = listing(excluded) if len(excluded) <= 4 else counted(len(excluded), "class", "classes")
            sentences.append(f"Excluded from {others}.")
    if too_few:
        sentences.append(f"Too few rows to judge {listing(too_few)}.")
    if untestable:
        sentences.append(f"Untestable against {listing(untestable)}.")
    return " ".join(sentences)


def caveats(result: Result, noun: str = "row") -> list[str]:
    """Which classes and rows the headline leaves out, and how far its p-values can be trusted."""
    notes, sizes = [], dict(zip(result.classes, result.stacked("size").tolist(), strict=True))
    too_few = (result.verdicts == TOO_FEW).any(axis=1)

    def named(which: np.ndarray) -> str:
        return listing(f"{name} ({counted(sizes[name], 'row')})" for name in result.classes_where(which))

    if (small := ~result.judged & too_few).any():
        notes.append(
            f"Too few rows in {named(small)}: "
            f"at this alpha a class needs {rows_needed(result.alpha):,} to exclude "
            "anything. Such a class is neither plausible nor excluded, "
            "and is left out of the counts and plots."
        )
    if result.has_data.any() and (untestable := ~result.judged & ~too_few).any():
        notes.append(
            f"Untestable, for want of rows that differ: {named(untestable)}. "
            "Left out of the counts and plots."
        )
    if empty := int((~result.has_data).sum()):
        notes.append(f"No data in {counted(empty, noun)}, left out of the counts.")
    if result.judged.any() and (undecided := int((result.has_data & ~result.decided).sum())):
        lacking = result.judged & (result.verdicts[:, result.has_data] > EXCLUDED).any(axis=1)
        notes.append(
            f"Left out of the counts: {counted(undecided, noun)} with no verdict in {named(lacking)}."
        )
    return notes + _null_caveats(result)


def case_caveats(result: Result, row: int) -> list[str]:
    notes = []
    if (result.verdicts[:, row] == TOO_FEW).any():
        notes.append(
            "At this alpha, "
            f"excluding a case takes {rows_needed(result.alpha):,} other rows of the class. With fewer, "
            "it is neither plausible nor excluded. The paper's null still gives a p-value, "
            "but nothing checks it."
        )
    return notes + _null_caveats(result)


def rates_sentence(rates: pd.DataFrame) -> str:
    """False alarms and power of ODMGM and of the baseline, whichever wins."""
    overall = overall_rates(rates)
    names = {"calibrated": "ODMGM calibrated", "model": "the paper's null", "iforest": "IsolationForest"}
    sentences = []
    for field, opening in (
        ("false_alarms", "Excluded from their own class"),
        ("power", "Excluded from the other classes, on average"),
    ):
        if found := [f"{rate:.1%} by {names[method]}" for method, rate in overall[field].dropna().items()]:
            sentences.append(f"{opening}: {listing(found)}.")
    return " ".join(sentences)


def _null_caveats(result: Result) -> list[str]:
    if result.null == "model" and not result.screening:
        return ["The paper's null trusts the model. On real data it usually excludes more than alpha."]
    if result.null == "calibrated" and result.screening:
        return ["The calibrated null flags about alpha of a table's own rows, however clean or dirty it is."]
    return []


def _be(count: int) -> str:
    return "is" if count == 1 else "are"
