"""The parts of ``check`` and ``build`` that work for every m."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import click

from automata.cli import destinations, options
from automata.cli.job import Job
from automata.cli.output import document
from automata.support.files import content_lines, read_text, require_writable, write_files

if TYPE_CHECKING:
    from automata.every_m.sides import Kind, Side
    from automata.every_m.verdict_in_m import VerdictInM

_STATUS = {"proved": 0, "false": 1, "undecided": 3}
SIDES: dict[str, "Kind"] = {
    "tiles": "tiles",
    "tiles_file": "tiles",
    "parts": "parts",
    "displacements": "W",
    "differences": "Q",
}

timeout = click.option(
    "--timeout", type=options.Number(1, fractional=True), metavar="SECONDS", help="Bound the search for every m [120]."
)


def is_endless(m: str | None) -> bool:
    """Whether the text of --m asks for every m, as ``all`` and ``3..`` do."""
    return m is not None and m.strip().lower().endswith(("all", "..", "…", "inf", "oo", "∞"))


def bounded(settings: dict[str, Any]) -> dict[str, Any]:
    """The argument that passes --timeout on."""
    return {} if settings.get("timeout") is None else {"timeout": float(settings["timeout"])}


def refuse_timeout() -> None:
    if options.given("timeout"):
        raise click.UsageError("--timeout bounds the search for every m. Add --m all, or leave it out.")


def status(results: Sequence[Any]) -> int:
    """False comes before undecided."""
    found = {_STATUS[getattr(result, "outcome", "proved" if result else "false")] for result in results}
    return 1 if 1 in found else max(found)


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
    objects, slots = (*settings["of"], "tilings", "tilings"), (*settings["slots"] * 2, None, None)
    return [_side(way, text, job, of, p) for (way, text), of, p in zip(texts, objects, slots, strict=False)]


def require_proof_files(out: Sequence[str], endless: bool = True) -> None:
    from automata.every_m.verdict_in_m import require_written

    require_written(tuple(out), (".tex", ".smt2")[: 1 + endless])
    for path in out:
        require_writable(path)


def proof_lines(results: Sequence["VerdictInM"], out: Sequence[str]) -> list[str]:
    """What is printed of some results, once the files of a proof are written."""
    lines = ["\n\n".join(map(str, results))]
    if out and all(results):
        if len(results) > 1:
            raise click.UsageError("--out writes one proof, and this file has several. Leave it out.")
        write_files(results[0]._files(tuple(out)))
        lines += [f"Wrote {path}" for path in out]
    return lines


def build(settings: dict[str, Any], dot: str | None, out: Sequence[str], as_json: bool) -> int:
    """``automata build --m all``: print the proved table, write the files, and return the status."""
    way = options.one_of(*SIDES, "graph")
    boards = ("graph", "rows", "ring", "wrap", "weight", "length", "undirected")
    for name in options.given(*boards, "source", "target", "from_any", "to_any", "closed", "legend"):
        raise click.UsageError(f"{options.flag_of(name)} needs one value of m. Give one, or leave the option out.")
    options.apart("parts", "slots")
    options.apart("displacements", "slots")
    options.needs("starts_with", "interior")
    options.needs("ends_with", "interior")
    from pathlib import Path

    from automata.every_m.digraph_family import WRITTEN, build_family
    from automata.every_m.verdict_in_m import require_written

    require_written(tuple(out), WRITTEN)
    kinds, looks = destinations.plan({path: Path(path).suffix.lower() for path in out}, dot, settings)
    job = Job(settings)
    views = {
        name: settings[name]
        for name in ("interior", "starts_with", "ends_with", "quotient", "condense", "keep_dead_ends")
    }
    side = _side(way, settings[way], job, slots=settings["slots"])
    family = build_family(side, settings["m"], limits=job.limits, **views, **bounded(settings))
    files = family._contents(kinds, looks) if family and kinds else {}

    def report() -> Iterator[str]:
        yield from document(family.to_dict()) if as_json else [str(family), *(f"Wrote {path}" for path in files)]

    destinations.send(job, files, report())
    return status([family])
