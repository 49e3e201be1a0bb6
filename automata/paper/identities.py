"""The paper's twelve identities, as claims for `prove`."""

from typing import NamedTuple


class Identity(NamedTuple):
    """A ``claim`` about the sequences that ``let`` defines. It is stated for m ≥ ``least_m``, or has no m."""

    summary: str
    claim: str
    let: tuple[str, ...]
    least_m: int | None = None


_SECTION_3 = ("s = compositions(1,m+2)", "P = permutations(-2,-1,m)")
_SECTION_4 = ("s = compositions(m+1,m+2)", "P = permutations(-2,m-1,m)")
# Narayana's cows and the Padovan numbers.
_SECTION_5 = ("c = compositions(1,3)", "p = compositions(2,3)")

IDENTITIES = {
    "3.4": Identity(
        "s² by the last metatile",
        "s(n)^2 = delta(n,0) + s(n-1)^2 + s(n-m-2)^2 + 2*Sum_{l=m+2..n} P(l-1)*s(n-l)^2 for n >= 0",
        _SECTION_3,
        0,
    ),
    "3.5": Identity(
        "s² by the last comb",
        "s(n+m+2)^2 - 1 = Sum_{k=0..n} (s(k)^2 + 2*Sum_{i=0..k} P(k+m+1-i)*s(i)^2) for n >= 0",
        _SECTION_3,
        0,
    ),
    "3.6": Identity(
        "s² by the last h, for each j",
        "s(n*(m+2)+j)^2 = delta(j,0) + (1 - delta(j,0))*s(j-1)^2 + Sum_{k=1..n} (s(k*(m+2)+j-1)^2"
        " + 2*Sum_{i=0..(k-1)*(m+2)+j} P(k*(m+2)+j-1-i)*s(i)^2) for n >= 0, j = 0..m+1",
        _SECTION_3,
        0,
    ),
    "3.7": Identity(
        "s² by the first mixed metatile",
        "s(n)^2 = s(n) + 2*Sum_{k=0..n-m-2} Sum_{r=m+2..n-k} P(r-1)*s(k)*s(n-k-r)^2 for n >= 0",
        _SECTION_3,
        0,
    ),
    "4.5": Identity(
        "s² by the last metatile",
        "s(n)^2 = delta(n,0) + s(n-m-1)^2 + s(n-m-2)^2 + 2*Sum_{l=2m+3..n} P(l-2m-3)*s(n-l)^2 for n >= 0",
        _SECTION_4,
        1,
    ),
    "4.6": Identity(
        "s² by the first mixed metatile",
        "s(n)^2 = s(n) + 2*Sum_{k=0..n-2m-3} Sum_{r=2m+3..n-k} P(r-2m-3)*s(k)*s(n-k-r)^2 for n >= 0",
        _SECTION_4,
        1,
    ),
    "5.1": Identity(
        "cows² by Padovan, as in 3.4",
        "c(n)^2 = delta(n,0) + c(n-1)^2 + c(n-3)^2 + 2*Sum_{l=3..n} p(l-1)*c(n-l)^2 for n >= 0",
        _SECTION_5,
    ),
    "5.2": Identity(
        "Padovan² by cows, as in 4.5",
        "p(n)^2 = delta(n,0) + p(n-2)^2 + p(n-3)^2 + 2*Sum_{l=5..n} c(l-5)*p(n-l)^2 for n >= 0",
        _SECTION_5,
    ),
    "5.3": Identity(
        "cows² by Padovan, as in 3.5",
        "c(n+3)^2 - 1 = Sum_{k=0..n} (c(k)^2 + 2*Sum_{i=0..k} p(k+2-i)*c(i)^2) for n >= 0",
        _SECTION_5,
    ),
    "5.4": Identity(
        "cows² by Padovan, as in 3.6",
        "c(3n+j)^2 = delta(j,0) + (1 - delta(j,0))*c(j-1)^2 + Sum_{k=1..n} (c(3k+j-1)^2"
        " + 2*Sum_{i=0..3(k-1)+j} p(3k+j-1-i)*c(i)^2) for n >= 0, j = 0..2",
        _SECTION_5,
    ),
    "5.5": Identity(
        "cows² by Padovan, as in 3.7",
        "c(n)^2 = c(n) + 2*Sum_{k=0..n-3} Sum_{r=3..n-k} p(r-1)*c(k)*c(n-k-r)^2 for n >= 0",
        _SECTION_5,
    ),
    "5.6": Identity(
        "Padovan² by cows, as in 4.6",
        "p(n)^2 = p(n) + 2*Sum_{k=0..n-5} Sum_{r=5..n-k} c(r-5)*p(k)*p(n-k-r)^2 for n >= 0",
        _SECTION_5,
    ),
}
