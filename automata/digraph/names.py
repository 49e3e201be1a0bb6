"""The names of a digraph's nodes, spelt out only on request."""

import re
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from automata.digraph.arrays import Ints

NODE_NAME = re.compile("~*0([01]*1)?")
# One digit of a Python integer, so that division by it is quick. The powers of 2 do not soon repeat modulo it.
PRIME = 1_000_000_007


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
    """Names held as bit patterns: machine words up to 64 bits, and Python's integers beyond.

    Bit i is slot i, counted from the start of the first cell that is not full. So the trailing ones
    are the name's bars, and one pattern holds all that a node is.
    """

    def __init__(self, patterns: NDArray[np.uint64] | NDArray[np.object_]) -> None:
        self._patterns = patterns

    def __len__(self) -> int:
        return len(self._patterns)

    def __getitem__(self, node: int) -> str:
        slots = f"{int(self._patterns[node]):b}"[::-1]
        rest = slots.lstrip("1")
        return "~" * (len(slots) - len(rest)) + (rest or "0")

    def take(self, nodes: Ints) -> Names:
        return SlotNames(self._patterns[nodes])

    @cached_property
    def _index(self) -> tuple[Ints, Ints]:
        """The nodes in the order of their residues, and those residues."""
        residues = (self._patterns % PRIME).astype(np.int64)
        order = np.argsort(residues)
        return order, residues[order]

    def find(self, name: Hashable) -> int | None:
        if not NODE_NAME.fullmatch(str(name)):
            return None
        value = int(str(name).replace("~", "1")[::-1], 2)
        order, residues = self._index
        first, end = np.searchsorted(residues, (value % PRIME, value % PRIME + 1))
        return next((node for node in order[first:end].tolist() if int(self._patterns[node]) == value), None)

    def longest(self) -> int:
        return int(self._patterns.max()).bit_length() + 1
