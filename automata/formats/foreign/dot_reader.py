"""Reading DOT, by Graphviz's grammar.

Graphviz's own parser prints its errors instead of returning them, keeps no line numbers, and cannot be
stopped at a limit when ``{a b c} -> {d e f}`` multiplies out.
"""

import re
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import Any

from automata.formats import PICTURE_MARK
from automata.formats.edge_table import MISSING, EdgeTable, TableBuilder, broken, find_by_labels, flagged
from automata.formats.foreign.dot_gml_tokens import DEEPEST, Tokens
from automata.support.errors import InputError
from automata.support.limits import Limits

_LETTER = "A-Za-z_\x80-\U0010ffff"
_TOKEN = re.compile(
    r"(?P<skip>\s+|(?://|#).*|/\*(?s:.*?)\*/)"
    rf"|(?P<sign>->|--|[][{{}};,=:+]|(?i:strict|graph|digraph|subgraph|node|edge)(?![0-9{_LETTER}]))"
    r'|(?P<string>"(?:[^"\\]|\\(?s:.))*+")|(?P<html><)'
    rf"|(?P<word>[{_LETTER}][0-9{_LETTER}]*|-?(?:\.[0-9]+|[0-9]+\.?[0-9]*)(?:[eE][-+]?[0-9]+)?+(?![0-9.{_LETTER}]))"
    rf"|(?P<glued>[0-9.{_LETTER}]+)"
)


@dataclass
class _Scope:
    """A graph or a subgraph: the defaults that it sets, the nodes in it, and its named subgraphs."""

    defaults: dict[str, dict[str, Any]] = field(default_factory=lambda: {"graph": {}, "node": {}, "edge": {}})
    nodes: dict[str, None] = field(default_factory=dict)
    inner: dict[str, "_Scope"] = field(default_factory=dict)


def read_dot(text: str, limits: Limits) -> EdgeTable:
    return _DotReader(text, limits).table()


def _refuse_our_picture(name: str, root: _Scope) -> None:
    """Counting on a picture, edited or not, would give other numbers than the digraph that it shows."""
    settings = root.defaults["graph"]
    cause = (
        "This is a picture that automata drew, and it lacks the lengths, the weights and the meaning of n. "
        "Save the digraph as .json, .graphml or .mtx, which lose nothing, and read that."
    )
    if settings.get("comment") == PICTURE_MARK:
        raise InputError(f'{cause} To walk the arcs as drawn, each of length 1, delete the words "{PICTURE_MARK}".')
    # Releases 1.0.0 and 1.1.0 wrote no mark, and are known by the settings that they always had.
    has_old_settings = (settings.get("pad"), settings.get("outputorder")) == ("0.1", "nodesfirst")
    if name == "automata" and has_old_settings and root.defaults["node"].get("fontname") == "Times-Roman":
        raise InputError(cause)


class _DotReader:
    def __init__(self, text: str, limits: Limits) -> None:
        self._tokens = Tokens(text, _TOKEN)
        self._builder = TableBuilder(limits)
        self._scopes: list[_Scope] = []
        # The edges that a later statement may name again: all in a strict graph, and otherwise those with a key.
        self._known: dict[tuple[str, str, str], dict[str, Any]] = {}
        self._edges = 0
        self._strict = self._tokens.takes("strict")
        self._directed = self._tokens.sees("digraph")

    def table(self) -> EdgeTable:
        tokens = self._tokens
        root = _Scope()
        if not tokens.takes("graph", "digraph"):
            raise tokens.expected('"graph" or "digraph"')
        name = "" if tokens.sees("{") else self._name()
        self._body(root)
        if tokens.sees("strict", "graph", "digraph"):
            raise broken(tokens.next.line, "begins a second graph. Put each in a file of its own.")
        tokens.takes(";")
        if tokens.next.kind != "end":
            raise tokens.expected("the end of the file")
        _refuse_our_picture(name, root)
        nodes = self._builder.nodes
        table = self._builder.table([not self._directed] * self._edges)
        table.weighted = False
        self._note_arrows(table)
        table.starts = flagged(nodes, "start")
        table.exits = flagged(nodes, "exit")
        find_by_labels(table, nodes, "label")
        return table

    def _note_arrows(self, table: EdgeTable) -> None:
        """To Graphviz, ``dir`` only says where to draw the arrowheads, but people use it for the direction."""
        if self._directed:
            misleading = ["both", "none", "back"]
            advice = "only as it is written. Write each arc, or walk every edge both ways by --undirected."
        else:
            misleading = ["forward", "back"]
            advice = "both ways. To walk it one way, make the file a digraph and write each arc."
        for edge, arrows in enumerate(table.columns.get("dir", ())):
            if arrows in misleading:
                table.doubt_of_direction = f"The edge on {table.place(edge)} has dir={arrows}, but is walked {advice}"
                return

    def _body(self, scope: _Scope) -> None:
        if len(self._scopes) > DEEPEST:
            raise broken(self._tokens.next.line, f"is inside more than {DEEPEST} subgraphs. Write the file again.")
        if not self._tokens.takes("{"):
            raise self._tokens.expected("a {")
        self._scopes.append(scope)
        while not self._tokens.takes("}"):
            self._statement()
            self._tokens.takes(";")
        self._scopes.pop()

    def _statement(self) -> None:
        tokens = self._tokens
        defaults = self._scopes[-1].defaults
        if tokens.sees(*defaults):
            kind = tokens.take().text.lower()
            if not tokens.sees("["):
                raise tokens.expected("a [")
            defaults[kind] |= self._attributes()
            return
        first = None if tokens.sees("subgraph", "{") else self._name("a node or a }")
        if first is not None and tokens.takes("="):
            defaults["graph"][first] = self._name("a value")
            return
        groups = [self._group(first)]
        line = tokens.next.line
        while tokens.sees("->", "--"):
            if (arrow := tokens.take()).text != ("->" if self._directed else "--"):
                raise broken(arrow.line, f'has {arrow.text}, but a "graph" needs -- and a "digraph" needs ->.')
            groups.append(self._group(None))
        attributes = self._attributes()
        if len(groups) == 1 and first is not None:
            for node in groups[0]:
                self._builder.nodes[node] |= attributes
        for sources, targets in pairwise(groups):
            self._builder.require_room(edges=len(sources) * len(targets))
            for source, target in product(sources, targets):
                self._edge(source, target, attributes, line)

    def _group(self, first: str | None) -> list[str]:
        """The nodes at one end of an edge: a subgraph's, or a list between commas."""
        tokens = self._tokens
        if first is None and tokens.sees("subgraph", "{"):
            named = tokens.takes("subgraph") and not tokens.sees("{")
            scope = self._scopes[-1].inner.setdefault(self._name(), _Scope()) if named else _Scope()
            self._body(scope)
            return list(scope.nodes)
        nodes = [self._node(self._name("a node") if first is None else first)]
        while tokens.takes(","):
            nodes.append(self._node(self._name("a node")))
        return nodes

    def _node(self, name: str) -> str:
        if name not in self._builder.nodes:
            self._builder.add_node(name, self._inherited("node"), self._tokens.next.line)
        for scope in self._scopes[1:]:
            scope.nodes[name] = None
        while self._tokens.takes(":"):
            self._name("a port")
        return name

    def _edge(self, source: str, target: str, attributes: dict[str, Any], line: int) -> None:
        ends = (source, target) if self._directed or source <= target else (target, source)
        key = (*ends, "" if self._strict else attributes.get("key", ""))
        if (data := self._known.get(key)) is None:
            data = self._inherited("edge")
            self._builder.add_edge(source, target, data, line)
            self._edges += 1
            if self._strict or "key" in attributes:
                self._known[key] = data
        data |= attributes

    def _inherited(self, kind: str) -> dict[str, Any]:
        return {name: value for scope in self._scopes for name, value in scope.defaults[kind].items()}

    def _attributes(self) -> dict[str, Any]:
        tokens = self._tokens
        attributes = {}
        while tokens.takes("["):
            while not tokens.takes("]"):
                name = self._name("an attribute or a ]")
                if not tokens.takes("="):
                    raise tokens.expected("an =")
                attributes[name] = self._name("a value") or MISSING
                tokens.takes(",", ";")
        return attributes

    def _name(self, what: str = "a name") -> str:
        tokens = self._tokens
        if tokens.next.kind == "glued":
            raise broken(
                tokens.next.line, f"has {tokens.next.text[:30]}, which is neither a name nor a number. Quote it."
            )
        if tokens.next.kind not in ("word", "string", "html"):
            raise tokens.expected(what)
        if (token := tokens.take()).kind != "string":
            return token.text if token.kind == "word" else token.text[1:-1]
        text = token.text[1:-1]
        while tokens.takes("+"):
            if tokens.next.kind != "string":
                raise tokens.expected("a quoted string")
            text += tokens.take().text[1:-1]
        return re.sub(r"(?s)\\(.)", lambda escape: {'"': '"', "\n": ""}.get(escape[1], escape[0]), text)
