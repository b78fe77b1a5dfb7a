"""A table made ready for the model: typed columns, IDs and class labels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import pyarrow as pa

from odmgm_core.errors import ODMGMError, counted, listing
from odmgm_core.tables.columns import MEASUREMENTS, Column, guess_column
from odmgm_core.tables.levels import Levels, as_text, distinct_texts
from odmgm_core.tables.limits import MAX_CLASSES, MAX_LEVELS
from odmgm_core.tables.names import match_names, quoted, require
from odmgm_core.tables.numbers import shared_unit, to_numbers
from odmgm_core.tables.reading import DEFAULT_MISSING, Table, read_table

_ENTRY_COLUMNS = ["row", "column", "entry", "became"]
_GAP_CODES = (-9999, -999, -99, 99, 999, 9999, 99999)


@dataclass(frozen=True, eq=False)
class Dataset:
    """The modelled columns, each categorical or float64, with an ID and a class label per row.

    `entries` lists the cells of continuous columns that held no finite number, by the ID of their row.
    `levels` says how each discrete column, and the class column, was spelled; `unused` names the columns
    that were set aside. `units` and `missing` are kept so that cases are read as the reference was.
    """

    frame: pd.DataFrame = field(repr=False)
    discrete: tuple[str, ...]
    continuous: tuple[str, ...]
    ids: np.ndarray = field(repr=False)
    labels: pd.Categorical = field(repr=False)
    classes: tuple[str, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    entries: pd.DataFrame = field(repr=False)
    class_column: str | None = None
    id_column: str | None = None
    levels: Mapping[str, Levels] = field(default_factory=dict, repr=False)
    unused: tuple[str, ...] = ()
    units: Mapping[str, str] = field(default_factory=dict, repr=False)
    missing: tuple[str, ...] | None = field(default=None, repr=False)


class _Builder:
    """Converts columns one by one, and keeps what the user should be told about them."""

    def __init__(self, source: pd.DataFrame, marks: tuple[str, str], id_column: str | None) -> None:
        self.source, self.marks = source, marks
        self.columns: dict[str, pd.Categorical | np.ndarray] = {}
        self.levels: dict[str, Levels] = {}
        self.units: dict[str, str] = {}
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.entries: list[pd.DataFrame] = []
        self.ids = self._ids(id_column)

    def _ids(self, name: str | None) -> np.ndarray:
        size = len(self.source)
        if name is None:
            return np.array([str(row) for row in range(1, size + 1)], dtype=object)
        codes, texts = distinct_texts(self.source[name])
        ids = np.array([*texts, ""], dtype=object)[codes]
        if len(blank := np.flatnonzero(codes < 0)):
            ids[blank] = [f"row {row + 1}" for row in blank]
            self.warnings.append(
                f"{quoted([name])} is empty in {counted(len(blank), 'row')}, named by position instead."
            )
        if repeated := [texts[i] for i in np.flatnonzero(np.bincount(codes[codes >= 0]) > 1)]:
            self.warnings.append(
                f"Some IDs in {quoted([name])} repeat: {quoted(repeated, 5)}. Each row is tested on its own."
            )
        return ids

    def values(self, name: str) -> pd.Series:
        """The column, or gaps if the source lacks it."""
        return self.source[name] if name in self.source else pd.Series(np.nan, self.source.index)

    def spellings(self, name: str) -> pd.Series:
        """The column with its numbers written plainly, so that 0,5 in one file is 0.5 in another."""
        values = self.values(name)
        if self.marks == (".", "") or values.dtype.kind == "f":
            return values
        texts = values.dropna().drop_duplicates().astype("str")
        pairs = zip(texts, to_numbers(texts, *self.marks), strict=True)
        plain = {text: as_text(x) if np.isfinite(x) and not text.isdigit() else text for text, x in pairs}
        return values.astype("str").map(plain)

    def categories(self, name: str, levels: Levels) -> pd.Categorical:
        """The column under these levels, followed by any others that it has."""
        values = self.spellings(name)
        codes, names = levels.encode(values)
        self.levels[name] = Levels(names, levels.match_case, levels.merges)
        if values.dtype.kind != "f":
            own, spellings = distinct_texts(values)
            level_of = np.full(len(spellings) + 1, -1)
            level_of[own] = codes
            changes = [
                f"{quoted([spelling])} as {quoted([names[level]])}"
                for spelling, level in zip(spellings, level_of, strict=False)
                if level >= 0 and spelling != names[level]
            ]
            if changes:
                self.warnings.append(f"Merged spellings in {quoted([name])}: read {listing(changes)}.")
        return pd.Categorical.from_codes(codes, pd.Index(names, dtype="str"))

    def measurements(self, name: str, unit: str) -> np.ndarray:
        """The column as finite numbers. Any other entry becomes a gap, since a value would be invented."""
        values = self.values(name)
        numbers = to_numbers(values, *self.marks, unit)
        self.units |= {name: unit} if unit else {}
        lost = np.flatnonzero(~np.isfinite(numbers) & values.notna().to_numpy())
        if len(lost):
            codes, texts = distinct_texts(values.iloc[lost])
            cells = (self.ids[lost], name, np.array(texts, dtype=object)[codes], "gap")
            self.entries.append(pd.DataFrame(dict(zip(_ENTRY_COLUMNS, cells, strict=True))))
            self.warnings.append(
                f"In {quoted([name])}, {counted(len(lost), 'entry', 'entries')} with no finite number became "
                f"{'a gap' if len(lost) == 1 else 'gaps'}: {quoted(texts, 5)}."
            )
        return np.where(np.isfinite(numbers), numbers, np.nan)

    def no_labels(self) -> pd.Categorical:
        return pd.Categorical.from_codes(np.full(len(self.source), -1), pd.Index([], dtype="str"))

    def finish(
        self, labels: pd.Categorical, class_column: str | None, id_column: str | None, unused: Sequence[str]
    ) -> Dataset:
        frame = pd.DataFrame(self.columns, copy=False)
        discrete = tuple(name for name in self.columns if name in self.levels)
        if empty := int(frame.isna().all(axis=1).sum()):
            self.warnings.append(f"Nothing is observed in {counted(empty, 'row')}, which cannot be tested.")
        entries = self.entries or [pd.DataFrame(columns=_ENTRY_COLUMNS, dtype="str")]
        return Dataset(
            frame=frame,
            discrete=discrete,
            continuous=tuple(name for name in self.columns if name not in discrete),
            ids=self.ids,
            labels=labels,
            classes=tuple(labels.categories),
            notes=tuple(self.notes),
            warnings=tuple(self.warnings),
            entries=pd.concat(entries, ignore_index=True),
            class_column=class_column,
            id_column=id_column,
            levels=self.levels,
            unused=tuple(unused),
            units=self.units,
        )


def build_dataset(
    table: Table, columns: Sequence[Column], *, class_column: str | None = None, id_column: str | None = None
) -> Dataset:
    """Type the table's columns as `columns` says. The class column and the ID column are never modelled."""
    names, what = list(table.frame), quoted([table.name])
    settings = {column.name: column for column in columns}
    for name in (*settings, *(name for name in (class_column, id_column) if name is not None)):
        require(name, names, what)
    if class_column is not None and class_column == id_column:
        raise ODMGMError(f"{quoted([id_column])} cannot be both the class and the ID. Choose another column.")
    builder = _Builder(table.frame, table.marks, id_column)
    labels = builder.no_labels()
    if class_column is not None:
        labels = _labels(builder, settings.get(class_column, Column(class_column, "ignored")))

    unused: dict[str, str] = {}
    for name in (name for name in names if name not in (class_column, id_column)):
        column = settings.get(name, Column(name, "ignored"))
        if reason := _add(builder, column):
            unused[name] = reason
    for reason in dict.fromkeys(unused.values()):
        builder.warnings.append(f"Set aside {quoted(n for n in unused if unused[n] == reason)}: {reason}.")
    if not builder.columns:
        raise ODMGMError(
            f"{what} has no column that can be modelled. Check the separator and the header row, "
            "or mark a column as discrete or continuous."
        )
    for name, values in builder.columns.items():
        if _gives_away(values, labels):
            builder.warnings.append(
                f"{quoted([name])} gives the class away: it alone tells the classes apart. "
                "Ignore it if it was derived from the class, or is not known for a new case."
            )
    discrete = sum(name in builder.levels for name in builder.columns)
    builder.notes.append(
        f"{counted(len(table.frame), 'row')}, with {discrete:,} discrete and "
        f"{len(builder.columns) - discrete:,} continuous columns."
    )
    dataset = builder.finish(labels, class_column, id_column, list(unused))
    return replace(dataset, missing=table.options.missing)


def _add(builder: _Builder, column: Column) -> str:
    """Add the column, or say why not."""
    name, values = column.name, builder.source[column.name]
    if column.kind == "ignored":
        guess = guess_column(name, values, *builder.marks)
        return guess.reason if guess.kind == "ignored" else "ignored by choice"
    if values.isna().all():
        return "empty"
    if column.kind == "discrete":
        if (count := values.nunique()) > MAX_LEVELS:
            raise ODMGMError(
                f"{quoted([name])} has {count:,} distinct values, and a discrete column may have "
                f"{MAX_LEVELS:,}. Mark it as continuous, or ignore it."
            )
        builder.columns[name] = builder.categories(
            name, Levels.of(builder.spellings(name), column.match_case)
        )
        return ""
    unit = "" if values.dtype.kind == "f" else shared_unit(pa.array(values.astype("str").unique()))
    builder.columns[name] = numbers = builder.measurements(name, unit)
    if np.isnan(numbers).all():
        raise ODMGMError(
            f"{quoted([name])} is marked as continuous but holds no numbers, only entries such as "
            f"{quoted(values.dropna()[:1])}. Mark it as discrete, ignore it, or set the decimal mark."
        )
    if unit:
        builder.notes.append(f"Read {quoted([name])} as numbers in the unit {quoted([unit])}.")
    for code in _gap_codes(numbers):
        builder.warnings.append(
            f"{quoted([name])} holds {code}, far from its other values. "
            "If that stands for a gap, add it to the missing markers."
        )
    return ""


def _gap_codes(numbers: np.ndarray) -> list[int]:
    """The extremes that are customary codes for a gap, and lie further from the rest than it is wide."""
    codes = [int(end) for end in (np.nanmin(numbers), np.nanmax(numbers)) if end in _GAP_CODES]
    rest = numbers[~np.isnan(numbers) & ~np.isin(numbers, codes)] if codes else numbers[:0]
    return [code for code in codes if len(rest) > 5 and np.abs(rest - code).min() > np.ptp(rest)]


def _labels(builder: _Builder, column: Column) -> pd.Categorical:
    name, values = column.name, builder.source[column.name]
    count, size = values.nunique(), int(values.count())
    fix = "Choose a column that names groups, such as a diagnosis or a species."
    if not count:
        raise ODMGMError(f"The class column {quoted([name])} is empty. {fix}")
    guess = guess_column(name, values, *builder.marks)
    if guess.reason in MEASUREMENTS and column.kind != "discrete" and not _are_codes(values, builder.marks):
        raise ODMGMError(
            f"{quoted([name])} looks like a measurement, with {count:,} distinct values, and each would be a "
            f"class. {fix} If its values are codes, mark it as discrete."
        )
    levels = Levels.of(builder.spellings(name), column.match_case) if count <= 10 * MAX_CLASSES else None
    if levels is None or len(levels.names) > MAX_CLASSES:
        raise ODMGMError(
            f"{quoted([name])} has {count:,} distinct values, more than the limit of "
            f"{MAX_CLASSES} classes. {fix}"
        )
    if count == size > 5:
        raise ODMGMError(f"{quoted([name])} differs in every row, so each row would be a class. {fix}")
    if unlabelled := len(values) - size:
        builder.warnings.append(
            f"{quoted([name])} is empty in {counted(unlabelled, 'row')}. Rows without a class are tested as "
            "cases, and are part of no reference."
        )
    return builder.categories(name, levels)


def _are_codes(values: pd.Series, marks: tuple[str, str]) -> bool:
    """Whether the numbers count classes from 0 or 1, or are few and each the label of many rows."""
    numbers = to_numbers(values, *marks)
    distinct = np.unique(numbers[np.isfinite(numbers)])
    counting = distinct[0] in (0, 1) and (distinct == distinct.round()).all()
    counting = counting and distinct[-1] < 1.2 * len(distinct)
    return bool((counting or len(distinct) <= 10) and values.count() >= 5 * len(distinct))


def _gives_away(values: pd.Categorical | np.ndarray, labels: pd.Categorical) -> bool:
    """Whether the column alone predicts the class of nearly every row that the commonest class does not."""
    known = (labels.codes >= 0) & ~pd.isna(values)
    step = 1 + int(known.sum()) // 20_000
    classes = labels.codes[known][::step].astype(np.intp)
    size, count = len(classes), len(labels.categories)
    if size < 20 or not (errors := size - np.bincount(classes).max()) >= 5:
        return False
    if isinstance(values, pd.Categorical):
        codes = values.codes[known][::step].astype(np.intp)
        counts = np.bincount(codes * count + classes, minlength=len(values.categories) * count)
        counts = counts.reshape(-1, count)
        # A level of one row predicts its own class for nothing.
        misses = size - counts.max(axis=1).sum() + (counts.sum(axis=1) == 1).sum()
        return bool(misses <= 0.02 * errors)
    ranges = pd.Series(values[known][::step]).groupby(classes).agg(["min", "max"]).sort_values("min")
    return bool((ranges["max"].to_numpy()[:-1] < ranges["min"].to_numpy()[1:]).all())


def match_cases(table: Table, reference: Dataset) -> Dataset:
    """The table's rows as cases, with the reference's columns, types and levels.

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
    source = pd.DataFrame({ours: table.frame[theirs] for ours, theirs in pairs.items()})
    builder = _Builder(source, table.marks, reference.id_column if reference.id_column in pairs else None)
    builder.warnings += table.warnings
    builder.notes.append(f"{counted(len(source), 'case')}.")
    if changed := [f"{quoted([b])} as {quoted([a])}" for a, b in pairs.items() if a != b]:
        builder.notes.append(f"Matched columns despite their spelling: read {listing(changed)}.")
    if absent:
        builder.warnings.append(f"The cases lack {quoted(absent)}, and are tested on their other columns.")
    if extra := [name for name in present if name not in pairs.values()]:
        builder.warnings.append(f"Left out {quoted(extra)}, which the reference does not have.")
    return _as_cases(builder, reference, extra)


def typed_case(values: Mapping[str, object], reference: Dataset) -> Dataset:
    """One case from its values by column. None, a blank or a column left out is a gap."""
    for name in values:
        require(name, list(reference.frame), "The reference", "modelled column")
    cells = {name: None if str(value).strip() == "" else value for name, value in values.items()}
    source = pd.DataFrame({name: pd.Series([cell], dtype=object) for name, cell in cells.items()}, index=[0])
    return _as_cases(_Builder(source, (".", ""), None), reference, [])


def _as_cases(builder: _Builder, reference: Dataset, unused: Sequence[str]) -> Dataset:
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
    class_column, id_column = (
        name if name in builder.source else None for name in (reference.class_column, reference.id_column)
    )
    labels = builder.no_labels() if class_column is None else matched(class_column, "class")
    return builder.finish(labels, class_column, id_column, unused)
