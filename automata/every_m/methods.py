"""The methods by which a relation is proved for every m. `check_relation` tries those in `METHODS` in turn.

A method answers for the m from its certificate's threshold on. The caller checks each value before that by itself.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from automata.every_m.certificates.goal import Goal, Proportion
from automata.every_m.certificates.json_form import Data, Fields, certificate_data, read_isomorphism
from automata.every_m.certificates.walk_systems import closed_forms_data, read_both_forms
from automata.every_m.checker.closed_forms import comparison_obligations
from automata.every_m.checker.same_sides import Evident, free_of_m_obligations, same_sides_obligations, sameness
from automata.every_m.checker.smt import Script
from automata.every_m.checker.whole_table import relation_obligations
from automata.every_m.prose.closed_form_proof import comparison_blocks
from automata.every_m.prose.table_proof import isomorphism_blocks
from automata.every_m.search.attempts import search_isomorphism
from automata.every_m.search.solving import search_both_forms
from automata.support.clock import Clock
from automata.support.document import Block, prose
from automata.support.errors import InputError
from automata.support.integers import brief
from automata.support.limits import Limits


class HasThreshold(Protocol):
    @property
    def threshold(self) -> int: ...


C = TypeVar("C", bound=HasThreshold)


@dataclass(frozen=True)
class Method(Generic[C]):
    """One way to prove a goal, whose certificates are frozen dataclasses of the type C. Only ``check`` is trusted."""

    # The field "method" of a saved proof, and the words that come before the reason for a failure.
    name: str
    title: str
    # From the least m that is asked for. It gives the claim, whose first n it may have put right, and the certificate.
    # It gives None if the method has no bearing on such sides, and raises `UndecidedError` or `OutsideError` otherwise.
    search: Callable[[Goal, int, Limits, Clock], tuple[Proportion, C] | None]
    # It raises `CertificateError` for a fault that it can see by itself, and returns what the solver must decide.
    check: Callable[[Goal, C, Limits], Script]
    write: Callable[[C], Data]
    read: Callable[[Fields, Goal], C]
    # The body of the proof, given the letters that stand for the two sides.
    explain: Callable[[Goal, C, tuple[str, str], Limits], Iterable[Block]]
    # Whether a proof also shows that the input makes sense at each m from the threshold on.
    shows_sense: bool = True
    # Whether the explanation is a run of tables that the solver has checked.
    has_tables: bool = True


class Proof(NamedTuple):
    """A certificate, and the method whose checker has accepted it."""

    method: Method[Any]
    certificate: Any


def _search_free_of_m(goal: Goal, least: int, limits: Limits, clock: Clock) -> tuple[Proportion, Evident] | None:
    if all(side.makes_sense(None, limits) for side in goal.sides):
        return goal.claim, Evident(least)
    return None


def _search_same_sides(goal: Goal, least: int, limits: Limits, clock: Clock) -> tuple[Proportion, Evident] | None:
    needs = sameness(goal.left, goal.right, limits)
    if needs is None:
        return None
    thresholds = [math.ceil(-need.constant / need.slope()) for need in needs if need.slope()]
    return goal.claim, Evident(max([least, *thresholds]))


def _write_evident(certificate: Evident) -> Data:
    return {"threshold": certificate.threshold}


def _read_evident(fields: Fields, goal: Goal) -> Evident:
    return Evident(fields.integer("threshold"))


def _explain_free_of_m(goal: Goal, certificate: Evident, symbols: tuple[str, str], limits: Limits) -> Iterator[Block]:
    yield prose("Neither side depends on $m$. Both are proved rational series, and the relation is exact algebra.")


def _explain_same_sides(goal: Goal, certificate: Evident, symbols: tuple[str, str], limits: Limits) -> Iterator[Block]:
    if goal.left.kind == "W" and goal.left != goal.right:
        yield prose("The two sets are the same, or one is $-W$ for the other's $W$ and has the inverse permutations.")
    else:
        yield prose("The two sides have the same tiles, apart from their names and their order.")


FREE_OF_M = Method(
    name="free of m",
    title="As neither side has an m",
    search=_search_free_of_m,
    check=free_of_m_obligations,
    write=_write_evident,
    read=_read_evident,
    explain=_explain_free_of_m,
    has_tables=False,
)
SAME_SIDES = Method(
    name="same sides",
    title="As the sides are the same",
    search=_search_same_sides,
    check=same_sides_obligations,
    write=_write_evident,
    read=_read_evident,
    explain=_explain_same_sides,
    shows_sense=False,
    has_tables=False,
)
ISOMORPHISM = Method(
    name="isomorphism",
    title="By an isomorphism",
    search=search_isomorphism,
    check=relation_obligations,
    write=certificate_data,
    read=read_isomorphism,
    explain=isomorphism_blocks,
)
CLOSED_FORMS = Method(
    name="closed forms",
    title="By closed forms",
    search=search_both_forms,
    check=comparison_obligations,
    write=closed_forms_data,
    read=read_both_forms,
    explain=comparison_blocks,
)

METHODS: tuple[Method[Any], ...] = (FREE_OF_M, SAME_SIDES, ISOMORPHISM, CLOSED_FORMS)


def saved_method(fields: Fields) -> Method[Any]:
    """The method that a saved proof names. One that names none is an isomorphism."""
    name = fields.text("method") if "method" in fields.data else ISOMORPHISM.name
    for method in METHODS:
        if method.name == name:
            return method
    known = ", ".join(f'"{method.name}"' for method in METHODS)
    raise InputError(f'There is no "method" called {brief(repr(name))}. The methods are {known}.')
