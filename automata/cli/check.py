"""``automata check``."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from automata.cli import options
from automata.cli.job import Job
from automata.cli.output import document, match_tables, table
from automata.support.errors import InputError
from automata.support.files import parse_json, read_text
from automata.support.integers import plural
from automata.tiles.numbers import parse_integers, ranges

if TYPE_CHECKING:
    from automata.api import LemmaResult, StatementResult
    from automata.paper.families import Family


@click.command("check", cls=options.Command)
@click.option("--lemma", metavar="3.3|4.3", help="Prove this lemma and its theorem (3.2 also means the first).")
@click.option("--paper", is_flag=True, help="Check every numbered statement in sections 1 to 5.")
@click.option("--statement", metavar="NUMBER", help="Check one statement, even at an m that the paper excludes.")
@click.option("--certificate", metavar="PATH", help="Check again what --lemma --json printed, with no search.")
@click.option("--m", metavar="M|A..B", help="The values of m [0..6, but a lemma needs them given].")
@click.option("--full", is_flag=True, help="Print a lemma's maps for each m of a range, too.")
@click.option("--out", metavar="PATH", multiple=True, help="Draw a lemma as .svg .pdf .png .tex or .dot.")
@options.as_json
@options.limits("max_order", "max_picture_nodes", "max_candidates")
def command(
    lemma: str,
    paper: bool,
    statement: str,
    certificate: str,
    m: str | None,
    full: bool,
    out: tuple[str, ...],
    as_json: bool,
    **settings: Any,
) -> int:
    """Check the paper's lemmas and other statements.

    The paper is Allen and Edwards, arXiv:2107.02589. The status is 1 if a claim is false.

    \b
    Examples:
      automata check --lemma 3.3 --m 3 --out lemma.svg
      automata check --lemma 4.3 --m 1..10
      automata check --paper
    """
    question = options.one_of("lemma", "paper", "statement", "certificate")
    options.apart("paper", "out", "full")
    options.apart("statement", "out", "full")
    options.apart("certificate", "m")
    options.apart("as_json", "full")
    if question == "lemma" and m is None:
        raise click.UsageError("A lemma is checked for given values of m. Add them, as in --m 3 or --m 1..40.")
    from automata import api
    from automata.drawing.export import require_pictures

    job = Job(settings)
    values = None if m is None else sorted(set(parse_integers(m, job.limits)))
    results: list[LemmaResult] | list[StatementResult]
    if question in ("paper", "statement"):
        if paper:
            results = api.check_paper(values, limits=job.limits, workers=job.workers)
        else:
            results = [api.check_statement(statement, values, limits=job.limits)]
        lines = _statements(results)
    else:
        require_pictures(out)
        results = _lemmas(job, lemma, values) if values else _certificates(job, certificate)
        if out and all(results):
            api.draw_lemmas(results, *out, limits=job.limits)
        lines = _lemma_report(results, full, out)
    job.say(document({"holds": all(results), "results": [row.to_dict() for row in results]}) if as_json else lines)
    return 0 if all(results) else 1


def _lemmas(job: Job, lemma: str, values: list[int]) -> list["LemmaResult"]:
    from automata.api import check_lemma
    from automata.support.workers import reported

    if len(values) == 1:
        return [check_lemma(lemma, values[0], limits=job.limits, workers=job.workers)]
    # The ends come first, so that an m which is out of range or past a limit is refused at once.
    order = [values[0], values[-1], *values[1:-1]]
    results = (check_lemma(lemma, m, limits=job.limits) for m in order)
    return sorted(reported(job.workers, "Checking", results, len(values)), key=lambda result: result.m)


def _certificates(job: Job, path: str) -> list["LemmaResult"]:
    from automata.api import check_certificate

    data = parse_json(read_text(path, job.limits))
    entries = data.get("results", [data]) if isinstance(data, dict) else None
    if not isinstance(entries, list) or not entries:
        raise InputError(f"{path} holds no certificate. Write one with: automata check --lemma 3.3 --m 3 --json")
    return [check_certificate(entry, limits=job.limits, workers=job.workers) for entry in entries]


def _statements(rows: list["StatementResult"]) -> Iterator[str]:
    def outcome(row: "StatementResult") -> str:
        if not row.holds:
            return f"FALSE at {row.counterexample}"
        return "proved for all n" if row.proved else f"tested up to n = {row.tested_up_to}"

    cells = ((f"{row.kind} {row.number}", row.summary, row.parameters, outcome(row)) for row in rows)
    yield from table(("statement", "in brief", "parameters", "result"), cells)
    proved, false = sum(row.proved for row in rows), sum(not row.holds for row in rows)
    yield (
        f"{plural(len(rows), 'statement')}: {proved} proved for all n at the parameters shown, "
        f"{len(rows) - proved - false} tested, {false} false."
    )


def _lemma_report(results: list["LemmaResult"], full: bool, written: tuple[str, ...]) -> Iterator[str]:
    from automata.paper.families import family_of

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
