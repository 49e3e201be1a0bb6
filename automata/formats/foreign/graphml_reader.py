"""Reading GraphML with expat itself, which tells the line, keeps every digit and can refuse entities."""

import re
from typing import Any, NamedTuple
from xml.parsers import expat

from automata.formats.edge_table import MISSING, EdgeTable, TableBuilder, broken, find_by_labels
from automata.formats.saved.attributes import with_attributes
from automata.formats.saved.graphml_writer import NAMESPACE
from automata.support.errors import InputError
from automata.support.integers import brief
from automata.support.limits import Limits
from automata.support.notes import Note

_ENTITY = re.compile("&(?!(?:amp|lt|gt|quot|apos);)[^#\\s&;]{1,100};")
_NO_ENTITIES = "an XML entity, and those are never expanded. Write its text in its place."
_NO_DIRECTION = Note(
    "The file does not say which way its edges go, so they are read as undirected. "
    'If they are arcs, write <graph edgedefault="directed">.'
)
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}


class _Key(NamedTuple):
    """The declaration of an attribute. One with no name belongs to some editor's drawing."""

    name: str | None
    kind: str
    domain: str


class _Element(NamedTuple):
    """An open element: its tag, its XML attributes, the data found in it so far, and the namespace of each prefix."""

    tag: str
    fields: dict[str, str]
    data: dict[str, Any]
    namespaces: dict[str, str]


def read_graphml(text: str, limits: Limits) -> EdgeTable:
    return _GraphmlReader(text, limits).table()


class _GraphmlReader:
    def __init__(self, text: str, limits: Limits) -> None:
        self._text = text.lstrip()
        self._skipped = text.count("\n", 0, len(text) - len(self._text))
        self._parser = expat.ParserCreate()
        self._builder = TableBuilder(limits)
        self._keys: dict[str, _Key] = {}
        self._defaults: dict[str, dict[str, Any]] = {"graph": {}, "node": {}, "edge": {}}
        self._open: list[_Element] = []
        self._pieces: list[str] = []
        self._graph: dict[str, Any] | None = None
        self._directions: list[str] = []
        self._undirected: list[bool] = []
        self._notes: list[Note] = []
        self._namespace = ""
        # How deep we are in a value or in another namespace, where elements mean nothing to GraphML.
        self._depth = 0
        # The pieces of a label in yEd's drawing, while it is open.
        self._label: list[str] | None = None
        self._drawn_labels: list[tuple[dict[str, Any], str]] = []

    def table(self) -> EdgeTable:
        parser = self._parser
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._doctype
        parser.EntityDeclHandler = self._entity
        try:
            parser.Parse(self._text, True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            raise broken(error.lineno + self._skipped, f"is not valid XML: {cause}. Mend it there.") from None
        if self._graph is None:
            raise InputError("The file has no <graph>. Save it again as GraphML.")
        for data, label in self._drawn_labels:
            data.setdefault("label", label)
        self._notes += self._builder.add_undeclared_nodes()
        table = self._builder.table(self._undirected, self._defaults["edge"])
        table.notes += self._notes
        nodes = {name: self._defaults["node"] | data for name, data in self._builder.nodes.items()}
        table = with_attributes(table, self._defaults["graph"] | self._graph, nodes)
        if table.head is None:
            find_by_labels(table, nodes, "name", "label")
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

    def _start(self, full_tag: str, fields: dict[str, str]) -> None:
        prefix, _, tag = full_tag.rpartition(":")
        if self._depth:
            self._depth += 1
            if tag in ("NodeLabel", "EdgeLabel"):
                self._label = []
            return
        namespaces = self._namespaces(fields)
        namespace = namespaces.get(prefix, prefix)
        if not self._open:
            self._namespace = namespace
        line = self._line
        data: dict[str, Any] = {}
        if namespace not in (self._namespace, "", NAMESPACE):
            self._depth = 1
            self._open.append(_Element("", fields, data, namespaces))
            return
        if not self._open and tag != "graphml":
            raise broken(line, f"begins a <{brief(tag)}>, so this is not GraphML. Save the graph as GraphML.")
        if tag in ("hyperedge", "locator"):
            raise broken(line, f"has a <{tag}>, which cannot be walked. Give plain nodes and edges in this file.")
        if tag in ("node", "edge") and not self._directions:
            raise broken(line, f"has a <{tag}> outside the <graph>. Move it inside.")
        if tag in ("data", "default", "desc"):
            self._depth = 1
            self._pieces = []
        elif tag == "key":
            key = self._needed(tag, fields, "id")
            name = fields.get("attr.name", None if "yfiles.type" in fields else key)
            self._keys[key] = _Key(name, fields.get("attr.type", "string"), fields.get("for", "all"))
        elif tag == "graph":
            self._start_graph(fields, data)
        elif tag == "node":
            self._builder.add_node(self._needed(tag, fields, "id"), data, line)
        elif tag == "edge":
            self._builder.add_edge(self._needed(tag, fields, "source"), self._needed(tag, fields, "target"), data, line)
            self._undirected.append(not self._is_directed(fields.get("directed")))
            # Some programs write a weight as an attribute of the element itself.
            data.update((name, fields[name]) for name in ("weight", "length") if name in fields)
        self._open.append(_Element(tag, fields, data, namespaces))

    def _namespaces(self, fields: dict[str, str]) -> dict[str, str]:
        """expat can track these itself, but would then refuse a file that forgets to declare a prefix."""
        namespaces = self._open[-1].namespaces if self._open else {}
        for name in fields:
            if name.startswith("xmlns"):
                namespaces = namespaces | {name.partition(":")[2]: fields[name]}
        return namespaces

    def _start_graph(self, fields: dict[str, str], data: dict[str, Any]) -> None:
        if not self._directions:
            if self._graph is not None:
                raise broken(self._line, "begins a second graph. Put each in a file of its own.")
            self._graph = data
        self._directions.append(fields.get("edgedefault", self._directions[-1] if self._directions else ""))

    def _is_directed(self, own: str | None) -> bool:
        default = self._directions[-1].strip().lower()
        if own is not None:
            directed = _TRUTHS.get(own.strip().lower())
        elif default:
            directed = {"directed": True, "undirected": False}.get(default)
        else:
            directed = False
            self._notes = [_NO_DIRECTION]
        if directed is None:
            raise broken(
                self._line,
                'has an edge with no direction. Give the <graph> edgedefault="directed" or "undirected", '
                'or the <edge> directed="true" or "false".',
            )
        return directed

    def _characters(self, text: str) -> None:
        if self._depth == 1:
            self._pieces.append(text)
        elif self._label is not None:
            self._label.append(text)

    def _end(self, full_tag: str) -> None:
        if self._label is not None and full_tag.endswith(("NodeLabel", "EdgeLabel")):
            if label := "".join(self._label).strip():
                self._drawn_labels.append((self._open[-2].data, label))
            self._label = None
        self._depth = max(0, self._depth - 1)
        if self._depth:
            return
        tag, fields, _, _ = self._open.pop()
        if tag == "graph":
            self._directions.pop()
        elif tag == "data":
            name, value = self._value(self._needed(tag, fields, "key"))
            if name is not None and value is not MISSING and self._open[-1].data.setdefault(name, value) != value:
                raise broken(self._line, f'gives "{brief(name)}" a second value. Remove one.')
        elif tag == "default" and self._open[-1].tag == "key":
            key = self._open[-1].fields["id"]
            name, value = self._value(key)
            for domain, defaults in self._defaults.items():
                if name is not None and value is not MISSING and self._keys[key].domain in (domain, "all"):
                    defaults[name] = value

    def _value(self, key: str) -> tuple[str | None, Any]:
        """Numbers stay text, so that none is rounded."""
        if key not in self._keys:
            raise broken(self._line, f'uses the key "{brief(key)}", which no <key> before it declares. Add one.')
        name, kind, _ = self._keys[key]
        text = "".join(self._pieces)
        if kind == "boolean" and text.strip():
            return name, _TRUTHS.get(text.strip().lower(), text)
        return name, text if text.strip() else MISSING
