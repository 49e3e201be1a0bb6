"""What we are measured against: tight, plain Python with no dependencies."""

from itertools import combinations


def dict_search(displacements):
    """The fence digraph of W, as a list of arcs for each node."""
    choices = [[], []]
    for move in displacements:
        if move >= 0:
            choices[0].append(1 | 1 << (2 * move + 1))
        else:
            choices[1].append(2 | 1 << (-2 * move))
    numbers, nodes, arcs = {0: 0}, [0], []
    for node in nodes:
        targets = []
        for shape in choices[node & 1]:
            if not node & shape:
                placed = node | shape
                while placed & 3 == 3:
                    placed >>= 2
                target = numbers.get(placed)
                if target is None:
                    target = numbers[placed] = len(nodes)
                    nodes.append(placed)
                targets.append(target)
        arcs.append(targets)
    return arcs


def python_walks(arcs, n):
    """Walks of each length up to n from node 0 back to it, with Python integers over the arc list."""
    vector = [1] + [0] * (len(arcs) - 1)
    terms = [1]
    for _ in range(n):
        following = [0] * len(arcs)
        for value, targets in zip(vector, arcs, strict=True):
            if value:
                for target in targets:
                    following[target] += value
        vector = following
        terms.append(vector[0])
    return terms


def comb_search(teeth):
    """The digraph of (1/2,1/2)-combs, as a list of (target, teeth) for each node."""
    shapes = [(sum(1 << 2 * i for i in range(t)), t) for t in teeth]
    numbers, nodes, arcs = {0: 0}, [0], []
    for node in nodes:
        arcs.append([])
        for shape, size in shapes:
            shape <<= node & 1
            if not node & shape:
                placed = node | shape
                while placed & 3 == 3:
                    placed >>= 2
                if placed not in numbers:
                    numbers[placed] = len(nodes)
                    nodes.append(placed)
                arcs[-1].append((numbers[placed], size))
    return arcs


def mixed_metatiles(teeth, n):
    """By length up to n: the first returns to the empty board, less one pair of each comb."""
    arcs = comb_search(teeth)
    ways = [{} for _ in range(2 * n + 1 + max(teeth))]
    ways[0][0] = 1
    for slots in range(2 * n):
        for node, value in ways[slots].items():
            if node or not slots:
                for target, size in arcs[node]:
                    ways[slots + size][target] = ways[slots + size].get(target, 0) + value
    return [ways[2 * length].get(0, 0) - (length in teeth) - (length == 0) for length in range(n + 1)]


def plain_discovery(terms):
    """The (teeth, W) with μ(l) = 2P(l − k) on the last third of some terms. Nothing is proved."""
    width = terms // 3
    runs = {}
    for size in (3, 4, 5):
        for moves in combinations(range(-4, 9), size):
            if moves[0] < 0 < moves[-1]:
                doubled = [2 * term for term in python_walks(dict_search(moves), terms - 1)]
                for end in range(terms - width, terms + 1):
                    runs.setdefault(tuple(doubled[end - width : end]), set()).add(moves)
    combs = (teeth for size in (2, 3, 4) for teeth in combinations(range(1, 10), size))
    tails = ((teeth, tuple(mixed_metatiles(teeth, terms - 1)[-width:])) for teeth in combs)
    return [(teeth, moves) for teeth, tail in tails if any(tail) for moves in runs.get(tail, ())]
