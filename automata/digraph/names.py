"""The names of a digraph's nodes, spelt out only on request."""

import re
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from automata.digraph.arrays import Ints


class Names(ABC):
    """A numbered collection of node names."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def __getitem__(self, node: int) -> str: ...

    @abstractmethod
    def take(self, nodes: Ints) -> "Names":
        """The names of these nodes, in this order."""

    @abstractmethod
    def find(self, name: Hashable) -> int | None:
        """The number of the node with this name."""

    @abstractmethod
    def longest(self) -> int:
        """About how many characters the longest name has."""

    def __iter__(self) -> Iterator[str]:
        return map(self.__getitem__, range(len(self)))


class ListedNames(Names):
    """Names from a file, or the node objects of a user's own graph."""

    def __init__(self, nodes: Sequence[Hashable], texts: Sequence[str] | None = None) -> None:
        self._nodes = nodes
        self._texts = [str(node) for node in nodes] if texts is None else texts

    def __len__(self) -> int:
        return len(self._nodes)

    def __getitem__(self, node: int) -> str:
        return self._texts[node]

    def take(self, nodes: Ints) -> Names:
        chosen = nodes.tolist()
        return ListedNames([self._nodes[node] for node in chosen], [self._texts[node] for node in chosen])

    @cached_property
    def _numbers(self) -> dict[Hashable, int]:
        return {name: node for names in (self._texts, self._nodes) for node, name in enumerate(names)}

    def find(self, name: Hashable) -> int | None:
        return self._numbers.get(name)

    def longest(self) -> int:
        return max(map(len, self._texts))


class SlotNames(Names):
    """Names held as bit patterns: integers up to 64 bits, and little-endian bytes beyond.

    Bit i is slot i, counted from the start of the first cell that is not full. So the trailing ones
    are the name's bars, and one pattern holds all that a node is.
    """

    def __init__(self, patterns: NDArray[np.uint64] | NDArray[np.object_]) -> None:
        self._patterns = patterns

    def __len__(self) -> int:
        return len(self._patterns)

    def __getitem__(self, node: int) -> str:
        pattern = self._patterns[node]
        value = int.from_bytes(pattern, "little") if isinstance(pattern, bytes) else int(pattern)
        slots = f"{value:b}"[::-1]
        rest = slots.lstrip("1")
        return "~" * (len(slots) - len(rest)) + (rest or "0")

    def take(self, nodes: Ints) -> Names:
        return SlotNames(self._patterns[nodes])

    @cached_property
    def _wide_numbers(self) -> dict[bytes, int]:
        return dict(zip(self._patterns.tolist(), range(len(self)), strict=True))

    def find(self, name: Hashable) -> int | None:
        if not re.fullmatch("~*0([01]*1)?", str(name)):
            return None
        value = int(str(name).replace("~", "1")[::-1], 2)
        if self._patterns.dtype == object:
            return self._wide_numbers.get(pattern_bytes(value))
        if value >= 1 << 64:
            return None
        found = np.flatnonzero(self._patterns == np.uint64(value))
        return int(found[0]) if len(found) else None

    def longest(self) -> int:
        if self._patterns.dtype == object:
            return 8 * max(map(len, self._patterns)) + 1
        return int(self._patterns.max()).bit_length() + 1


def pattern_bytes(value: int) -> bytes:
    """A wide pattern as a dictionary key. Python hashes integers modulo 2^61 − 1, where sparse ones collide."""
    return value.to_bytes((value.bit_length() + 7) >> 3, "little")
