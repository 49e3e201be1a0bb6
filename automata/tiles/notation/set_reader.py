"""From the text of a set W or Q, or of a list of parts, to its members.

The members come as *progressions*: a first member, a step and a count. A lone member is a progression with the count
1. A range stays one progression, so that with m left free ``2..m`` is the m − 1 numbers from 2 on, in steps of 1.
"""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from automata.language.affine import ONE, ZERO, Affine, affine, large_m_order, outside
from automata.language.scanner import Scanner
from automata.language.tree import Negative, Sum
from automata.support.errors import InputError
from automata.support.integers import brief
from automata.support.limits import require
from automata.tiles.notation.text_reading import Quantity, TextReading
from automata.tiles.notation.tile_spellings import strict_set

_DOTS = r"\.\.\.?"


class Progression(NamedTuple):
    """So many numbers, from the ``first`` on, each a ``step`` above the one before. Parts may have ``colours``."""

    first: Affine
    length: Affine = ONE
    step: Affine = ONE
    colours: Affine = ONE

    @property
    def last(self) -> Affine:
        """The step and the length never both depend on m."""
        if self.step.fixed:
            return self.first + (self.length - 1) * self.step.constant
        return self.first + self.step * (self.length.constant - 1)

    def members(self) -> list[Affine]:
        """Each of the numbers, if the length does not depend on m."""
        assert self.length.fixed
        return [self.first + self.step * steps for steps in range(int(self.length.constant))]

    def negated(self) -> "Progression":
        return self._replace(first=-self.last)


@dataclass(frozen=True)
class _Item:
    """What stands between two commas: a member, or with a ``last`` a range."""

    text: str
    first: Quantity
    last: Quantity | None = None
    step: Quantity | None = None
    both_signs: bool = False
    colours: Quantity | None = None

    def is_member_like(self, other: "_Item") -> bool:
        """Whether this is one member, with the signs and the colours of the other."""
        return self.last is None and self.both_signs == other.both_signs and self.has_colours_of(other)

    def has_colours_of(self, other: "_Item") -> bool:
        if self.colours is None or other.colours is None:
            return self.colours is other.colours
        return self.colours.tree == other.colours.tree


def read_progressions(text: str, reading: TextReading, coloured: bool = False) -> list[Progression]:
    """The members of a set, as they were typed. In a list that is ``coloured``, 2*1 is the member 1 in two colours.

    >>> from automata.support.limits import Limits
    >>> for progression in read_progressions("1, 4, 6, ..., 2m", TextReading(Limits(), letters="m")):
    ...     print(progression.first, progression.step, progression.last, sep=" | ")
    1 | 1 | 1
    4 | 2 | 2m
    """
    progressions = []
    size = 0
    for item in _parse(text, reading, coloured):
        progression = _evaluate(item, reading)
        both = [progression.negated(), progression] if item.both_signs else [progression]
        progressions += both
        size += len(both) * int(progression.length.constant if progression.length.fixed else 1)
        require(reading.limits, "max_tiles", size, "This set")
    return progressions


def _evaluate(item: _Item, reading: TextReading) -> Progression:
    colours = ONE if item.colours is None else reading.whole(item.colours, "The number of colours", 1)
    first = reading.whole(item.first, "Each member")
    if item.last is None:
        return Progression(first, colours=colours)
    distance = reading.whole(item.last, "The end of a range") - first
    if not reading.allows(distance):
        item.last.fail("This range runs backwards. Put the smaller end first.")
    step = ONE if item.step is None else reading.whole(item.step, "The step", 1)
    steps = _quotient(distance, step)
    if steps is None and step.fixed and distance.fixed:
        item.last.fail(f"Steps of {step} from {first} pass over {first + distance}. Mend the last member.")
    if steps is None:
        outside(item.last.source, "has steps that do not reach its last member at every m")
    return Progression(first, steps + 1, step, colours)


def _quotient(distance: Affine, step: Affine) -> Affine | None:
    """How many steps make up the distance, if that is a whole number at every m."""
    if step.fixed:
        steps = distance * (1 / step.constant)
    else:
        steps = Affine.of(distance.slope() / step.slope())
        if step * steps.constant != distance:
            return None
    return steps if steps.denominator == 1 else None


def _parse(text: str, reading: TextReading, coloured: bool) -> list[_Item]:
    scanner = reading.scanner(reading.kept(strict_set(text)))
    items: list[_Item] = []
    while not scanner.sees("$"):
        if items and scanner.take(rf"{_DOTS}(?=,|$)"):
            if not scanner.take(",") or scanner.sees(",|$"):
                raise InputError("The set must be finite. Write its last member after the dots, as in 1,...,5.")
            last = _parse_item(scanner, reading, coloured)
            items = _fill_dots(items, last, reading)
        else:
            items.append(_parse_item(scanner, reading, coloured))
            _note_dots_without_commas(items, reading)
        require(reading.limits, "max_tiles", len(items), "This set")
        if not scanner.take(","):
            break
    scanner.finish(f"Separate the members with commas, as in {'1,2,4 or 1..3' if coloured else '-2,-1,3 or -3..3'}.")
    return items


def _parse_item(scanner: Scanner, reading: TextReading, coloured: bool) -> _Item:
    """Parse ``colours * ± first .. last``, where only the first is needed."""
    colours = _parse_colours(scanner, reading) if coloured else None
    at = scanner.position()
    both_signs = bool(scanner.take("±"))
    if slip := scanner.sees(r"[-+]? ?[0-9]+ ?(?=[-+] ?[0-9]+(?![0-9m*(]))"):
        scanner.fail("Put a comma between two numbers, or write a range as 1..3.", slip.end())
    first = Quantity.parse(scanner)
    last = None
    if scanner.take(_DOTS):
        if both_signs:
            scanner.take("±")
        last = Quantity.parse(scanner)
    return _Item(scanner.text[at : scanner.at].strip(), first, last, both_signs=both_signs, colours=colours)


def _parse_colours(scanner: Scanner, reading: TextReading) -> Quantity | None:
    """The factor in front of a part. A star could also make a product, and that reading is never passed over."""
    found = scanner.sees(r"((?:[^(){},.]|\([^()]*\)|\{[^{}]*\})*[^*,.(){}]|\([^()]*\))\*(?!\*)([^,]*)")
    if not found:
        return None
    colours, parts = found[1].strip(), found[2].strip()
    typed = brief(found[0].strip())
    if _has_loose_sign(colours) or _has_loose_sign(parts.partition("..")[0]):
        raise InputError(
            f"In {typed} it is not clear how far the star reaches. For a product leave it out, as in 2m+1, "
            "and for colours use brackets, as in 2*(m+1)."
        )
    if "m" in found[0] and parts != "1":
        reading.note(
            f"{typed} was read as {brief(parts)} in {brief(colours)} colours. "
            "For a product leave out the star, as in 2m."
        )
    scanner.at = found.start(2)
    return Quantity.parse_all(reading.scanner(colours), "Write the colours first, as in 2*1.")


def _has_loose_sign(text: str) -> bool:
    """Whether a sum or a difference stands outside all brackets."""
    return bool(re.search(r".[-+]", re.sub(r"\([^()]*\)|\{[^{}]*\}", "m", text)))


def _fill_dots(before: list[_Item], last: _Item, reading: TextReading) -> list[_Item]:
    """What the items ``before`` the dots become, given the ``last`` member.

    ``b,...,c`` is the range from b to c. ``a,b,...,c`` goes on in steps of b − a, if those lead to c.
    """
    *earlier, first = before
    signs_agree = not last.text.startswith("-") if first.both_signs else not last.both_signs
    are_members = first.last is None and last.last is None
    if not (are_members and signs_agree and first.has_colours_of(last)):
        last.first.fail("The dots must stand between two members of one kind, as in 1,...,5. Or write 1..5.")
    plain = _plain_range(first, last)
    if not earlier or earlier[-1].last is not None or (earlier[-1].both_signs and not first.both_signs):
        return [*earlier, plain]
    previous = earlier[-1]
    typed = f"{previous.text},{first.text},...,{last.text}"
    in_ones = f"{previous.text},{plain.text}"
    step = _intended_step(previous.first, first.first, last.first)
    if step is not None:
        if step not in (ONE, -ONE):
            reading.note(f"{typed} was read in steps of {step}. For steps of 1, write {in_ones}.")
        return _progression(earlier, first, last, step)
    if _distance(previous.first, first.first) not in (-ONE, ZERO, ONE):
        if last.first.has_m and not (previous.first.has_m or first.first.has_m):
            raise InputError(
                f"In {typed} it is not clear that even steps reach {last.text} at every m. Write a last member that "
                f"they reach, as in 1,3,...,2m+1, or for steps of 1 write {in_ones}."
            )
        reading.note(f"{typed} was read as {in_ones}. For other steps, list every member.")
    return [*earlier, plain]


def _plain_range(first: _Item, last: _Item) -> _Item:
    """The range in steps of 1 between two members. Two numbers may come in either order."""
    distance = _distance(first.first, last.first)
    are_numbers = not (first.first.has_m or last.first.has_m)
    falls = are_numbers and distance is not None and distance.constant < 0
    low, high = (last, first) if falls else (first, last)
    sign = "±" if first.both_signs else ""
    text = f"{sign}{low.text.lstrip('±')}..{high.text.lstrip('±')}"
    return replace(first, text=text, first=low.first, last=high.first)


def _progression(earlier: list[_Item], first: _Item, last: _Item, step: Affine) -> list[_Item]:
    """The earlier items, and a progression that takes in those that belong to it: so 2,4,...,2m is 2 at m = 1."""
    previous = earlier[-1]
    kept = list(earlier)
    start = first
    while kept and kept[-1].is_member_like(first) and _distance(kept[-1].first, start.first) == step:
        start = kept.pop()
    if _is_positive(step):
        return [*kept, replace(start, last=last.first, step=_difference(first.first, previous.first))]
    return [*kept, replace(start, first=last.first, last=start.first, step=_difference(previous.first, first.first))]


def _intended_step(a: Quantity, b: Quantity, c: Quantity) -> Affine | None:
    """The step b − a of ``a,b,...,c``, if it leads on to c."""
    step = _distance(a, b)
    if step is None or step == ZERO:
        return None
    distance = _distance(b, c)
    if distance is None:
        # The end of m,2m,...,m^2 is tested at each m. But 2,4,...,2^m may well be the powers of 2.
        return step if step == ONE or not step.fixed else None
    steps = _quotient(distance, step)
    if steps is None or not _is_positive(steps):
        return None
    # In 0,m,...,2m steps of m would leave the dots nothing to stand for.
    return None if steps == ONE and not step.fixed else step


def _note_dots_without_commas(items: list[_Item], reading: TextReading) -> None:
    """2,4...2m is a member and a range, but it is very like 2,4,...,2m."""
    if len(items) < 2 or items[-2].last is not None or items[-1].last is None or "..." not in items[-1].text:
        return
    previous, item = items[-2:]
    step = _intended_step(previous.first, item.first, items[-1].last)
    if step not in (None, ONE, -ONE):
        stepped = re.sub(r" ?\.\.\. ?", ",...,", item.text)
        reading.note(f"{item.text} was read in steps of 1. For steps of {step}, write {previous.text},{stepped}.")


def _distance(start: Quantity, end: Quantity) -> Affine | None:
    """End − start as am + b, if it is of that form. What dots mean must not depend on the value of m."""
    try:
        return affine(end.tree, end.source) - affine(start.tree, start.source)
    except InputError:
        return None


def _difference(larger: Quantity, smaller: Quantity) -> Quantity:
    return Quantity(Sum((larger.tree, Negative(smaller.tree)), at=larger.tree.at), larger.source)


def _is_positive(form: Affine) -> bool:
    return large_m_order(form) > large_m_order(ZERO)
