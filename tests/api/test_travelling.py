"""Every public result and digraph survives pickle and deepcopy, so it can go to another process or into a cache."""

import copy
import inspect
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

from automata import api
from automata.api import Digraph, Limits, Side, TileSet, Workers, build
from tests.helpers.oracles import ROOT

# These hold processes and connections, and stay where they were made.
STAY_AT_HOME = {"Workers"}


def digraphs(workers):
    wide = TileSet.from_displacements("-20..20")
    partly_built = build(wide, lazy=True, limits=Limits(max_nodes=5000), workers=workers)
    partly_built.count(4)
    fully_built = build("h,C", m=1, lazy=True, workers=workers)
    fully_built.quotient()
    return [
        build("h,C", m=1, workers=workers),
        build("h,C", m=1).interior().quotient().condense(),
        build("domino", rows=3, wrap="both"),
        build(TileSet.from_differences("1,3"), ring=True),
        build("1,10^{70}1", slots=1, lazy=True, workers=workers),
        build(TileSet.from_differences("2,4"), lazy=True, workers=workers),
        partly_built,
        fully_built,
        Digraph.from_matrix([[1, 0.5], [-1, 0]]).between([0, 1], closed=True),
        Digraph.load(ROOT / "tests" / "saved" / "format-2-strip.json"),
    ]


def results(workers):
    graph = build("h,C", m=1)
    gf, triangle = graph.gf(workers=workers), graph.gf(by="C", workers=workers)
    explanation = build(TileSet.from_displacements("-2,-1,2")).explain()
    comparison = api.compare(graph, graph, workers=workers)
    lemma = api.check_lemma("3.3", 1, workers=workers)
    bijection = api.Bijection("3.3", 1)
    form = api.closed_form(Side("-1,0,m", "W"), "1..")
    joined = api.discover_families(api.discover(teeth="2..3", combs=1, within="-2..1", members=2), workers=workers)
    Path("terms").write_text("0 1\n1 1\n2 2\n")
    return [
        *(Limits(max_nodes=9), graph.tile_set, graph.tile_set.tiles[0], build("domino", rows=2).tile_set),
        *(next(graph.arcs()), next(graph.tilings(3)), next(build("domino", rows=2).tilings(3))),
        *(gf, gf.prove("1,1"), triangle, triangle.prove("T(n,k) = T(n-1,k)"), graph.check_bfile("terms")),
        *(explanation, explanation.inner_cycles[0], explanation.recurrence, comparison, comparison.match),
        *(lemma, lemma.theorem, bijection, bijection.from_permutation("2,1"), api.check_statement("3.3", 1)),
        *(Side("h,C", of="mixed"), api.build_family("1,1^m", "2.."), api.check_lemma("3.3", "1..", workers=workers)),
        api.check_relation(Side("square,domino"), Side("-1..1", "W"), workers=workers),
        api.prove("F(2n) = F(n)*L(n) for n >= 0"),
        api.prove("A(n) = F(n) for n >= 0", {"A": graph}),
        api.prove("s(n) = s(n-1) + s(n-m-1)", {"s": "compositions(1,m+1)"}, m="1.."),
        *(form, form.prove("a(n) = a(n-1) + a(n-m-1) for n > 0")),
        *api.discover(teeth=[1, 3], combs=2, within="-2..1", members=3),
        *(joined, *joined.families),
        *(api.AutomataError("a"), api.InputError("b"), api.LimitError("c"), api.CertificateError("d")),
    ]


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch, Workers(jobs=1, progress=lambda *_: None) as workers:
        patch.chdir(tmp_path_factory.mktemp("samples"))
        return digraphs(workers) + results(workers)


def behaviour(value):
    """What a user can see of a value. Asking also fills whatever it caches."""
    if isinstance(value, Digraph):
        return [value.counts(4), value.tile_set, repr(value)]
    if isinstance(value, api.Bijection):
        return value.from_metatile("hCh^2")
    seen = [str(value)]
    if isinstance(value, api.ClosedForm):
        seen += [value.format(), value.at(3)]
    if hasattr(value, "to_dict"):
        seen.append(value.to_dict())
    return seen


def test_every_public_class_has_a_sample(samples):
    classes = {name: getattr(api, name) for name in api.__all__ if inspect.isclass(getattr(api, name))}
    missing = {name for name, kind in classes.items() if not any(isinstance(value, kind) for value in samples)}
    assert missing == STAY_AT_HOME


def test_a_copy_behaves_as_the_original_here_and_in_another_process(samples, monkeypatch):
    """The copies are made before the values are used, and what goes to the other process is pickled after."""
    copies = copy.deepcopy(samples)
    unpickled = pickle.loads(pickle.dumps(samples))
    expected = list(map(behaviour, samples))
    assert list(map(behaviour, copies)) == expected
    for value, *arrivals in zip(samples, copies, unpickled, copy.deepcopy(samples), strict=True):
        has_equality = type(value).__eq__ is not object.__eq__
        assert all(type(arrived) is type(value) for arrived in arrivals)
        assert not has_equality or all(arrived == value for arrived in arrivals)

    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("PYTHONHASHSEED", "7")
    script = f"""import pickle, sys; from {__name__} import behaviour
pickle.dump(list(map(behaviour, pickle.load(sys.stdin.buffer))), sys.stdout.buffer)"""
    done = subprocess.run(
        [sys.executable, "-c", script], input=pickle.dumps(samples), stdout=subprocess.PIPE, check=True
    )
    assert pickle.loads(done.stdout) == expected
