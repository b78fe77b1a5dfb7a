"""The levels of a discrete column: which spellings are the same level, and what each level is called."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from typing import Self

import numpy as np
import pandas as pd

from odmgm_core.tables.names import tidy_name

_PLAIN_NUMBER = re.compile(r"([+\-−]?)(?=\.?[0-9])0*([0-9]*)(?:\.([0-9]*?)0*)?")
_ZERO_PADDED = re.compile(r"0[0-9]+")
# A space between digits carries meaning: the allele pairs "1 12" and "11 2" differ.
_IDLE_SPACE = re.compile(r"(?<!\d) | (?!\d)")
_FULL_STOP = re.compile(r"(?<=[^\W\d]{2})\.$")
_GENOTYPE = re.compile(r"(?:([a-z])[/|]?\1 ?)+", re.IGNORECASE)


@dataclass(frozen=True)
class Levels:
    """The levels of one column. Spellings that differ only in case, spacing or 3 against 3.0 are one level.

    `merges` maps the name of each level that was spelled in several ways to those spellings.

    >>> levels = Levels.of(pd.Series(["male", "Male ", "female", "male"]))
    >>> levels.encode(pd.Series(["FEMALE", None, "other"]))
    (array([ 0, -1,  2], dtype=int8), ('female', 'male', 'other'))
    """

    names: tuple[str, ...]
    match_case: bool = False
    merges: Mapping[str, tuple[str, ...]] = field(default_factory=dict, compare=False)

    @classmethod
    def of(cls, values: pd.Series, match_case: bool | None = None) -> Self:
        """The levels that occur in `values`. By default, case counts only where it plainly has meaning."""
        codes, spellings = distinct_texts(values)
        if match_case is None:
            match_case = _case_has_meaning(spellings)
        groups = _grouped(spellings, codes, match_case).values()
        named = {_name(group): group for group in groups}
        names = tuple(sorted(named, key=_natural))
        return cls(names, match_case, {n: tuple(sorted(named[n])) for n in names if len(named[n]) > 1})

    def encode(self, values: pd.Series) -> tuple[np.ndarray, tuple[str, ...]]:
        """A code per value, -1 for a gap, and the names they index: `names`, then any unknown levels."""
        codes, spellings = distinct_texts(values)
        keys = [_key(spelling, self.match_case) for spelling in spellings]
        positions = {"": -1} | {_key(name, self.match_case): i for i, name in enumerate(self.names)}
        for pairs in ((("true", "1"), ("false", "0")), (("1", "true"), ("0", "false"))):
            # Where the levels are just true and false, 1 and 0 mean the same, and the other way round.
            if set(positions) <= {"", *(ours for ours, _ in pairs)}:
                positions |= {theirs: positions[ours] for ours, theirs in pairs if ours in positions}
        names = self.names
        if not all(key in positions for key in keys):
            groups = _grouped(spellings, codes, self.match_case)
            new = {_name(group): key for key, group in groups.items() if key not in positions}
            for position, name in enumerate(ordered := sorted(new, key=_natural), len(names)):
                positions[new[name]] = position
            names += tuple(ordered)
        recoded = np.array([*(positions[key] for key in keys), -1], np.min_scalar_type(-len(names) - 1))
        return recoded.take(codes), names


def distinct_texts(values: pd.Series) -> tuple[np.ndarray, list[str]]:
    """The distinct values as text, and each row's position among them: -1 for a gap."""
    if values.dtype == int and len(values):
        # Small codes are counted, which is several times faster than hashing them.
        numbers = values.to_numpy()
        if numbers.min() >= 0 and numbers.max() < 1000:
            occurs = np.bincount(numbers) > 0
            codes = numbers if occurs.all() else (np.cumsum(occurs) - 1)[numbers]
            return codes, list(map(str, np.flatnonzero(occurs).tolist()))
    if values.dtype == object and pd.api.types.infer_dtype(values) != "string":
        # Hashing would take True for 1, and fails on lists.
        values = values.map(as_text, na_action="ignore")
    codes, distinct = pd.factorize(values.to_numpy() if values.dtype in (int, float, bool) else values.array)
    if isinstance(values.dtype, pd.StringDtype):
        return codes, distinct.tolist()
    return codes, [as_text(value) for value in distinct]


def as_text(value: object) -> str:
    """A value as a person would write it: 3.0 is "3", and 0.1 + 0.2 is "0.3"."""
    if not isinstance(value, float | np.floating) or not np.isfinite(value):
        return str(value)
    if value.is_integer():
        return str(int(value))
    return format(Decimal(f"{value:.15g}" if isinstance(value, float) else str(value)), "f")


def _grouped(spellings: list[str], codes: np.ndarray, match_case: bool) -> dict[str, Counter[str]]:
    """Each level's spellings with their counts, which are taken only if there is a choice to make."""
    keys = [_key(spelling, match_case) for spelling in spellings]
    counts = [1] * len(keys) if len(set(keys)) == len(keys) else np.bincount(codes[codes >= 0]).tolist()
    groups: dict[str, Counter[str]] = defaultdict(Counter)
    for key, spelling, count in zip(keys, spellings, counts, strict=True):
        if key:
            groups[key][spelling] += count
    return groups


def _name(spellings: Counter[str]) -> str:
    """The commonest spelling, tidied."""
    name = tidy_name(min(spellings, key=lambda spelling: (-spellings[spelling], tidy_name(spelling))))
    return name if _ZERO_PADDED.fullmatch(name) else _number(name) or name


def _number(text: str) -> str | None:
    """The shortest way to write a plain number, digit for digit so that long codes stay apart."""
    if not (match := _PLAIN_NUMBER.fullmatch(text)):
        return None
    sign, whole, fraction = match.groups()
    digits = (whole or "0") + (f".{fraction}" if fraction else "")
    return f"-{digits}" if sign in ("-", "−") and digits != "0" else digits


@lru_cache(maxsize=4096)
def _key(spelling: str, match_case: bool) -> str:
    """What all spellings of a level share. It is empty for a blank."""
    text = _FULL_STOP.sub("", _IDLE_SPACE.sub("", tidy_name(spelling)))
    return _number(text) or (text if match_case else text.casefold())


def _natural(name: str) -> tuple[object, ...]:
    """Numbers by value, then text with "stage 2" before "stage 10"."""
    if number := _number(name):
        return (0, float(number), name)
    parts = re.split(r"([0-9]+)", name.casefold())
    return (1, [float(part) if i % 2 else part for i, part in enumerate(parts)], name)


def _case_has_meaning(spellings: Iterable[str]) -> bool:
    """True for genotypes (AA, Aa, aa) and for haplotypes (DCe, DcE), but not for Male, male and MALE."""
    words = {_key(spelling, True) for spelling in spellings} - {""}
    if words and all(_GENOTYPE.fullmatch(word) for word in words):
        return True
    clashes = defaultdict(list)
    for spelling in {tidy_name(spelling) for spelling in spellings}:
        clashes[spelling.casefold()].append(spelling)
    for clash in (clash for clash in clashes.values() if len(clash) > 1):
        mixed = [word for word in clash if word not in (word.lower(), word.upper())]
        odd = [word for word in mixed if " " not in word and word not in (word.title(), word.capitalize())]
        heterozygous = any(pair[0].swapcase() == pair[1] for word in odd for pair in re.findall("..", word))
        if len(odd) > 1 or heterozygous or any(_GENOTYPE.fullmatch(word) for word in mixed):
            return True
    return False
