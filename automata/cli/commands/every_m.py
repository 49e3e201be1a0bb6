"""The parts of ``check``, ``build`` and ``gf`` that work for every m."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, cast

import click

from automata.cli import destinations, options
from automata.cli.job import Job
from automata.support.files import content_lines, read_text, require_writable
from automata.support.notes import Note, warn
from automata.support.verdict import UNDECIDED, Status

if TYPE_CHECKING:
    from automata.every_m.closed_form import ClosedForm
    from automata.every_m.sides import Side
    from automata.every_m.verdict_in_m import VerdictInM
    from automata.series.printing import Style
    from automata.tiles.tileset import Kind

SIDES: dict[str, "Kind"] = {
    "tiles": "tiles",
    "tiles_file": "tiles",
    "parts": "parts",
    "displacements": "W",
    "differences": "Q",
}


def is_endless(m: str | None) -> bool:
    """Whether the text of --m asks for every m, as ``all`` and ``3..`` do."""
    return m is not None and m.strip().lower().endswith(("all", "..", "…", "inf", "oo", "∞"))


def refuse_timeout() -> None:
    if options.given("timeout"):
        raise click.UsageError("--timeout bounds the search for every m. Add --m all, or leave it out.")


def _side(way: str, text: str, job: Job, of: Any = "tilings", slots: int | None = None) -> "Side":
    from automata.every_m.sides import Side

    if way == "tiles_file":
        text = "\n".join(line for _, line in content_lines(read_text(text, job.limits)))
    return Side(text, SIDES[way], of, slots if SIDES[way] == "tiles" else None)


def two_sides(settings: dict[str, Any], job: Job) -> list["Side"]:
    """Tiles come first, then W, then Q; but with --parts the sides are in the order in which they were typed.

    One --of is for the first side, and one --slots for all the tiles.
    """
    # Click fills the settings in the order of the command line.
    ways = [way for way in settings if way in SIDES] if settings["parts"] else list(SIDES)
    texts = [(way, text) for way in ways for text in settings[way]]
    if len(texts) != 2:
        raise click.UsageError(f"A relation has two sides, not {len(texts)}. Give two, as in --tiles h,C --W -2,-1,m.")
    tiled = sum(SIDES[way] == "tiles" for way, _ in texts)
    if len(settings["of"]) > 2 or len(settings["slots"]) > tiled:
        raise click.UsageError("--of goes once with each side, and --slots once with each --tiles. Give fewer.")
    objects = list(settings["of"])
    slots = list(settings["slots"])
    sides = []
    for way, text in texts:
        of = objects.pop(0) if objects else "tilings"
        sides.append(_side(way, text, job, of, slots[0] if slots else None))
        if len(slots) > 1:
            del slots[0]
    return sides


def require_proof_files(out: Sequence[str], endless: bool = True) -> None:
    """Refuse before the work a file that cannot be written. Only a proof for every m has obligations for a solver."""
    from automata.every_m.verdict_in_m import PROOF_KINDS, kinds_of

    kinds_of(out, PROOF_KINDS if endless else [".tex"])
    require_writable(*out)


def _written(results: Sequence["VerdictInM"], out: Sequence[str]) -> list[str]:
    """Write the files of a proof, if there is one, and return the lines that say so."""
    if not out or not all(results):
        return []
    if len(results) > 1:
        raise click.UsageError("--out writes one proof, and this file has several. Leave it out.")
    results[0].save(*out)
    return [f"Wrote {path}" for path in out]


def proof_lines(results: Sequence["VerdictInM"], out: Sequence[str]) -> list[str]:
    """What is printed of some results, once the files of a proof are written."""
    return ["\n\n".join(result.to_text() for result in results), *_written(results, out)]


def _one_side(settings: dict[str, Any], job: Job, *refused: str) -> "Side":
    """The side of a command that has one. The options that need a value of m are refused, with these."""
    way = options.one_of(*SIDES, "graph")
    boards = ("graph", "rows", "ring", "wrap", "weight", "length", "undirected", "matrix", "edge_list")
    for name in options.given(*boards, "source", "target", "from_any", "to_any", "closed", *refused):
        raise click.UsageError(f"{options.flag_of(name)} needs one value of m. Give one, or leave the option out.")
    for name in ("parts", "displacements", "differences"):
        options.apart(name, "slots")
    options.needs("starts_with", "interior")
    options.needs("ends_with", "interior")
    return _side(way, settings[way], job, settings.get("of", "tilings"), settings["slots"])


def build(settings: dict[str, Any], dot: str | None, out: Sequence[str], as_json: bool) -> Status:
    """``automata build --m all``: print the proved table, write the files, and return the status."""
    from automata.every_m.digraph_family import WRITTEN, build_family, family_files
    from automata.every_m.verdict_in_m import kinds_of

    job = Job(settings)
    side = _one_side(settings, job, "legend")
    kinds, looks = destinations.plan(kinds_of(out, WRITTEN), dot, settings)
    names = ("interior", "starts_with", "ends_with", "quotient", "condense", "keep_dead_ends")
    views = {name: settings[name] for name in names}
    family = build_family(side, settings["m"], timeout=options.seconds(settings), limits=job.limits, **views)
    files = family_files(family, kinds, looks) if family and kinds else {}

    def report() -> Iterator[str]:
        if as_json:
            yield json.dumps(family.to_dict())
        else:
            yield str(family)
            yield from (f"Wrote {path}" for path in files)

    destinations.send(job, files, report())
    return family.exit_status


def _definition_of(side: "Side") -> str | None:
    """What ``prove --let`` calls a side, if it has a name there."""
    if side.kind == "tiles":
        slots = f"; slots={side.slots}" if side.slots else ""
        return f"{side.of}({side.subject}{slots})"
    counted = {"parts": "compositions", "W": "permutations", "Q": "subsets"}[side.kind]
    return f"{counted}({side.text})" if side.of == "tilings" else None


def _on_claim(form: "ClosedForm", claim: str, job: Job, settings: dict[str, Any]) -> "VerdictInM":
    """A claim about a(n) that the closed form does not settle is decided as an identity, as it is at one m."""
    from automata.api import prove
    from automata.claims.linear import NotLinearError
    from automata.every_m.checker.claims_in_m import read_claims_in_m, sequences_in

    seconds = options.seconds(settings)
    definition = _definition_of(form.side)
    names = sequences_in(read_claims_in_m(claim, job.limits).value)
    if definition is None or "a" not in names or form.size != "length" or settings["interior"]:
        return form.prove(claim, timeout=seconds)
    verdict = None
    with suppress(NotLinearError):
        verdict = form.prove(claim, timeout=seconds)
    if verdict is not None and verdict.outcome != UNDECIDED:
        return verdict
    identity = prove(claim, {"a": definition}, m=form.m, timeout=seconds, limits=job.limits, workers=job.workers)
    return cast("VerdictInM", identity)


def gf(job: Job, settings: dict[str, Any], style: "Style", claim: str | None) -> Status:
    """``automata gf --m all``: print the closed form or the verdict on a claim, and write the proof."""
    from automata.every_m.checker.claims_in_m import read_claims_in_m
    from automata.every_m.closed_form import closed_form

    side = _one_side(settings, job, "by", "total", "step", "offset", "digits", "checkpoint", "scheduler")
    out = settings["out"]
    require_proof_files(out)
    if claim is not None:
        read_claims_in_m(claim, job.limits)  # A mistake in it is reported before the work.
    views = {name: settings[name] for name in ("size", "interior", "starts_with", "ends_with")}
    form = closed_form(side, settings["m"], timeout=options.seconds(settings), limits=job.limits, **views)
    verdict = form if claim is None else _on_claim(form, claim, job, settings)
    written = _written([verdict], out)
    if style == "text":
        job.answer(verdict.to_dict, [str(verdict), *written])
    elif form:
        # What is printed is to be pasted, so all else goes to standard error.
        warn(map(Note, [f"This is proved at {form.scope}.", *written]))
        job.say([form.format(style), form.recurrence(style)] if style == "latex" else [form.format(style)])
    else:
        warn([Note(str(form))])
    return verdict.exit_status
