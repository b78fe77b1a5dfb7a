"""SPSS, Stata and Parquet files, whose columns come with names and types."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from odmgm_core.errors import ODMGMError
from odmgm_core.tables import limits
from odmgm_core.tables.grid import trimmed
from odmgm_core.tables.isolation import unpack
from odmgm_core.tables.levels import as_text
from odmgm_core.tables.names import ROW_NAME, quoted

_MOST_UNLABELLED = 10


@dataclass(frozen=True, eq=False)
class RawColumn:
    """Numbers as float64, or trimmed text. `categorical` says that the file calls them categories."""

    name: str
    values: pa.Array
    categorical: bool = False
    labels: Mapping[object, str] | None = None


def read_labelled(content: bytes, kind: str, encoding: str | None, what: str) -> list[RawColumn]:
    """The columns of an SPSS or Stata file. Values that the file declares missing are gaps."""
    # One byte may hold a number, and a zipped SPSS file many.
    size = len(content) * (20 if content.startswith(b"$FL3") else 2)
    shape, columns, labels, types = unpack("labelled", (content, kind, encoding), size, what)
    limits.check_shape(shape[0], shape[1], what)
    raw = []
    for name, values in columns.items():
        try:
            array = pa.array(values, pa.float32() if types.get(name) == "float" else None, from_pandas=True)
        except (pa.ArrowException, ValueError, OverflowError) as error:
            raise limits.damaged(what) from error
        raw.append(RawColumn(name or "", _plain(array), labels=labels.get(name)))
    return raw


def apply_labels(name: str, values: pd.Series, labels: Mapping[object, str]) -> tuple[pd.Series, str]:
    """The values under their labels, and a warning if labelled values were kept as numbers."""
    present = values.dropna().unique().tolist()
    names = {as_text(value).strip(): label.strip() for value, label in labels.items() if label.strip()}
    named = {value: names[as_text(value)] for value in present if as_text(value) in names}
    unlabelled = [value for value in present if value not in named]
    measured = values.dtype.kind == "f" and len(unlabelled) > _MOST_UNLABELLED
    warning = ""
    if measured:
        # On a scale, a label such as 100 = "worst" marks a true value; one far out is a code for a gap.
        low, high = min(unlabelled), max(unlabelled)
        reach = (high - low) / 10
        kept = [v for v in named if (low - reach if v >= 0 or low < 0 else 0) <= v <= high + reach]
        if shown := [f"{as_text(value)} = {named.pop(value)}" for value in kept]:
            warning = (
                f"Labelled values of {quoted([name])} were kept as numbers: {quoted(shown)}. "
                "If one stands for a gap, add it to the missing markers."
            )
    if not named:
        return values, warning
    uses = Counter(label.casefold() for label in [*named.values(), *map(as_text, unlabelled)])
    texts = {value: as_text(value) for value in present} | {
        value: label if uses[label.casefold()] == 1 else f"{label} ({as_text(value)})"
        for value, label in named.items()
    }
    return values.map(texts).astype("str" if measured else "category"), warning


def read_parquet(content: bytes, what: str) -> list[RawColumn]:
    """The columns of a Parquet file. A pandas index that was saved with it is a column like any other."""
    try:
        file = pq.ParquetFile(pa.BufferReader(content))
        about, schema = file.metadata, file.schema_arrow
        groups = [about.row_group(i) for i in range(about.num_row_groups)]
        limits.check_shape(max(about.num_rows, sum(g.num_rows for g in groups)), about.num_columns, what)
        limits.check_unpacked(sum(group.total_byte_size for group in groups), what)
        if nested := [field.name for field in schema if pa.types.is_nested(field.type)]:
            raise ODMGMError(f"{what} has lists or records in {quoted(nested)}. Save it without them.")
        # Read as dictionaries, so that text repeated a million times is measured before it is spelled out.
        table = pq.ParquetFile(pa.BufferReader(content), read_dictionary=schema.names).read(use_threads=False)
        table.validate(full=True)
        limits.check_unpacked(
            sum(_text_size(part) for column in table.columns for part in column.chunks), what
        )
        return [
            RawColumn(
                ROW_NAME if field.name == "__index_level_0__" else field.name,
                _plain(column.combine_chunks()),
                pa.types.is_dictionary(field.type),
            )
            for field, column in zip(schema, table.columns, strict=True)
        ]
    except ODMGMError:
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        raise limits.damaged(what) from error


def _text_size(values: pa.Array) -> int:
    if not pa.types.is_dictionary(values.type):
        return 0
    return pc.sum(pc.binary_length(values.dictionary).take(values.indices)).as_py() or 0


def _plain(values: pa.Array) -> pa.Array:
    """Any Arrow column as float64 or as text."""
    if pa.types.is_dictionary(values.type):
        values = values.dictionary_decode()
    kind = values.type
    if pa.types.is_float64(kind):
        return values
    if pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        # By way of text, the single-precision 39.1 stays 39.1 and does not become 39.099998.
        return values.cast(pa.string()).cast(pa.float64())
    if pa.types.is_integer(kind):
        numbers = values.cast(pa.float64(), safe=False)
        if not (np.abs(numbers.to_numpy(zero_copy_only=False)) >= 2**53).any():
            return numbers
    try:
        return trimmed(values.cast(pa.string()))
    except pa.ArrowInvalid:  # bytes that are no text, such as a UUID
        return pa.array([None if value is None else str(value) for value in values.to_pylist()], pa.string())
