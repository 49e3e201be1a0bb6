"""The names of a digraph's nodes, spelt out only on request.

A node of a metatile digraph is a *pattern*: an integer whose bit i tells whether slot i is filled, counted from the
start of the first cell that is not full. Its *name* is the paper's: a bar ``~`` for each filled slot before the first
empty one, and then the slots from that one to the last filled one. So ``0`` is the empty board, ``~0`` has only a left
slot filled, and ``~01`` has the left slots of two cells filled.

>>> names = SlotNames(np.array([0b0, 0b1, 0b101], np.uint64))
>>> list(names), names.find("~01")
(['0', '~0', '~01'], 2)
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from itertools import compress, count

import numpy as np
from numpy.typing import NDArray

from automata.digraph.arrays import Ints

NODE_NAME = re.compile("~*0([01]*1)?")
# One digit of a Python integer, so that division by it is quick. The powers of 2 do not soon repeat modulo it.
PRIME = 1_000_000_007
_SCANS = 4


def first_gap(pattern: int) -> int:
    """The first empty slot of a pattern.

    >>> first_gap(0b1011)
    2
    """
    return (pattern ^ (pattern + 1)).bit_length() - 1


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
    """Names from a file, or the node objects of a user's own graph.

    A node's text is ``str(node)`` unless ``texts`` gives another. A name is sought among the objects
    first, so that the number 1 and the string "1" can be two nodes.
    """

    def __init__(self, nodes: Sequence[Hashable], texts: Sequence[str] | None = None) -> None:
        self._nodes, self._texts = nodes, texts
        self._searches = 0

    def __len__(self) -> int:
        return len(self._nodes)

    def __getitem__(self, node: int) -> str:
        return str(self._nodes[node]) if self._texts is None else self._texts[node]

    def __iter__(self) -> Iterator[str]:
        return map(str, self._nodes) if self._texts is None else iter(self._texts)

    def take(self, nodes: Ints) -> Names:
        chosen = nodes.tolist()
        texts = None if self._texts is None else list(map(self._texts.__getitem__, chosen))
        return ListedNames(list(map(self._nodes.__getitem__, chosen)), texts)

    @cached_property
    def _by_object(self) -> dict[Hashable, int]:
        return dict(zip(self._nodes, range(len(self)), strict=True))

    @cached_property
    def _by_text(self) -> dict[str, int]:
        return dict(zip(self, range(len(self)), strict=True))

    def find(self, name: Hashable) -> int | None:
        # Most digraphs are asked only for their ends, and a few scans cost less than an index.
        self._searches += 1
        if self._searches > _SCANS:
            found = self._by_object.get(name)
            return self._by_text.get(name) if found is None and isinstance(name, str) else found
        wanted = {name}.__contains__
        found = next(compress(count(), map(wanted, self._nodes)), None)
        if found is None and isinstance(name, str):
            found = next(compress(count(), map(wanted, self)), None)
        return found

    def longest(self) -> int:
        return max(map(len, self))


class Packed:
    """Wide patterns as a compiled search leaves them: number i is limbs[first[i] : end[i]], lowest 32 bits first."""

    def __init__(self, limbs: NDArray[np.uint32], first: Ints, end: Ints) -> None:
        self._limbs, self._first, self._end = limbs, first, end

    def __len__(self) -> int:
        return len(self._first)

    def __getitem__(self, node: int) -> int:
        return int.from_bytes(self._limbs[self._first[node] : self._end[node]].astype("<u4").tobytes(), "little")

    def take(self, nodes: Ints) -> "Packed":
        return Packed(self._limbs, self._first[nodes], self._end[nodes])

    def max(self) -> int:
        """One of the patterns that span the most slots."""
        sizes = self._end - self._first
        longest = np.flatnonzero(sizes == sizes.max())
        return self[longest[self._limbs[self._end[longest] - 1].argmax()]]


class SlotNames(Names):
    """Names held as bit patterns: machine words up to 64 bits, and Python's integers or limbs beyond.

    A wide search also gives each pattern modulo `PRIME`, which saves reading them all when one is sought.
    """

    def __init__(self, patterns: Ints | Packed, residues: Ints | None = None) -> None:
        self._patterns, self._residues = patterns, residues

    def __len__(self) -> int:
        return len(self._patterns)

    def __getitem__(self, node: int) -> str:
        slots = f"{int(self._patterns[node]):b}"[::-1]
        rest = slots.lstrip("1")
        return "~" * (len(slots) - len(rest)) + (rest or "0")

    def take(self, nodes: Ints) -> "SlotNames":
        return SlotNames(self._patterns.take(nodes), None if self._residues is None else self._residues[nodes])

    @cached_property
    def _index(self) -> Ints:
        """For each node, its residue times 2^32 plus its number, in ascending order."""
        residues = np.asarray(self._patterns) % PRIME if self._residues is None else self._residues
        return np.sort(residues.astype(np.int64) << 32 | np.arange(len(self)))

    def find(self, name: Hashable) -> int | None:
        if not NODE_NAME.fullmatch(str(name)):
            return None
        value = int(str(name).replace("~", "1")[::-1], 2)
        least = value % PRIME << 32
        first, end = self._index.searchsorted((least, least + (1 << 32)))
        nodes = (self._index[first:end] - least).tolist()
        return next((node for node in nodes if int(self._patterns[node]) == value), None)

    def longest(self) -> int:
        return int(self._patterns.max()).bit_length() + 1
