"""The methods by which a relation is proved for every m. `check_relation` tries those in `METHODS` in turn.

A method answers for the m from its certificate's threshold on. The caller checks each value before that by itself.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

from automata.every_m.certificates.goal import Goal, Proportion
from automata.every_m.certificates.json_form import Data, Fields, certificate_data, read_isomorphism
from automata.every_m.certificates.method import Method, method_called
from automata.every_m.certificates.walk_systems import closed_forms_data, read_both_forms
from automata.every_m.checker.closed_forms import comparison_obligations
from automata.every_m.checker.lane_matching import lane_obligations, matched_lanes_data, read_matched_lanes
from automata.every_m.checker.same_sides import Evident, free_of_m_obligations, same_sides_obligations, sameness
from automata.every_m.checker.whole_table import relation_obligations
from automata.every_m.m_values import crossing
from automata.every_m.prose.closed_form_proof import comparison_blocks
from automata.every_m.prose.lane_proof import lane_blocks
from automata.every_m.prose.table_proof import isomorphism_blocks
from automata.every_m.search.attempts import search_isomorphism
from automata.every_m.search.lane_search import search_lanes
from automata.every_m.search.solving import search_both_forms
from automata.support.clock import Clock
from automata.support.document import Block, prose
from automata.support.limits import Limits


def _search_free_of_m(goal: Goal, least: int, limits: Limits, clock: Clock) -> tuple[Proportion, Evident] | None:
    if all(side.makes_sense(None, limits) for side in goal.sides):
        return goal.claim, Evident(least)
    return None


def _search_same_sides(goal: Goal, least: int, limits: Limits, clock: Clock) -> tuple[Proportion, Evident] | None:
    needs = sameness(goal.left, goal.right, limits)
    if needs is None:
        return None
    return goal.claim, Evident(max([least, *map(crossing, needs)]))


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

# Those that may relate two lanes, or two sequences in an identity.
DIRECT_METHODS: tuple[Method[Any], ...] = (FREE_OF_M, SAME_SIDES, ISOMORPHISM, CLOSED_FORMS)
LANES = Method(
    name="lanes",
    title="By lanes",
    search=partial(search_lanes, DIRECT_METHODS),
    check=lane_obligations,
    write=matched_lanes_data,
    read=partial(read_matched_lanes, DIRECT_METHODS),
    explain=lane_blocks,
    has_tables=False,
)

METHODS: tuple[Method[Any], ...] = (FREE_OF_M, SAME_SIDES, LANES, ISOMORPHISM, CLOSED_FORMS)


def saved_method(fields: Fields) -> Method[Any]:
    """The method that a saved proof names. One that names none is an isomorphism."""
    return method_called(fields.text("method") if "method" in fields.data else ISOMORPHISM.name, METHODS)
