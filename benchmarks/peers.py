"""What we are measured against: tight, plain Python with no dependencies."""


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
