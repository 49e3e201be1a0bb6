"""Checks of the source's structure and style.

Each takes a mapping from paths, such as "automata/cli/job.py", to their syntax trees, and returns the faults.
"""

import ast
from collections import defaultdict
from pathlib import PurePosixPath

import networkx

_TRUTH_CALLS = {"bool", "any", "all", "isinstance", "callable", "startswith", "endswith", "isdigit", "isalpha"}
_FILTER_CALLS = {"catch_warnings", "filterwarnings", "simplefilter", "resetwarnings"}


def parsed(texts):
    return {path: ast.parse(text) for path, text in texts.items()}


def _where(trees, is_fault):
    return [f"{path}:{node.lineno}" for path, tree in trees.items() for node in ast.walk(tree) if is_fault(node)]


def _last_name(node):
    """The c of ``c`` or of ``a.b.c``."""
    if isinstance(node, ast.Name):
        return node.id
    return node.attr if isinstance(node, ast.Attribute) else None


def imported(tree):
    """The dotted name of everything that is imported, inside functions and for type checking too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "Imports are absolute"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def upward_imports(trees, layers):
    rank = {name: rank for rank, names in enumerate(layers) for name in names}
    faults = []
    for path, tree in trees.items():
        _, own, *inside = path.split("/")
        others = {name.split(".")[1] for name in imported(tree) if name.startswith("automata.")} - {own}
        if inside:
            faults += [f"{path} imports {other}" for other in others if rank[other] >= rank[own]]
    return faults


def import_cycles(trees):
    modules = {path.removesuffix(".py").removesuffix("/__init__").replace("/", "."): path for path in trees}
    graph = networkx.DiGraph()
    for module, path in modules.items():
        for name in imported(trees[path]):
            target = name if name in modules else name.rpartition(".")[0]
            if target in modules:
                graph.add_edge(module, target)
    parts = [part for part in networkx.strongly_connected_components(graph) if len(part) > 1]
    return [" -> ".join(source for source, _ in networkx.find_cycle(graph.subgraph(part))) for part in parts]


def _is_truth(node, names, attributes):
    if isinstance(node, ast.BoolOp):
        return all(_is_truth(value, names, attributes) for value in node.values)
    if isinstance(node, ast.UnaryOp):
        return isinstance(node.op, ast.Not)
    if isinstance(node, ast.Call):
        return _last_name(node.func) in _TRUTH_CALLS | attributes
    if isinstance(node, ast.Name):
        return node.id in names
    if isinstance(node, ast.Attribute):
        return node.attr in attributes
    return isinstance(node, ast.Compare)


def _truth_attributes(trees):
    """The names of the fields and functions that are declared to be ``bool`` wherever they are declared."""
    types = defaultdict(set)
    for node in (node for tree in trees.values() for node in ast.walk(tree)):
        if isinstance(node, ast.AnnAssign):
            types[_last_name(node.target)].add(_last_name(node.annotation))
        elif isinstance(node, ast.FunctionDef):
            types[node.name].add(_last_name(node.returns))
    return {name for name, declared in types.items() if declared == {"bool"}}


def _truth_names(function, attributes):
    """The arguments that are declared to be ``bool``, and the variables that are only ever given a truth value."""
    verdicts = defaultdict(set)
    for node in ast.walk(function):
        if isinstance(node, ast.arg):
            verdicts[node.arg].add(_last_name(node.annotation) == "bool")
        elif isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
            verdicts[node.targets[0].id].add(_is_truth(node.value, (), attributes))
    return {name for name, found in verdicts.items() if found == {True}}


def products_with_truth(trees):
    attributes = _truth_attributes(trees)
    faults = set()
    for path, tree in trees.items():
        for scope in (node for node in ast.walk(tree) if isinstance(node, ast.Module | ast.FunctionDef)):
            names = () if scope is tree else _truth_names(scope, attributes)
            for node in ast.walk(scope):
                if isinstance(node, ast.BinOp | ast.AugAssign) and isinstance(node.op, ast.Mult):
                    factors = [node.left, node.right] if isinstance(node, ast.BinOp) else [node.value]
                    if any(_is_truth(factor, names, attributes) for factor in factors):
                        faults.add(f"{path}:{node.lineno}")
    return sorted(faults)


def nested_conditionals(trees):
    def is_nested(node):
        return isinstance(node, ast.IfExp) and sum(isinstance(part, ast.IfExp) for part in ast.walk(node)) > 1

    return sorted(set(_where(trees, is_nested)))


def prying_in_the_command_line(trees):
    def is_private(name):
        return name.startswith("_") and not name.startswith("__")

    def pries(node):
        if isinstance(node, ast.Attribute):
            return is_private(node.attr) and _last_name(node.value) != "self"
        if isinstance(node, ast.ImportFrom):
            return any(is_private(alias.name) for alias in node.names)
        return isinstance(node, ast.Name) and node.id in ("getattr", "hasattr")

    return _where({path: tree for path, tree in trees.items() if path.startswith("automata/cli/")}, pries)


def changes_to_warning_filters(trees):
    others = {path: tree for path, tree in trees.items() if path != "automata/cli/main.py"}
    return _where(others, lambda node: isinstance(node, ast.Call) and _last_name(node.func) in _FILTER_CALLS)


def imports_between_tests(trees):
    def is_a_test_file(name):
        return name.startswith(("tests.", "test_", "conftest")) and not name.startswith("tests.helpers.")

    return [f"{path} imports {name}" for path, tree in trees.items() for name in imported(tree) if is_a_test_file(name)]


def other_ways_to_outside_data(trees):
    def names_the_data(node):
        return isinstance(node, ast.Constant) and node.value in ("AUTOMATA_OEIS_DATA", "shared")

    exempt = ("tests/helpers/published.py", "tests/helpers/source_checks.py")
    return _where({path: tree for path, tree in trees.items() if path not in exempt}, names_the_data)


def unmirrored_folders(trees):
    """Each folder of tests is one of the package's, and each layer has one. The helpers hold no tests."""
    folders = {"automata": set(), "tests": set()}
    for path in map(PurePosixPath, trees):
        top, *inside = path.parent.parts
        if inside and (top == "automata" or path.name.startswith("test_")):
            folders[top] |= {inside[0], "/".join(inside)}
    layers = {folder for folder in folders["automata"] if "/" not in folder}
    strays = [f"tests/{folder} mirrors nothing" for folder in folders["tests"] - folders["automata"]]
    return sorted(strays + [f"automata/{layer} has no tests" for layer in layers - folders["tests"]])


def _shared(places, allowed):
    faults = [f"{name}: {' '.join(paths)}" for name, paths in places.items() if len(paths) > 1 and name not in allowed]
    return faults + [f"{name} is no longer shared" for name in allowed if len(places[name]) < 2]


def shared_file_names(trees, allowed=()):
    """A command's module is named for the command, so it may share its name with the module that does the work."""
    places = defaultdict(list)
    for path in trees:
        if not path.endswith("/__init__.py") and not path.startswith("automata/cli/commands/"):
            places[PurePosixPath(path).stem].append(path)
    return _shared(places, allowed)


def shared_class_names(trees, allowed=()):
    """A private class is never met outside its own file."""
    places = defaultdict(list)
    for path, tree in trees.items():
        for node in tree.body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                places[node.name].append(path)
    return _shared(places, allowed)
