"""What a method of proving a relation is, and a relation together with its proof, which another proof may rest on."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from automata.every_m.certificates.goal import Goal, Proportion
from automata.every_m.certificates.json_form import Data, Fields, claim_data, side_data
from automata.every_m.checker.smt import Script
from automata.support.clock import Clock
from automata.support.document import Block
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


class InnerProof(NamedTuple):
    """A relation that serves as a step in a longer proof. It holds from its certificate's threshold on."""

    goal: Goal
    method: Method[Any]
    certificate: Any

    def obligations(self, limits: Limits) -> Script:
        """They are to be met from the threshold of the longer proof."""
        return self.method.check(self.goal, self.certificate, limits)

    def data(self) -> Data:
        left, right, claim = self.goal
        head = {"left": side_data(left), "right": side_data(right), "claim": claim_data(claim)}
        return head | {"method": self.method.name} | self.method.write(self.certificate)


def method_called(name: str, methods: Sequence[Method[Any]]) -> Method[Any]:
    for method in methods:
        if method.name == name:
            return method
    known = ", ".join(f'"{method.name}"' for method in methods)
    raise InputError(f'There is no "method" called {brief(repr(name))}. The methods are {known}.')


def read_inner_proof(fields: Fields, methods: Sequence[Method[Any]]) -> InnerProof:
    goal = Goal(fields.part("left").side(), fields.part("right").side(), fields.part("claim").claim())
    method = method_called(fields.text("method"), methods)
    return InnerProof(goal, method, method.read(fields, goal))
