"""``automata discover``."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from automata.cli import options
from automata.cli.job import Job
from automata.support.document import Table
from automata.support.integers import plural
from automata.support.notes import Note, warn

if TYPE_CHECKING:
    from automata.api import Relation

_RANGES = ("teeth", "combs", "within", "members", "terms")


@click.command("discover", cls=options.Command)
@click.option("--teeth", metavar="SET", help="The numbers of teeth that a (1/2,1/2)-comb may have [1..9].")
@click.option("--combs", metavar="SET", help="How many combs a set has [2..4].")
@click.option("--within", metavar="SET", help="The displacements that W draws on [-4..8].")
@click.option("--members", metavar="SET", help="How many members W has [3..5].")
@click.option("--terms", type=options.NumberType(6), metavar="N", help="Filter by N terms, for shifts up to N/3 [90].")
@click.option("--families", is_flag=True, help="Join the relations into families in m, and prove those for every m.")
@click.option("--out", metavar="PATH", multiple=True, help="Write the certificates of the proved families as .json.")
@options.timeout
@options.workers
@options.as_json
@options.limits("max_tiles", "max_order", "max_candidates")
def command(as_json: bool, **settings: Any) -> None:
    """Search for relations like the paper's, and prove them.

    \b
    Examples:
      automata discover --teeth 1..5 --combs 2 --within -2..3 --members 3
      automata discover --families --teeth 3,4,6,8 --combs 2 --within -2..6 --members 3
    """
    from automata.api import discover

    options.needs("out", "families")
    options.needs("timeout", "families")
    if settings["out"]:
        from automata.every_m.family_discovery import CERTIFICATE_KINDS
        from automata.every_m.verdict_in_m import kinds_of

        kinds_of(settings["out"], CERTIFICATE_KINDS)
    job = Job(settings)
    ranges = {name: settings[name] for name in options.given(*_RANGES)}
    found = discover(**ranges, limits=job.limits, workers=job.workers)
    if settings["families"]:
        _families(job, found, settings)
    else:
        job.answer(lambda: {"relations": [relation.to_dict() for relation in found]}, _report(found))


def _families(job: Job, relations: list["Relation"], settings: dict[str, Any]) -> None:
    from automata.api import discover_families

    found = discover_families(relations, timeout=options.seconds(settings), limits=job.limits, workers=job.workers)
    out = settings["out"]
    lines = [str(found)]
    if out and found.proved:
        found.save(*out)
        lines += ["", *(f"Wrote {path}" for path in out)]
    elif out:
        warn([Note(f"No family is proved, so nothing was written to {' or '.join(out)}.")])
    job.answer(found.to_dict, lines)


def _report(found: list["Relation"]) -> Iterator[str]:
    if not found:
        yield "No relation was found in these ranges."
        return
    rows = []
    for relation in found:
        stretched = f"by {relation.stretch}" if relation.stretch > 1 else ""
        rows.append([str(relation.group), str(relation), _reason(relation), stretched])
    yield from Table(("group", "relation", "reason", "stretched"), rows).lines()
    yield f"{plural(len(found), 'relation')} in {plural(found[-1].group, 'group')}, each proved for every such n."
    yield "μ and A count the mixed metatiles and the tilings of combs with those teeth, and P the permutations."
    yield "Each W stands for its mirror image −W too."
    if any(relation.lanes for relation in found):
        yield "Lanes: the two boards fall into lanes with the same counts. `automata explain` gives each product."


def _reason(relation: "Relation") -> str:
    if relation.isomorphism:
        return "isomorphism"
    return "lanes" if relation.lanes else "none found"
