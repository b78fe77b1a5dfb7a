"""New cases, given the columns, types and levels of a reference."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from odmgm_core.errors import ODMGMError, counted, listing
from odmgm_core.tables.columns import guess_id_column
from odmgm_core.tables.dataset import Builder, Dataset
from odmgm_core.tables.limits import MAX_LEVELS
from odmgm_core.tables.names import match_names, quoted, require
from odmgm_core.tables.read_options import DEFAULT_MISSING
from odmgm_core.tables.reading import Table, read_table


def match_cases(table: Table, reference: Dataset, id_column: str | None = None) -> Dataset:
    """The table's rows as cases, with the reference's columns, types and levels.

    They are named by `id_column`, else by the reference's ID column, else by one that looks like an ID.
    Cases that were read with the default missing markers are read again with the reference's.
    """
    if table.options.missing == DEFAULT_MISSING and reference.missing not in (None, DEFAULT_MISSING):
        options = replace(table.options, missing=reference.missing)
        table = read_table(table.content, name=table.name, options=options)
    modelled, present = list(reference.frame), list(table.frame)
    special = [name for name in (reference.class_column, reference.id_column) if name is not None]
    pairs = match_names([*modelled, *special, *reference.unused], present)
    absent = [name for name in modelled if name not in pairs]
    if absent == modelled:
        raise ODMGMError(
            f"{quoted([table.name])} has none of the reference's columns. It has {quoted(present, 5)}, and "
            f"the reference has {quoted(modelled, 5)}. Give them the same names, or set the header row."
        )
    if id_column is None and reference.id_column in pairs:
        id_column = reference.id_column
    elif id_column := id_column or _own_id_column(table, [*modelled, *special], pairs):
        require(id_column, [*present, *pairs], quoted([table.name]))
        pairs.setdefault(id_column, id_column)
    source = pd.DataFrame({ours: table.frame[theirs] for ours, theirs in pairs.items()})
    builder = Builder(source, table.marks, id_column)
    builder.warnings += table.warnings
    builder.notes.append(f"{counted(len(source), 'case')}.")
    if changed := [f"{quoted([b])} as {quoted([a])}" for a, b in pairs.items() if a != b]:
        builder.notes.append(f"Matched columns despite their spelling: read {listing(changed)}.")
    if absent:
        builder.warnings.append(f"The cases lack {quoted(absent)}, and are tested on their other columns.")
    if extra := [name for name in present if name not in pairs.values()]:
        builder.warnings.append(f"Left out {quoted(extra)}, which the reference does not have.")
    return replace(_as_cases(builder, reference, extra), id_column=id_column)


def _own_id_column(table: Table, used: Sequence[str], pairs: Mapping[str, str]) -> str | None:
    guess = guess_id_column(table)
    return None if guess in [pairs.get(name) for name in used] else guess


def typed_case(values: Mapping[str, object], reference: Dataset) -> Dataset:
    """One case from its values by column. None, a blank or a column left out is a gap."""
    for name in values:
        require(name, list(reference.frame), "The reference", "modelled column")
    cells = {name: None if str(value).strip() == "" else value for name, value in values.items()}
    source = pd.DataFrame({name: pd.Series([cell], dtype=object) for name, cell in cells.items()}, index=[0])
    return _as_cases(Builder(source, (".", ""), None), reference, [])


def _as_cases(builder: Builder, reference: Dataset, unused: Sequence[str]) -> Dataset:
    def matched(name: str, noun: str) -> pd.Categorical:
        known = reference.levels[name]
        values = builder.categories(name, known)
        if unseen := list(values.categories[len(known.names) :]):
            if len(unseen) > MAX_LEVELS:
                raise ODMGMError(
                    f"{quoted([name])} has {len(unseen):,} values that the reference lacks. "
                    "Check that it is the same column in both files."
                )
            builder.warnings.append(f"The reference has no {noun} {quoted(unseen)} in {quoted([name])}.")
        return values

    for name in reference.frame:
        if name in reference.discrete:
            builder.columns[name] = matched(name, "level")
        else:
            builder.columns[name] = builder.measurements(name, reference.units.get(name, ""))
    class_column = reference.class_column if reference.class_column in builder.source else None
    labels = builder.no_labels() if class_column is None else matched(class_column, "class")
    return builder.finish(labels, class_column, None, unused)
