// Finding a node by its name, typed in full or with exponents as the picture shows it.

const MOST_FOUND = 12;
const SIDE_NAMES = [" (combs)", " (fences)"];
const LONGEST_EXPANSION = 200000;

/** A slot string with its exponents written out: ~0^{3}1 and 0̄³1 both give ~0001. */
function expanded(query) {
  const repeat = (whole, group, digit, braced, bare) => {
    const [unit, times] = [group ?? digit, Number(braced ?? bare)];
    return unit.length * times > LONGEST_EXPANSION ? whole : unit.repeat(times);
  };
  return query
    .replace(/[⁰¹²³⁴⁵⁶⁷⁸⁹]+/g, (raised) => `^{${raised.normalize("NFKD")}}`)
    .replace(/^(\(?)0[\u0304\u0305]/, "~$10")
    .replace(/^\(~/, "~(")
    .replace(/(?:\(([01]+)\)|([01]))\^(?:\{(\d+)\}|(\d+))/g, repeat)
    .replace(/\s/g, "");
}

/** The nodes whose names hold the query: first an equal name, then those that begin with it, the shortest first. */
function findNodes(graphs, query) {
  const typed = query.trim();
  const forms = [typed.toLowerCase(), expanded(typed)].filter(Boolean);
  const rank = (name) => {
    const lower = name.toLowerCase();
    const tests = [
      () => name === typed,
      (form) => lower === form,
      (form) => lower.startsWith(form),
      (form) => lower.includes(form),
    ];
    return tests.findIndex((test) => forms.some(test));
  };
  const found = graphs.flatMap((graph, side) =>
    graph.nodes.flatMap(({ name, members = [name] }, node) => {
      const hits = members.map((member) => ({ side, node, name: member, rank: rank(member) }));
      return hits
        .filter((hit) => hit.rank >= 0)
        .sort((a, b) => a.rank - b.rank)
        .slice(0, 1);
    }),
  );
  return found.sort((a, b) => a.rank - b.rank || a.name.length - b.name.length);
}

class Search {
  /** `graphs()` gives the digraphs on show, and `choose(side, node)` acts on a choice. */
  constructor(graphs, choose) {
    Object.assign(this, { graphs, choose, input: byId("search"), list: byId("found"), found: [], active: 0 });
    this.input.addEventListener("input", () => this.update());
    this.input.addEventListener("focus", () => this.update());
    this.input.addEventListener("blur", () => this.open(false));
    this.input.addEventListener("keydown", (event) => this.key(event));
    // A press on the list would take the focus, and so close the list before the click.
    this.list.addEventListener("mousedown", (event) => event.preventDefault());
  }

  open(shown) {
    this.list.hidden = !shown;
    this.input.setAttribute("aria-expanded", shown);
  }

  update() {
    const graphs = this.graphs();
    const all = findNodes(graphs, this.input.value);
    this.found = all.slice(0, MOST_FOUND);
    const options = this.found.map(({ side, node, name }, index) =>
      html(
        "li",
        { id: `found-${index}`, role: "option", onclick: () => this.take(index) },
        htmlLabel(graphs[side].nodes[node].text),
        html(
          "small",
          {},
          name !== plainLabel(graphs[side].nodes[node].text) && brief(name, 30),
          graphs.length > 1 && SIDE_NAMES[side],
        ),
      ),
    );
    const more = all.length - this.found.length;
    const note = all.length ? more > 0 && `and ${more.toLocaleString("en")} more` : "No node has such a name.";
    setChildren(this.list, options, note && html("li", { class: "note", role: "option", "aria-disabled": true }, note));
    this.open(this.input.value.trim() !== "");
    this.point(0);
  }

  point(index) {
    this.active = index;
    this.found.forEach((_, other) => this.list.children[other].setAttribute("aria-selected", other === index));
    this.input.setAttribute("aria-activedescendant", this.found.length ? `found-${index}` : "");
  }

  take(index) {
    const { side, node } = this.found[index];
    this.input.value = "";
    this.choose(side, node);
  }

  key(event) {
    const count = this.found.length;
    const move = { ArrowDown: 1, ArrowUp: count - 1 }[event.key];
    if (event.key === "Escape") this.input.blur();
    else if (count && event.key === "Enter") this.take(this.active);
    else if (count && move !== undefined) this.point((this.active + move) % count);
    else return;
    event.preventDefault();
  }
}
