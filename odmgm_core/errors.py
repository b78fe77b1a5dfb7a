"""The error that bad input raises, and the wording that messages share."""

from collections.abc import Iterable


class ODMGMError(ValueError):
    """Input that cannot be used. The message is plain text that names the cause and the fix."""


def listing(items: Iterable[object], most: int = 8) -> str:
    """Join items for a message: "a, b and c", or "a, b and 12 more" past `most`."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str, plural: str = "") -> str:
    """A count with its noun: "1 row", "2,000 rows"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
