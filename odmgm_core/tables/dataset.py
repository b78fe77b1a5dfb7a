"""A table made ready for the model: typed columns, IDs and class labels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from odmgm_core.errors import counted, listing
from odmgm_core.tables.levels import Levels, as_text, distinct_texts
from odmgm_core.tables.names import quoted
from odmgm_core.tables.numbers import to_numbers

_ENTRY_COLUMNS = ["row", "column", "entry", "became"]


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


class Builder:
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
