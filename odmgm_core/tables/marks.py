"""Which decimal mark and thousands mark a file uses."""

from collections.abc import Iterable
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from odmgm_core.tables.grid import matches
from odmgm_core.tables.names import quoted
from odmgm_core.tables.numbers import ANY_NUMBER, THOUSANDS, pattern, plain_numbers, shared_unit, without_unit

MARK_NAMES = {".": "point", ",": "comma", " ": "space", "'": "apostrophe"}
_SAMPLE = 1000
_GROUPED = "-?[1-9][0-9]?[0-9]?[{}][0-9][0-9][0-9]"


@dataclass(frozen=True)
class Marks:
    decimal: str
    thousands: str
    warning: str = ""


def detect_marks(
    columns: Iterable[tuple[str, pa.Array]], decimal: str | None, thousands: str | None, separator: str | None
) -> Marks:
    """The marks under which most entries are numbers. A mark that is given is kept."""
    marked = {name: texts for name, column in columns if len(texts := _marked_numbers(column))}
    # On a tie the first wins. Semicolons are the separator of those who write decimal commas.
    plain = [(".", ""), (",", ""), (".", ",")] if separator == ";" else [(".", ""), (".", ","), (",", "")]
    candidates = [
        (point, mark)
        for point, mark in [*plain, (",", "."), *((point, mark) for mark in " '" for point in ".,")]
        if decimal in (None, point) and thousands in (None, mark)
    ]
    scores = {
        marks: sum(int(matches(texts, pattern(*marks)).sum()) for texts in marked.values())
        for marks in candidates
        if thousands or not any(_is_decimal_mark(marks[1], texts) for texts in marked.values())
    }
    best = max(scores, key=scores.__getitem__)
    # One slip of the finger must not settle what a thousand entries mean.
    close = any(marks[0] != best[0] and score >= 0.95 * scores[best] for marks, score in scores.items())
    for name, texts in marked.items() if close else ():
        for mark in ",." if separator == ";" or best[0] == "," else ",":
            if mark in best and len(found := texts.filter(matches(texts, _GROUPED.format(mark)))):
                return Marks(
                    *best,
                    f"Numbers such as {quoted([found[0]])} in {quoted([name])} can be read in two ways. The "
                    f"{MARK_NAMES[mark]} was taken as a {'decimal' if mark == best[0] else 'thousands'} "
                    "mark. If that is wrong, set the decimal mark.",
                )
    if best[0] == "," and not decimal and separator in (",", None):
        # Here a comma is as likely to part a list, such as the alleles 12,14.
        with_comma = [name for name, texts in marked.items() if matches(texts, ".*,.*").any()]
        warning = f"The commas in {quoted(with_comma)} were taken as decimal marks. If they are not, set the "
        return Marks(*best, f"{warning}decimal mark to a point." if with_comma else "")
    return Marks(*best)


def _marked_numbers(column: pa.Array) -> pa.Array:
    """The distinct numbers that have a mark in them, unless the column is mostly something else."""
    if (pc.max(pc.binary_length(column)).as_py() or 0) < 2:
        return column[:0]
    # Plain numbers are all alike, so a sample will do. Among other entries, a rare mark must be found.
    if plain_numbers(column) is not None:
        column = column[:: 1 + len(column) // _SAMPLE]
    texts = pc.unique(column).drop_null()
    texts = without_unit(texts, shared_unit(texts))
    sample = texts[:_SAMPLE]
    if matches(sample, ANY_NUMBER).sum() < len(sample) / 3:
        return texts[:0]
    others = "," + THOUSANDS[" "] + THOUSANDS["'"]
    found = pa.concat_arrays(
        [texts.filter(pc.match_substring_regex(texts, f"[{marks}]"))[:_SAMPLE] for marks in (".", others)]
    )
    return found.filter(matches(found, ANY_NUMBER))


def _is_decimal_mark(mark: str, texts: pa.Array) -> bool:
    """Whether a column shows that the mark parts no thousands there, as 1.02 does for 1.025."""
    if mark not in (".", ","):
        return False
    as_decimal = matches(texts, pattern(mark, ""))
    as_thousands = matches(texts, pattern("," if mark == "." else ".", mark))
    both = (as_decimal & as_thousands).sum()
    return bool(both and (as_decimal & ~as_thousands).sum() > both / 20)
