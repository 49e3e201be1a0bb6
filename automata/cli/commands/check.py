"""``automata check``."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

import click

from automata.cli import destinations, options
from automata.cli.commands import every_m
from automata.cli.job import Job
from automata.cli.output import document, match_tables, table
from automata.language.numbers import parse_integers, ranges
from automata.support.errors import InputError
from automata.support.files import parse_json, read_text, require_writable
from automata.support.integers import plural

if TYPE_CHECKING:
    from automata.api import LemmaResult, StatementResult
    from automata.paper.lemmas.sets import Family

_PAGE_WIDTH, _PARAMETERS_WIDTH = 80, 20


@click.command("check", cls=options.Command)
@click.option("--tiles", metavar="SPEC", multiple=True, help="One side of a relation: these tiles.")
@click.option("--tiles-file", metavar="PATH", multiple=True, help="The same from a file.")
@click.option("--parts", metavar="LENGTHS", multiple=True, help="A side of compositions.")
@click.option("--W", "--displacements", "displacements", metavar="SET", multiple=True, help="A side of permutations.")
@click.option("--Q", "--differences", "differences", metavar="SET", multiple=True, help="A side of subsets.")
@click.option("--m", metavar="M|A..B|A..|all", help="The values of m [for statements, 0..6].")
@click.option("--slots", type=options.Number(1), metavar="P", multiple=True, help="Slots in a cell, for the tiles.")
@click.option(
    "--of",
    type=click.Choice(["tilings", "metatiles", "mixed"]),
    multiple=True,
    help="The objects of the first side [tilings]. Give it again for the second.",
)
@click.option("--lemma", metavar="3.3|4.3", help="Prove this lemma and its theorem (3.2 also means the first).")
@click.option("--paper", is_flag=True, help="Check every numbered statement in sections 1 to 5.")
@click.option("--statement", metavar="NUMBER", help="Check one statement, even at an m that the paper excludes.")
@click.option("--certificate", metavar="PATH", help="Check again what --json printed, with no search.")
@click.option("--full", is_flag=True, help="Print a lemma's maps for each m of a range, too.")
@click.option(
    "--out",
    metavar="PATH",
    multiple=True,
    help="Draw a lemma as .svg .pdf .png .tex .dot or .html. For every m, write the proof as .tex or .smt2.",
)
@destinations.looks
@options.as_json
@every_m.timeout
@options.limits(*options.NOTATION_LIMITS, "max_order", "max_picture_nodes", "max_candidates")
def command(as_json: bool, **settings: Any) -> int:
    """Prove the paper's lemmas, or a relation of your own, for one m or for all.

    The paper is Allen and Edwards, arXiv:2107.02589. A relation has two sides, each given by --tiles, --parts, --W
    or --Q. The status is 0 for proved, 1 for false and 3 for undecided.

    \b
    Examples:
      automata check --lemma 3.3 --m all --out proof.tex
      automata check --lemma 4.3 --m 3 --out lemma.svg
      automata check --tiles 1,1^{m+1} --slots 1 --W -1,0,m --m 1..
      automata check --paper
    """
    sides = options.given(*every_m.SIDES)
    question = options.one_of("lemma", "paper", "statement", "certificate", *(sides[:1] or ["tiles"]))
    for name in ("lemma", "paper", "statement", "certificate"):
        options.apart(name, "of", "slots")
    for name in ("paper", "statement"):
        options.apart(name, "out", "full", *destinations.LOOKS)
    options.apart("certificate", "m")
    options.apart("as_json", "full")
    m, out, endless = settings["m"], settings["out"], every_m.is_endless(settings["m"])
    if question == "lemma" and m is None:
        raise click.UsageError("A lemma needs its values of m. Add them, as in --m 3, --m 1..40 or --m all.")
    if not endless and question != "certificate":
        every_m.refuse_timeout()
    from automata import api

    job = Job(settings)
    work: dict[str, Any] = {"limits": job.limits} | every_m.bounded(settings)
    results: Sequence[Any]
    if question in ("paper", "statement"):
        paper = question == "paper"
        results = (
            api.check_paper(m, workers=job.workers, **work)
            if paper
            else [api.check_statement(settings["statement"], m, **work)]
        )
        lines = list(_statements(results, endless))
    elif question == "certificate":
        results = _certificates(job, settings["certificate"], work)
        if isinstance(results[0], api.LemmaResult):
            lines = _drawn(job, results, settings)
        else:
            _require_proof(out)
            lines = every_m.proof_lines(results, out)
    elif question == "lemma" and not endless:
        _require_pictures(settings)
        results = _lemmas(job, settings["lemma"], sorted(set(parse_integers(m, job.limits))))
        lines = _drawn(job, results, settings)
    else:
        from automata.every_m.relations import check_relation

        _require_proof(out, endless)
        if sides:
            left, right = every_m.two_sides(settings, job)
            results = [check_relation(left, right, m, workers=job.workers, **work)]
        else:
            results = [api.check_lemma(settings["lemma"], m, workers=job.workers, **work)]
        lines = every_m.proof_lines(results, out)
    job.say(document({"holds": all(results), "results": [row.to_dict() for row in results]}) if as_json else lines)
    status = every_m.status(results)
    if endless and not status and question in ("paper", "statement"):
        from automata.paper.statements import WITH_LEMMAS

        # What was to be proved for every m, and was proved only at some, is not settled.
        rows: Sequence[Any] = results
        return 3 * any(not row.every_m for row in rows if question == "statement" or row.number in WITH_LEMMAS)
    return status


def _require_proof(out: Sequence[str], endless: bool = True) -> None:
    """Refuse the options and the files that do not suit a relation or a proof for every m."""
    if typed := options.given("full", *destinations.LOOKS):
        flag = options.flag_of(typed[0])
        raise click.UsageError(f"{flag} has an effect only on a lemma at given values of m. Leave it out.")
    every_m.require_proof_files(out, endless)


def _require_pictures(settings: dict[str, Any]) -> None:
    from automata.drawing.export import require_pictures

    require_pictures(settings["out"], pages=True)
    destinations.chosen_looks(settings, settings["out"])
    for path in settings["out"]:
        require_writable(path)


def _drawn(job: Job, results: Sequence["LemmaResult"], settings: dict[str, Any]) -> list[str]:
    """The report of a lemma at some values of m, with its pictures."""
    every_m.refuse_timeout()
    out = settings["out"]
    looks = destinations.chosen_looks(settings, out)
    if out and all(results):
        from automata.api import draw_lemmas

        draw_lemmas(results, *out, limits=job.limits, **looks)
    return list(_lemma_report(results, settings["full"], out))


def _lemmas(job: Job, lemma: str, values: list[int]) -> list["LemmaResult"]:
    from automata.api import check_lemma
    from automata.support.workers import reported

    if len(values) == 1:
        return [check_lemma(lemma, values[0], limits=job.limits, workers=job.workers)]
    # The ends come first, so that an m which is out of range or past a limit is refused at once.
    order = [values[0], values[-1], *values[1:-1]]
    results = (check_lemma(lemma, m, limits=job.limits) for m in order)
    return sorted(reported(job.workers, "Checking", results, len(values)), key=lambda result: result.m)


def _certificates(job: Job, path: str, work: dict[str, Any]) -> list[Any]:
    from automata.api import LemmaResult, check_certificate

    data = parse_json(read_text(path, job.limits))
    entries = data.get("results", [data]) if isinstance(data, dict) else None
    if not isinstance(entries, list) or not entries:
        raise InputError(f"{path} holds no certificate. Write one with: automata check --lemma 3.3 --m 3 --json")
    results = [check_certificate(entry, workers=job.workers, **work) for entry in entries]
    if len({isinstance(result, LemmaResult) for result in results}) > 1:
        raise InputError(f"{path} mixes certificates for one m with others. Put each kind in a file of its own.")
    return results


def _statements(rows: Sequence["StatementResult"], endless: bool) -> Iterator[str]:
    cells = (
        line
        for row in rows
        for line in zip_longest(
            [f"{row.kind} {row.number}"],
            [row.summary],
            textwrap.wrap(row.parameters, _PARAMETERS_WIDTH),
            ["proved" if row else "FALSE"],
            fillvalue="",
        )
    )
    yield from table(("statement", "in brief", "parameters", "result"), cells)
    false, every = sum(not row for row in rows), [row.number for row in rows if row.every_m]
    notes = [f"{row.kind} {row.number} is FALSE at {row.counterexample}" for row in rows if not row]
    proved = f"{len(rows) - false} proved for all n at the parameters shown"
    notes.append(f"{plural(len(rows), 'statement')}: {proved}, {false} false.")
    if endless:
        tried = [row.number for row in rows if row and row.parameters.startswith("m =")]
        notes += [f"Proved for every m: {', '.join(every)}."] * bool(every)
        notes += [f"Proved only at the values of m shown: {', '.join(tried)}."] * bool(tried)
    yield from (line for note in notes for line in textwrap.wrap(note, _PAGE_WIDTH))


def _lemma_report(results: Sequence["LemmaResult"], full: bool, written: Sequence[str]) -> Iterator[str]:
    from automata.paper.lemmas.sets import family_of

    for lemma in dict.fromkeys(result.lemma for result in results):
        family, own = family_of(lemma), [result for result in results if result.lemma == lemma]
        yield f"Lemma {lemma}: the interior tiles of {family.combs} against the fences {family.fences}"
        for result in own:
            if result.match is None:
                yield f"m = {result.m}: FALSE. {result.reason}"
            elif full or len(results) == 1:
                yield from ("", f"m = {result.m}", "", *_certificate(result), "", f"Hence {result.theorem}.")
            else:
                yield f"m = {result.m}: {plural(len(result.pairs), 'pair')}; {result.theorem}"
        if all(own):
            yield from _conclusion(family, sorted({result.m for result in own}))
    yield from (f"Wrote {path}" for path in written if all(results))


def _certificate(result: "LemmaResult") -> Iterator[str]:
    assert result.match is not None
    yield "Pairs (swapping the members of each keeps every arc and label)"
    image = result.node_map
    rows = ((p, a, b, image.get(a, "none: it has one arc out")) for p, (a, b) in enumerate(result.pairs))
    yield from table(("pair", "node", "partner", "fence node"), rows)
    yield ""
    yield from match_tables(result.match, "comb", "fence")


def _conclusion(family: "Family", values: list[int]) -> Iterator[str]:
    yield f"Here μ counts the mixed metatiles by length, and P the permutations for W = {{{family.displacements}}}."
    yield f"Proved for every n, at m = {ranges(values)}. Nothing is claimed for another m."
