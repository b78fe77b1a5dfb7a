"""Undo and redo."""

from dataclasses import dataclass
from typing import Generic, TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class History(Generic[T]):
    """A value with those before it, and those that were undone.

    >>> History(1).then(2).undone().redone().present
    2
    """

    present: T
    past: tuple[T, ...] = ()
    future: tuple[T, ...] = ()

    def then(self, value: T) -> "History[T]":
        return self if value == self.present else History(value, (*self.past, self.present))

    def undone(self) -> "History[T]":
        return History(self.past[-1], self.past[:-1], (self.present, *self.future)) if self.past else self

    def redone(self) -> "History[T]":
        return History(self.future[0], (*self.past, self.present), self.future[1:]) if self.future else self
