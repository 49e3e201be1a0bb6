"""Bounds that turn a hopeless job into a quick refusal."""

from dataclasses import dataclass, field, fields
from typing import Any

from automata.support.errors import LimitError
from automata.support.integers import brief, whole


def _limit(default: int, counts: str) -> Any:
    return field(default=default, metadata={"counts": counts})


@dataclass(frozen=True, kw_only=True)
class Limits:
    """How large a job may be. Each field has a command-line option of the same name.

    >>> Limits(max_nodes=10**7).max_memory
    3000000000
    """

    max_nodes: int = _limit(5_000_000, "nodes in a digraph")
    max_memory: int = _limit(3 * 10**9, "bytes of working memory")
    max_slots: int = _limit(100_000, "slots in a tile or a cell")
    max_tiles: int = _limit(1_000, "tiles in a set")
    max_depth: int = _limit(50, "levels of brackets in the notation")
    max_digits: int = _limit(200_000_000, "digits in an answer")
    max_order: int = _limit(30_000, "as the bound on a recurrence's order")
    max_terms: int = _limit(2_000_000, "as the bound on a polynomial's terms")
    max_picture_nodes: int = _limit(2_000, "nodes in a rendered picture")
    max_candidates: int = _limit(100_000, "candidates in a search")

    def __post_init__(self) -> None:
        for limit in fields(self):
            object.__setattr__(self, limit.name, whole(getattr(self, limit.name), limit.name, 1))


DEFAULT_LIMITS = Limits()
COUNTED = {limit.name: str(limit.metadata["counts"]) for limit in fields(Limits)}


def require(limits: Limits, name: str, amount: float, subject: str) -> None:
    """Refuse ``subject`` if ``amount`` is past the limit called ``name``."""
    limit: int = getattr(limits, name)
    if amount > limit:
        shown = f"{limit:,}" if limit < 10**30 else brief(limit)
        raise LimitError(
            f"{subject} would pass the limit of {shown} {COUNTED[name]}. "
            f"Ask for less, or raise --{name.replace('_', '-')} (in Python, Limits({name}=...))."
        )
