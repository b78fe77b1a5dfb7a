"""A store of bounded size that forgets what was used longest ago."""

import threading
from collections import OrderedDict
from collections.abc import Hashable
from typing import Any


class Memo:
    """Safe to share between threads. The newest entry stays, even if it alone is over the budget."""

    def __init__(self, budget: float = 2**30) -> None:
        self._budget, self._total = budget, 0.0
        self._entries: OrderedDict[Hashable, tuple[Any, float]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Any:
        """The value, or None."""
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def put(self, key: Hashable, value: Any, size: float) -> None:
        """`size` is a rough count of the bytes that the value holds."""
        with self._lock:
            self._total += size - self._entries.pop(key, (None, 0))[1]
            self._entries[key] = value, size
            while self._total > self._budget and len(self._entries) > 1:
                self._total -= self._entries.popitem(last=False)[1][1]
