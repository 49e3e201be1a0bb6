"""``automata check``."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import click

from automata.cli import destinations, options
from automata.cli.commands import every_m
from automata.cli.job import Job
from automata.drawing.style import require_pictures
from automata.support.document import Document, Table
from automata.support.errors import InputError
from automata.support.files import parse_json, read_text, require_writable
from automata.support.integers import plural
from automata.support.verdict import Status, Verdict, joint_status

if TYPE_CHECKING:
    from automata.api import LemmaResult

Settings = dict[str, Any]
# The verdicts that answer a question, and the lines that tell them.
Answer = tuple[Sequence[Verdict], list[str]]


@click.command("check", cls=options.Command)
@click.option("--tiles", metavar="SPEC", multiple=True, help="One side of a relation: these tiles.")
@click.option("--tiles-file", metavar="PATH", multiple=True, help="The same from a file.")
@click.option("--parts", metavar="LENGTHS", multiple=True, help="A side of compositions.")
@click.option("--W", "--displacements", "displacements", metavar="SET", multiple=True, help="A side of permutations.")
@click.option("--Q", "--differences", "differences", metavar="SET", multiple=True, help="A side of subsets.")
@click.option("--m", metavar="M|A..B|A..|all", help="The values of m [for statements, 0..6].")
@click.option("--slots", type=options.NumberType(1), metavar="P", multiple=True, help="Slots in a cell, for the tiles.")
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
    help="Draw a lemma as .svg .pdf .png .tex .dot or .html. For every m, write the proof as .tex, .json or .smt2.",
)
@click.option("--rows", multiple=True, hidden=True)
@click.option("--wrap", multiple=True, hidden=True)
@click.option("--ring", is_flag=True, multiple=True, hidden=True)
@destinations.looks
@options.as_json
@options.timeout
@options.limits(*options.NOTATION_LIMITS, "max_order", "max_picture_nodes", "max_candidates")
def command(as_json: bool, **settings: Any) -> Status:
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
    question = _question(settings)
    job = Job(settings)
    if question in ("paper", "statement"):
        verdicts, lines = _statements(job, settings)
    elif question == "certificate":
        verdicts, lines = _certificates(job, settings)
    elif question == "lemma":
        verdicts, lines = _lemma(job, settings)
    else:
        verdicts, lines = _relation(job, settings)
    job.answer(lambda: {"holds": all(verdicts), "results": [verdict.to_dict() for verdict in verdicts]}, lines)
    return joint_status(verdicts)


def _question(settings: Settings) -> str:
    """The option that says what is to be checked. Those that would have no effect beside it are refused."""
    for name in options.given("rows", "wrap", "ring"):
        raise click.UsageError(
            f"check compares straight boards of one row, so it takes no {options.flag_of(name)}. For a strip or a "
            "ring, run gf on one side, and give the fraction that it prints to gf --prove on the other."
        )
    sides = options.given(*every_m.SIDES) or ["tiles"]
    question = options.one_of("lemma", "paper", "statement", "certificate", sides[0])
    for name in ("lemma", "paper", "statement", "certificate"):
        options.apart(name, "of", "slots")
    for name in ("paper", "statement"):
        options.apart(name, "full", *destinations.LOOKS)
    options.apart("certificate", "m")
    options.apart("as_json", "full")
    if question == "lemma" and settings["m"] is None:
        raise click.UsageError("A lemma needs its values of m. Add them, as in --m 3, --m 1..40 or --m all.")
    if question != "certificate" and not every_m.is_endless(settings["m"]):
        every_m.refuse_timeout()
    return question


def _statements(job: Job, settings: Settings) -> Answer:
    from automata.paper.statements import check_paper, check_statement, statements_report

    m = settings["m"]
    out = settings["out"]
    if out and not every_m.is_endless(m):
        raise click.UsageError("--out writes a statement's proof for every m. Add --m all, or leave it out.")
    if out:
        every_m.require_proof_files(out)
    timeout = options.seconds(settings)
    if settings["paper"]:
        rows = check_paper(m, timeout=timeout, limits=job.limits, workers=job.workers)
    else:
        rows = [check_statement(settings["statement"], m, timeout=timeout, limits=job.limits)]
    lines = list(statements_report(rows, every_m.is_endless(m)))
    titled = [(f"{row.kind} {row.number}", row.proof) for row in rows if row.proof is not None]
    if titled and settings["statement"]:
        lines = [titled[0][1].to_text(), "", *lines]
    if titled and out:
        from automata.paper.statement_proofs import ProofBook

        (ProofBook.of(titled) if settings["paper"] else titled[0][1]).save(*out)
        lines += [f"Wrote {path}" for path in out]
    return rows, lines


def _relation(job: Job, settings: Settings) -> Answer:
    from automata.api import check_relation

    m = settings["m"]
    _require_proof(settings["out"], every_m.is_endless(m))
    left, right = every_m.two_sides(settings, job)
    verdict = check_relation(left, right, m, timeout=options.seconds(settings), limits=job.limits, workers=job.workers)
    return [verdict], every_m.proof_lines([verdict], settings["out"])


def _lemma(job: Job, settings: Settings) -> Answer:
    from automata.api import check_lemma
    from automata.language.numbers import parse_integers

    m: str = settings["m"]
    lemma: str = settings["lemma"]
    if every_m.is_endless(m):
        _require_proof(settings["out"])
        proof = check_lemma(lemma, m, timeout=options.seconds(settings), limits=job.limits, workers=job.workers)
        return [proof], every_m.proof_lines([proof], settings["out"])
    _require_pictures(settings)
    results = _lemma_at_each(job, lemma, sorted(set(parse_integers(m, job.limits))))
    return results, _drawn(job, results, settings)


def _certificates(job: Job, settings: Settings) -> Answer:
    from automata.api import LemmaResult, check_certificate

    path = settings["certificate"]
    data = parse_json(read_text(path, job.limits))
    entries = data.get("results", [data]) if isinstance(data, dict) else None
    if not isinstance(entries, list) or not entries:
        raise InputError(f"{path} holds no certificate. Write one with: automata check --lemma 3.3 --m 3 --json")
    require_writable(*settings["out"])
    timeout = options.seconds(settings)
    verdicts = [check_certificate(entry, timeout=timeout, limits=job.limits, workers=job.workers) for entry in entries]
    lemmas = [verdict for verdict in verdicts if isinstance(verdict, LemmaResult)]
    proofs = [verdict for verdict in verdicts if not isinstance(verdict, LemmaResult)]
    if lemmas and proofs:
        raise InputError(f"{path} mixes certificates for one m with others. Put each kind in a file of its own.")
    if lemmas:
        if options.given("timeout"):
            raise click.UsageError("--timeout bounds the check of a proof for every m, and this is none. Leave it out.")
        return lemmas, _drawn(job, lemmas, settings)
    _require_proof(settings["out"])
    return proofs, every_m.proof_lines(proofs, settings["out"])


def _require_proof(out: Sequence[str], endless: bool = True) -> None:
    """Refuse the options and the files that do not suit a relation or a proof for every m."""
    if typed := options.given("full", *destinations.LOOKS):
        flag = options.flag_of(typed[0])
        raise click.UsageError(f"{flag} has an effect only on a lemma at given values of m. Leave it out.")
    every_m.require_proof_files(out, endless)


def _require_pictures(settings: Settings) -> None:
    require_pictures(settings["out"], pages=True)
    destinations.chosen_looks(settings, settings["out"])
    require_writable(*settings["out"])


def _lemma_at_each(job: Job, lemma: str, values: list[int]) -> list["LemmaResult"]:
    from automata.api import check_lemma
    from automata.support.workers import reported

    if len(values) == 1:
        return [check_lemma(lemma, values[0], limits=job.limits, workers=job.workers)]
    # The ends come first, so that an m which is out of range or past a limit is refused at once.
    order = [values[0], values[-1], *values[1:-1]]
    results = (check_lemma(lemma, m, limits=job.limits) for m in order)
    return sorted(reported(job.workers, "Checking", results, len(values)), key=lambda result: result.m)


def _drawn(job: Job, results: Sequence["LemmaResult"], settings: Settings) -> list[str]:
    """The report of a lemma at some values of m, once its pictures are written."""
    out = settings["out"]
    looks = destinations.chosen_looks(settings, out)
    lines = list(_lemma_report(results, settings["full"]))
    if out and all(results):
        from automata.api import draw_lemmas

        draw_lemmas(results, *out, limits=job.limits, **looks)
        lines += [f"Wrote {path}" for path in out]
    return lines


def _lemma_report(results: Sequence["LemmaResult"], full: bool) -> Iterator[str]:
    from automata.language.numbers import ranges
    from automata.paper.lemmas.sets import family_of

    for lemma in dict.fromkeys(result.lemma for result in results):
        sets = family_of(lemma)
        own = [result for result in results if result.lemma == lemma]
        yield f"Lemma {lemma}: the interior tiles of {sets.combs} against the fences {sets.fences}"
        for result in own:
            if not result:
                yield f"m = {result.m}: FALSE. {result.reason}"
            elif full or len(results) == 1:
                yield ""
                yield from _maps(result).lines()
            else:
                yield f"m = {result.m}: {plural(len(result.pairs), 'pair')}; {result.theorem}"
        if all(own):
            values = ranges(sorted({result.m for result in own}))
            moves = f"W = {{{sets.displacements}}}"
            yield f"Here μ counts the mixed metatiles by length, and P the permutations for {moves}."
            yield f"Proved for every n, at m = {values}. Nothing is claimed for another m."


def _maps(result: "LemmaResult") -> Document:
    """The whole certificate of a lemma at one m."""
    from automata.matching.match import match_blocks
    from automata.paper.lemmas.at_one_m import ABSORBED

    assert result.match is not None
    image = result.node_map
    rows = [(p, node, partner, image.get(node, ABSORBED)) for p, (node, partner) in enumerate(result.pairs)]
    return Document(
        f"m = {result.m}",
        "Pairs (swapping the members of each keeps every arc and label)",
        Table(("pair", "node", "partner", "fence node"), rows),
        *match_blocks(result.match, "comb", "fence"),
        f"Hence {result.theorem}.",
    )
