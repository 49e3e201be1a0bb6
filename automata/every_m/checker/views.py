"""The obligations of a view: the interior, the pairs, the merged nodes and the condensed arcs."""

from automata.every_m.certificates.tables import View
from automata.every_m.checker.smt import Term, count, equal, every, implies, no, some, total
from automata.every_m.checker.steps import Function, Node, NodeTerms, exists, is_empty, same
from automata.matching.verify import demand


class Viewed:
    """A view as terms. Its start, exits and steps come from the table; the certificate's are compared with them."""

    def __init__(self, table: NodeTerms, view: View) -> None:
        self.table = table
        self.view = view
        demand(bool(view.first) == bool(view.last), "An interior needs both a first and a last word.")
        demand({*view.first, *view.last} <= table.tiles.keys(), "The first or last word has an unknown tile.")
        demand(view.arcs.keys() == table.tiles.keys(), "The arcs are not given for just the tiles of the set.")
        self.kept, self.merged, self.links, self.lost, self.partner = (
            Function(table, name, getattr(view, name)) for name in ("kept", "merged", "links", "lost", "partner")
        )
        self.arcs = {tile: Function(table, f"arc by {tile}", chart, table.slots) for tile, chart in view.arcs.items()}
        self.start = table.follow(table.empty, view.first)[-1]

    def inside(self, node: Node) -> Term:
        return every(self.table.has(*node), some(*(role.has(node) for role in (self.kept, self.merged, self.links))))

    def met(self, node: Node) -> Term:
        """A walk from the start may meet this node."""
        return some(self.inside(node), every(self.table.has(*node), self.lost.has(node)))

    def completes(self, node: Node, word: tuple[str, ...]) -> Term:
        """The word leads from this node to the empty board, and not before its end."""
        nodes = self.table.follow(node, word)
        return every(is_empty(nodes[-1]), *(no(is_empty(early)) for early in nodes[:-1]))

    def is_exit(self, node: Node) -> Term:
        return self.completes(node, self.view.last)

    def step(self, node: Node, tile: str) -> tuple[Term, Node]:
        """Whether the view has an arc for this tile before any condensing, and where the tile leads."""
        target = self.table.step[tile].to(node)
        return self.inside(target), target


def role_obligations(viewed: Viewed) -> None:
    """The roles cover all that the start reaches, and each node deserves its role."""
    table = viewed.table
    view = viewed.view
    v = viewed.table.any
    passed = table.follow(table.empty, view.first)[1:]
    listed = Function(table, "start", view.start).to(table.empty)
    start = (exists(viewed.start), viewed.kept.has(viewed.start), same(listed, viewed.start))
    table.demand("the start is as listed, and is kept.", "true", *start, *(no(is_empty(node)) for node in passed))
    roles = count(*(role.has(v) for role in (viewed.kept, viewed.merged, viewed.links, viewed.lost)))
    table.demand("no node has two roles.", table.has(*v), f"(<= {roles} 1)")
    nodes = Function(table, "nodes", view.nodes).has(v)
    table.demand("the nodes are as listed.", table.has(*v), equal(nodes, viewed.inside(v)))
    exits = Function(table, "exits", view.exits).has(v)
    table.demand("the exits are as listed.", table.has(*v), equal(exits, every(viewed.met(v), viewed.is_exit(v))))
    if view.first:
        table.demand("the interior leaves out the empty board.", "true", no(viewed.met(table.empty)))
    for tile in table.tiles:
        is_arc, target = viewed.step(v, tile)
        ends = is_empty(target) if view.first else "false"
        comment = f"{tile} leads to a node with a role, and from a lost node to no other kind."
        closed = implies(exists(target), some(viewed.met(target), ends))
        table.demand(comment, viewed.met(v), closed, implies(viewed.lost.has(v), no(is_arc)))
    table.demand(
        "every exit is kept or merged.", exits, implies(table.has(*v), some(viewed.kept.has(v), viewed.merged.has(v)))
    )
    one_arc = equal(count(*(viewed.step(v, tile)[0] for tile in table.tiles)), "1")
    table.demand("a link has one arc out.", every(table.has(*v), viewed.links.has(v)), one_arc)
    demand(view.condensed or not view.links, "A digraph that is not condensed has links.")
    demand(not (view.dead_ends and view.lost), "A digraph that keeps its dead ends has lost nodes.")
    if view.condensed:
        spared = some(same(v, viewed.start), viewed.is_exit(v))
        comment = "a kept node with one arc out is the start or an exit."
        table.demand(comment, every(table.has(*v), viewed.kept.has(v), one_arc), spared)


def arc_obligations(viewed: Viewed) -> None:
    """Each arc is a step, followed by the arc out of a link. Its word gets shorter, so a chain of links ends."""
    table = viewed.table
    v = viewed.table.any
    for tile, arc in viewed.arcs.items():
        is_arc, u = viewed.step(v, tile)
        length = table.step_length(v, tile)
        given = every(viewed.inside(v), is_arc)
        table.demand(
            f"an arc begins with {tile} just where {tile} can be placed.", viewed.inside(v), equal(arc.has(v), is_arc)
        )
        table.demand(
            f"an arc by {tile} that meets no link is that one step.",
            given,
            arc.spells(v, tile, "0"),
            implies(viewed.kept.has(u), same(arc.to(v), u)),
            implies(viewed.merged.has(u), same(arc.to(v), viewed.merged.to(u))),
            some(viewed.links.has(u), every(equal(arc.uses(v), "1"), equal(arc.value(v), length))),
        )
        for following, rest in viewed.arcs.items() if viewed.view.links else ():
            table.demand(
                f"an arc by {tile} into a link goes on as the link's arc by {following} does.",
                every(given, viewed.links.has(u), rest.has(u), "(>= s 0)"),
                same(arc.to(v), rest.to(u)),
                equal(arc.value(v), total(length, rest.value(u))),
                equal(arc.uses(v), total("1", rest.uses(u))),
                *(equal(arc.spells(v, any_tile, "(+ s 1)"), rest.spells(u, any_tile, "s")) for any_tile in table.tiles),
            )


def merge_obligations(viewed: Viewed) -> None:
    """A merged node has the future of the kept node that stands for it."""
    table = viewed.table
    v = viewed.table.any
    head = viewed.merged.to(v)
    given = every(table.has(*v), viewed.merged.has(v))
    exits = equal(viewed.is_exit(v), viewed.is_exit(head))
    table.demand(
        "a node is merged into a kept one, an exit into an exit.", given, table.has(*head), viewed.kept.has(head), exits
    )
    for tile, arc in viewed.arcs.items():
        words = (equal(arc.spells(v, any_tile, "s"), arc.spells(head, any_tile, "s")) for any_tile in table.tiles)
        alike = (equal(arc.has(v), arc.has(head)), same(arc.to(v), arc.to(head)), equal(arc.value(v), arc.value(head)))
        table.demand(f"merged nodes have the same arc by {tile}.", given, *alike, *words)


def pair_obligations(viewed: Viewed) -> None:
    """Swapping partners moves every node and keeps arcs, tiles and exits; and what is merged is the pairs."""
    table = viewed.table
    v = viewed.table.any
    w = viewed.partner.to(v)
    given = viewed.inside(v)
    table.demand("just the nodes of the view have partners.", table.has(*v), equal(viewed.partner.has(v), given))
    swap = (viewed.inside(w), no(same(w, v)), same(viewed.partner.to(w), v))
    table.demand("the partner is another node, whose partner is the first.", given, *swap)
    table.demand("the partner of an exit is an exit.", given, equal(viewed.is_exit(v), viewed.is_exit(w)))
    for tile in table.tiles:
        (is_arc, target), (_, other) = viewed.step(v, tile), viewed.step(w, tile)
        table.demand(
            f"swapping partners keeps the arcs by {tile}.", every(given, is_arc), same(other, viewed.partner.to(target))
        )
    table.demand(
        "each kept node stands for itself and its partner, and for no other.",
        given,
        equal(viewed.kept.has(v), viewed.merged.has(w)),
        implies(viewed.merged.has(v), same(viewed.merged.to(v), w)),
    )


def _lower(rank: list[Function], one: Node, other: Node) -> Term:
    """One rank comes before the other, as in a dictionary, and has no negative part."""
    before = "false"
    for part in reversed(rank):
        ours, theirs = part.value(one), part.value(other)
        before = some(f"(< {ours} {theirs})", every(equal(ours, theirs), before))
    return every(before, *(f"(>= {part.value(one)} 0)" for part in rank))


def rank_obligations(viewed: Viewed) -> None:
    """A rank cannot fall for ever."""
    table = viewed.table
    view = viewed.view
    v = viewed.table.any
    if rank := [Function(table, "rank from the start", chart) for chart in view.reaching]:
        u = rank[0].to(v)
        table.demand(
            "every node is reached: an arc comes to it from one of lower rank.",
            every(viewed.inside(v), no(same(v, viewed.start))),
            viewed.inside(u),
            some(*(same(table.step[tile].to(u), v) for tile in table.tiles)),
            _lower(rank, u, v),
        )
    if rank := [Function(table, "rank to an exit", chart) for chart in view.finishing]:
        steps = (viewed.step(v, tile) for tile in table.tiles)
        table.demand(
            "every node leads to an exit: an arc goes from it to one of lower rank.",
            every(viewed.inside(v), no(viewed.is_exit(v))),
            some(*(every(is_arc, _lower(rank, u, v)) for is_arc, u in steps)),
        )
