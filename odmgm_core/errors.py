"""The error that bad input raises, and the wording that messages share."""

from collections.abc import Iterable, Sequence


class ODMGMError(ValueError):
    """Input that cannot be used. The message is plain text that names the cause and the fix."""


class ODMGMWarning(UserWarning):
    """Input that was used, though not all of it as given."""


def check_choice(what: str, value: object, choices: Sequence[object]) -> None:
    if value not in choices:
        raise ODMGMError(f"{value!r} is no choice for {what}. Choose from {', '.join(map(str, choices))}.")


def listing(items: Iterable[object], most: int = 8) -> str:
    """Join items for a message: "a, b and c", or "a, b and 12 more" past `most`."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str, plural: str = "") -> str:
    """A count with its noun: "1 row", "2,000 rows"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def percent(share: float, digits: int = 3) -> str:
    """A share as a percentage, to at most this many significant digits: "5%", "10.8%"."""
    return f"{float(f'{100 * share:.{digits}g}'):g}%"
