// One digraph with its picture, the card of the node where the walk stands, and the walk's board.

const MOST_MINIATURES = 60;
const MOST_ARCS_IN = 200;

class Side {
  /**
   * `keys` follow the arcs out, in order. `fills` colours some nodes. `frame` is the word that opens and closes
   * a metatile whose interior the walks from the start are, if that is known.
   */
  constructor(graph, { keys, fills, frame }, actions) {
    Object.assign(this, { graph, keys, frame, actions });
    this.element = byId("side").content.firstElementChild.cloneNode(true);
    this.part(".name").textContent = graph.title;
    this.part(".board").hidden = !graph.board;
    this.element.setAttribute("aria-label", graph.title || "The digraph");
    this.map = new DigraphMap(this.part(".map"), graph, fills, { ...actions, preview: (arc) => this.preview(arc) });
  }

  part(selector) {
    return this.element.querySelector(selector);
  }

  /** Show a walk. `lit` are other nodes to light, `arcs` those on offer, and `about` says more of the node. */
  show(walk, { lit = [], arcs = this.graph.leaving[this.graph.end(walk)], about = [], waiting = false } = {}) {
    const { graph } = this;
    const before = this.walk;
    const grown = before?.from === walk.from && before.arcs.every((arc, step) => arc === walk.arcs[step]);
    Object.assign(this, { walk, offered: arcs, previewed: null });
    const here = graph.end(walk);
    const arcMarks = new Map();
    const mark = (some, name) => some.forEach((arc) => arcMarks.set(arc, `${arcMarks.get(arc) ?? ""} ${name}`));
    mark(graph.entering[here].slice(0, MOST_ARCS_IN), "inward");
    mark(new Set(walk.arcs), "walked");
    mark(arcs, "open");
    const nodeMarks = new Map(arcs.map((arc) => [graph.arcs[arc].target, "near"]));
    for (const node of lit) nodeMarks.set(node, "lit");
    this.map.mark(nodeMarks.set(here, waiting ? "waiting" : "current"), arcMarks);
    this.showCard(here, about);
    this.showAccount();
    this.showBoard(grown ? before.arcs.length : walk.arcs.length);
  }

  nodeLabel(node) {
    return htmlLabel(this.graph.nodes[node].text);
  }

  showCard(here, about) {
    const { graph } = this;
    const { name, text, members } = graph.nodes[here];
    const badge = (text) => html("span", { class: "badge" }, text);
    setChildren(
      this.part(".here"),
      html("span", { title: brief(name, 200), "data-name": name }, "Node ", this.nodeLabel(here)),
      hasDiagram(text) && html("small", {}, brief(name, 30)),
      !hasDiagram(text) && graph.board && drawMiniature(new Tiling(graph.board, name), 150),
      graph.isStart.has(here) && badge("start"),
      graph.isExit.has(here) && badge("exit"),
    );
    setChildren(this.part(".about"), about, members && `Merged: ${brief(members.join(" = "), 300)}`);
    const [leaving, entering] = [this.part(".leaving"), this.part(".entering")];
    const focus = [...leaving.children].indexOf(document.activeElement);
    const focusWasInside = focus >= 0 || entering.contains(document.activeElement);
    setChildren(
      leaving,
      this.offered.map((arc, index) => this.arcButton(arc, this.keys[index])),
    );
    if (!this.offered.length) leaving.append(html("p", {}, "No arc leaves this node."));
    const inward = graph.entering[here];
    this.part("summary").textContent =
      `${plural(inward.length, "arc")} in` +
      (inward.length > MOST_ARCS_IN ? `, of which the first ${MOST_ARCS_IN}` : "");
    setChildren(
      entering,
      inward.slice(0, MOST_ARCS_IN).map((arc) => this.sourceButton(arc)),
    );
    // The buttons were replaced, and someone at the keyboard must not lose their place.
    const buttons = leaving.querySelectorAll("button");
    if (focusWasInside) (buttons[focus] ?? buttons[0] ?? this.map.drawing).focus({ preventScroll: true });
  }

  arcButton(arc, key) {
    const { graph } = this;
    const { source, target } = graph.arcs[arc];
    const { text, name, word, length, weight, colour } = graph.labelOf(arc);
    const facts = `length ${numberText(length)}${weight === "1" ? "" : `, weight ${numberText(weight)}`}`;
    const spoken = hasDiagram(text) ? name : plainLabel(text);
    const pictured = graph.board && this.offered.length <= MOST_MINIATURES;
    const button = html(
      "button",
      {
        type: "button",
        "data-arc": arc,
        "aria-keyshortcuts": key,
        "aria-label": `${spoken || "Arc"} to ${brief(graph.nodes[target].name)}, ${facts}`,
        onclick: () => this.actions.follow(arc),
        onpointermove: () => this.preview(arc),
        onpointerleave: () => this.preview(null),
        onblur: () => this.preview(null),
        onkeyup: (event) => event.key === "Tab" && this.preview(arc),
      },
      key && html("kbd", {}, key.toUpperCase()),
      html(
        "span",
        { class: "route" },
        text.length || !graph.board ? htmlLabel(text) : "no tile",
        " → ",
        this.nodeLabel(target),
        html("small", {}, facts),
      ),
      pictured && drawMiniature(new Tiling(graph.board, graph.nodes[source].name).lay(word), 110),
    );
    button.style.borderLeftColor = colour;
    return button;
  }

  sourceButton(arc) {
    const { source } = this.graph.arcs[arc];
    const { text } = this.graph.labelOf(arc);
    const attributes = { type: "button", title: "Begin at this node", onclick: () => this.actions.choose(source) };
    return html("button", attributes, text.length > 0 && [htmlLabel(text), " "], "from ", this.nodeLabel(source));
  }

  showAccount() {
    const { graph, walk } = this;
    const labels = walk.arcs.map((arc) => graph.labelOf(arc));
    const spelt = labels.some(({ word }) => word.length) && (graph.board || labels.every(({ word }) => word.length));
    const onward = spelt
      ? [": ", wordLabel(graph.word(walk.arcs), graph.tiles)]
      : walk.arcs.map((arc) => [" → ", this.nodeLabel(graph.arcs[arc].target)]);
    setChildren(this.part(".word"), "Walk from ", this.nodeLabel(walk.from), onward);
    const [length, weight] = [graph.length(walk), graph.weight(walk)].map(numberText);
    this.part(".totals").textContent = `${plural(labels.length, "arc")}, length ${length}, weight ${weight}`;
  }

  get framed() {
    return Boolean(this.frame) && this.graph.isStart.has(this.walk.from);
  }

  /** The board after the walk. The tiles of the arcs from number `settled` on are landing. */
  tiling(settled = Infinity) {
    const { graph, walk } = this;
    const tiling = this.framed
      ? new Tiling(graph.board).lay(this.frame, "frame")
      : new Tiling(graph.board, graph.nodes[walk.from].name);
    return tiling.lay(graph.word(walk.arcs.slice(0, settled))).lay(graph.word(walk.arcs.slice(settled)), "landing");
  }

  /** The number of cells in the ring that the walk closes, or 0. */
  get ring() {
    const { graph, walk } = this;
    const cells = Number(graph.length(walk));
    return graph.board?.ring && graph.counts(walk) && Number.isInteger(cells) && this.tiling().closes(cells)
      ? cells
      : 0;
  }

  showBoard(settled) {
    const { graph, walk, previewed } = this;
    if (!graph.board) return;
    const holder = this.part(".board");
    const tiling = this.tiling(settled);
    const { next } = tiling;
    if (previewed === null && this.framed && graph.counts(walk) && walk.arcs.length)
      tiling.lay(this.frame, "frame closing");
    const cuts = this.ring ? [this.ring * graph.board.slots] : [...tiling.cuts];
    if (previewed !== null) tiling.lay(graph.labelOf(previewed).word, "ghost");
    const scrolled = holder.scrollLeft;
    setChildren(holder, drawBoard(tiling, holder.clientWidth, next, cuts));
    holder.scrollLeft = scrolled;
    const offset = holder.querySelector(".next").getBoundingClientRect().left - holder.getBoundingClientRect().left;
    if (offset < 0 || offset > 0.7 * holder.clientWidth) holder.scrollLeft += offset - holder.clientWidth / 2;
  }

  /** Show faintly where the tiles of an arc would land, if the walk can take it. */
  preview(arc) {
    const wanted = this.offered.includes(arc) ? arc : null;
    if (wanted === this.previewed) return;
    this.previewed = wanted;
    this.showBoard();
  }
}
