"""Reading GraphML with expat itself, which tells the line, keeps every digit and can refuse entities."""

import re
from typing import Any
from xml.parsers import expat

from automata.formats.edge_table import MISSING, EdgeTable, TableBuilder, broken
from automata.formats.libraries.networks import with_attributes
from automata.support.errors import InputError
from automata.support.integers import brief
from automata.support.limits import Limits

_ENTITY = re.compile("&(?!(?:amp|lt|gt|quot|apos);)[^#\\s&;]{1,100};")
_NO_ENTITIES = "an XML entity, and those are never expanded. Write its text in its place."
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}


def read_graphml(text: str, limits: Limits) -> EdgeTable:
    return _GraphmlReader(text, limits).table()


class _GraphmlReader:
    def __init__(self, text: str, limits: Limits) -> None:
        self._text = text.lstrip()
        self._skipped = text.count("\n", 0, len(text) - len(self._text))
        self._parser = expat.ParserCreate()
        self._builder = TableBuilder(limits)
        # The name, the type and the domain of each key. A key with no name belongs to some editor's drawing.
        self._keys: dict[str, tuple[str | None, str, str]] = {}
        self._defaults: dict[str, dict[str, Any]] = {"graph": {}, "node": {}, "edge": {}}
        # The elements that are open: each one's tag, its XML attributes, and the data found in it so far.
        self._open: list[tuple[str, dict[str, str], dict[str, Any]]] = []
        self._pieces: list[str] = []
        self._graph: dict[str, Any] | None = None
        self._directions: list[str] = []
        self._undirected: list[bool] = []
        # How deep we are in a value, whose own elements mean nothing to GraphML.
        self._depth = 0

    def table(self) -> EdgeTable:
        parser = self._parser
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.buffer_text = self._characters, True
        parser.StartDoctypeDeclHandler, parser.EntityDeclHandler = self._doctype, self._entity
        try:
            parser.Parse(self._text, True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            raise broken(error.lineno + self._skipped, f"is not valid XML: {cause}. Mend it there.") from None
        if self._graph is None:
            raise InputError("The file has no <graph>. Save it again as GraphML.")
        table = self._builder.table(self._undirected, self._defaults["edge"])
        nodes = {name: self._defaults["node"] | data for name, data in self._builder.nodes.items()}
        table = with_attributes(table, self._defaults["graph"] | self._graph, nodes)
        if table.head is None and (labels := self._builder.labels("name", "label")) and self._builder.agree(labels):
            table.nodes, table.names = labels, table.nodes
        return table

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._skipped

    def _entity(self, *details: Any) -> None:
        raise broken(self._line, f"declares {_NO_ENTITIES}")

    def _doctype(self, name: str, outside: str | None, *details: Any) -> None:
        """An outside DTD is never fetched, and expat would drop the entities that it might have declared."""
        if outside and (found := _ENTITY.search(self._text)):
            raise broken(self._text.count("\n", 0, found.start()) + 1 + self._skipped, f"uses {_NO_ENTITIES}")

    def _needed(self, tag: str, fields: dict[str, str], name: str) -> str:
        if name not in fields:
            raise broken(self._line, f'has a <{tag}> with no "{name}". Add it.')
        return fields[name]

    def _start(self, tag: str, fields: dict[str, str]) -> None:
        if self._depth:
            self._depth += 1
            return
        tag, line = tag.rpartition(":")[2], self._line
        data: dict[str, Any] = {}
        if not self._open and tag != "graphml":
            raise broken(line, f"begins a <{brief(tag)}>, so this is not GraphML. Save the graph as GraphML.")
        if tag in ("hyperedge", "locator"):
            raise broken(line, f"has a <{tag}>, which cannot be walked. Give plain nodes and edges in this file.")
        if tag in ("node", "edge") and not self._directions:
            raise broken(line, f"has a <{tag}> outside the <graph>. Move it inside.")
        if tag in ("data", "default", "desc"):
            self._depth, self._pieces = 1, []
        elif tag == "key":
            key = self._needed(tag, fields, "id")
            name = fields.get("attr.name", None if "yfiles.type" in fields else key)
            self._keys[key] = name, fields.get("attr.type", "string"), fields.get("for", "all")
        elif tag == "graph":
            self._start_graph(fields, data)
        elif tag == "node":
            self._builder.add_node(self._needed(tag, fields, "id"), data, line)
        elif tag == "edge":
            self._builder.add_edge(self._needed(tag, fields, "source"), self._needed(tag, fields, "target"), data, line)
            self._undirected.append(not self._is_directed(fields.get("directed")))
            # Some programs write a weight as an attribute of the element itself.
            data.update((name, fields[name]) for name in ("weight", "length") if name in fields)
        self._open.append((tag, fields, data))

    def _start_graph(self, fields: dict[str, str], data: dict[str, Any]) -> None:
        if not self._directions:
            if self._graph is not None:
                raise broken(self._line, "begins a second graph. Put each in a file of its own.")
            self._graph = data
        self._directions.append(fields.get("edgedefault", self._directions[-1] if self._directions else ""))

    def _is_directed(self, own: str | None) -> bool:
        default = {"directed": True, "undirected": False}.get(self._directions[-1].strip().lower())
        if (directed := default if own is None else _TRUTHS.get(own.strip().lower())) is None:
            raise broken(
                self._line,
                'has an edge with no direction. Give the <graph> edgedefault="directed" or "undirected", '
                'or the <edge> directed="true" or "false".',
            )
        return directed

    def _characters(self, text: str) -> None:
        if self._depth == 1:
            self._pieces.append(text)

    def _end(self, _: str) -> None:
        self._depth = max(0, self._depth - 1)
        if self._depth:
            return
        tag, fields, _data = self._open.pop()
        if tag == "graph":
            self._directions.pop()
        elif tag == "data":
            name, value = self._value(self._needed(tag, fields, "key"))
            if name is not None and value is not MISSING and self._open[-1][2].setdefault(name, value) != value:
                raise broken(self._line, f'gives "{brief(name)}" a second value. Remove one.')
        elif tag == "default" and self._open[-1][0] == "key":
            name, value = self._value(key := self._open[-1][1]["id"])
            for domain, defaults in self._defaults.items():
                if name is not None and value is not MISSING and self._keys[key][2] in (domain, "all"):
                    defaults[name] = value

    def _value(self, key: str) -> tuple[str | None, Any]:
        """Numbers stay text, so that none is rounded."""
        if key not in self._keys:
            raise broken(self._line, f'uses the key "{brief(key)}", which no <key> before it declares. Add one.')
        (name, kind, _), text = self._keys[key], "".join(self._pieces)
        if kind == "boolean" and text.strip():
            return name, _TRUTHS.get(text.strip().lower(), text)
        return name, text if text.strip() else MISSING
