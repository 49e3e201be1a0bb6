"""The obligations of a proof that has other proofs as its steps, and those that any side must meet."""

from collections.abc import Iterable, Iterator

from automata.every_m.certificates.tables import EMPTY_BOARD, Description, View
from automata.every_m.checker.smt import Script, passes
from automata.every_m.checker.steps import NodeTerms, tile_obligations
from automata.every_m.sides import Side
from automata.language.affine import Affine, Condition
from automata.support.clock import Clock
from automata.support.limits import Limits
from automata.tiles.tile_formulas import member_formulas


class JointScript(Script):
    """A script with the scripts of its ``steps``, each under a title. All are decided from one threshold.

    If it has a ``threshold`` of its own, it is written with that one, whatever the script that it is a step of has.
    """

    def __init__(self) -> None:
        super().__init__()
        self.threshold: int | None = None
        self.steps: list[tuple[str, Script]] = []

    def require_at_least_0(self, comment: str, forms: Iterable[Affine]) -> None:
        open_forms = dict.fromkeys(form for form in forms if not form.fixed or form.constant < 0)
        self.demand(comment, "true", passes(tuple(map(Condition, open_forms))))

    def require_sense(self, side: Side, limits: Limits) -> None:
        """From the threshold on, the text of a side makes sense and means what its formulas say."""
        if side.makes_sense(None, limits):
            return
        if side.kind == "parts":
            progressions, needs = member_formulas("parts", side.text, limits)
            lengths = [end - 1 for progression in progressions for end in (progression.first, progression.last)]
            self.require_at_least_0("No range of parts is empty, and each part is at least 1.", needs + lengths)
            return
        formulas = side.formulas(limits)
        no_steps = Description(side, (EMPTY_BOARD,), {tile.name: () for tile in formulas.tiles}, View())
        tile_obligations(NodeTerms(self, "tiles", no_steps, formulas), formulas)

    def decide(self, threshold: int, clock: Clock) -> None:
        super().decide(threshold, clock)
        for _, step in self.steps:
            step.decide(threshold, clock)

    def lines(self, threshold: int) -> Iterator[str]:
        """Each script is a scope of its own, since they use the same names."""
        if self.threshold is not None:
            threshold = self.threshold
        logic, *own = super().lines(threshold)
        yield from (logic, "(push 1)", *own, "(pop 1)")
        for title, step in self.steps:
            _, *lines = step.lines(threshold)
            yield from ("", f"; {' '.join(title.split())}", "(push 1)", *lines, "(pop 1)")
