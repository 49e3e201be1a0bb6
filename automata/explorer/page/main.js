// The page: one view at a time, its walk with a history, and the keys.

const ARC_KEYS = ["123456789", "abcdefghi"];
const PAN_STEP = 70;

class Explorer {
  constructor(view) {
    this.graphs = view.sides.map((data) => new Digraph(data));
    this.match = view.match && new Match(view.match, ...this.graphs);
    const fills = this.match?.fills() ?? [new Map()];
    this.sides = this.graphs.map((graph, side) => {
      const looks = { keys: ARC_KEYS[side], fills: fills[side], frame: side === 0 && this.match?.word };
      return new Side(graph, looks, {
        choose: (node) => this.choose(side, node),
        follow: (arc) => this.follow(side, arc),
      });
    });
    byId("title").textContent = view.title;
    byId("summary").textContent = view.summary;
    byId("guide-board").hidden = !this.graphs[0].board;
    byId("guide-ring").hidden = !this.graphs[0].board?.ring;
    byId("guide-lemma").hidden = !this.match;
    byId("sides").className = this.match ? "two" : "one";
    setChildren(
      byId("sides"),
      this.sides.map(({ element }) => element),
    );
    this.past = [];
    this.future = [];
    this.walk = { from: this.graphs[0].starts[0], arcs: [] };
    this.show();
    for (const { map } of this.sides) map.camera.resize();
  }

  show() {
    if (this.match) this.match.show(this.walk, this.sides);
    else this.sides[0].show(this.walk);
    const { done, status, reading } = this.match ? lemmaReport(this.match, this.sides) : digraphReport(this.sides[0]);
    setChildren(byId("status"), status).className = done ? "done" : "";
    setChildren(byId("reading"), reading);
    // A disabled button would drop the keyboard's focus, so these only say that they are.
    const usable = { undo: this.past.length, redo: this.future.length, finish: this.graphs[0].finished(this.walk) };
    for (const [id, value] of Object.entries(usable)) byId(id).setAttribute("aria-disabled", !value);
  }

  /** Take this walk, and keep the one before it in a list. */
  take(walk, kept) {
    kept.push(this.walk);
    this.walk = walk;
    this.show();
    // Coming closer to one member of a pair would put the other out of sight.
    for (const side of this.sides) side.map.reveal(side.graph.end(side.walk), !this.match);
  }

  go(walk) {
    if (!walk) return;
    this.future = [];
    this.take(walk, JSON.stringify(walk) === JSON.stringify(this.walk) ? [] : this.past);
  }

  choose(side, node) {
    this.go(side ? this.match.from(node) : { from: node, arcs: [] });
  }

  follow(side, arc) {
    this.go((side ? this.match : this.graphs[0]).extended(this.walk, arc));
  }

  undo() {
    if (this.past.length) this.take(this.past.pop(), this.future);
  }

  redo() {
    if (this.future.length) this.take(this.future.pop(), this.past);
  }

  finish() {
    this.go(this.graphs[0].finished(this.walk));
  }

  /** Go back to the start that this walk began at, or else to the first. */
  restart() {
    const [graph] = this.graphs;
    this.choose(0, graph.isStart.has(this.walk.from) ? this.walk.from : graph.starts[0]);
  }

  /** What a key does, if anything. The keys that move a picture act on the side that has the focus. */
  action(key, focus) {
    for (const [side, { keys, offered }] of this.sides.entries()) {
      const arc = offered[[...keys].indexOf(key)];
      if (arc !== undefined) return () => this.follow(side, arc);
    }
    const { camera } = (this.sides.find(({ element }) => element.contains(focus)) ?? this.sides[0]).map;
    // Elsewhere the arrow keys scroll what has the focus.
    const pan = (right, down) => focus.matches("body, .map *") && (() => camera.pan(right * PAN_STEP, down * PAN_STEP));
    return {
      u: () => this.undo(),
      backspace: () => this.undo(),
      r: () => this.redo(),
      x: () => this.finish(),
      s: () => this.restart(),
      "/": () => byId("search").focus(),
      "?": () => byId("guide").showModal(),
      "+": () => camera.zoom(ZOOM_STEP),
      "=": () => camera.zoom(ZOOM_STEP),
      "-": () => camera.zoom(1 / ZOOM_STEP),
      0: () => camera.fit(),
      arrowleft: pan(1, 0),
      arrowright: pan(-1, 0),
      arrowup: pan(0, 1),
      arrowdown: pan(0, -1),
    }[key];
  }
}

function main() {
  const views = JSON.parse(byId("data").textContent);
  let explorer = new Explorer(views[0]);
  const choice = setChildren(
    byId("choice"),
    views.map((view) => html("option", {}, view.title)),
  );
  choice.hidden = views.length < 2;
  choice.onchange = () => (explorer = new Explorer(views[choice.selectedIndex]));
  for (const id of ["undo", "redo", "finish", "restart"]) byId(id).onclick = () => explorer[id]();
  byId("help").onclick = () => byId("guide").showModal();
  new Search(
    () => explorer.graphs,
    (side, node) => {
      explorer.choose(side, node);
      explorer.sides[side].map.reveal(node, true);
      explorer.sides[side].map.drawing.focus();
    },
  );
  addEventListener("resize", () => explorer.sides.forEach((side) => side.showBoard()));
  document.addEventListener("keydown", (event) => {
    const key = event.key.toLowerCase();
    const inMenu = event.target === choice && key.startsWith("arrow");
    if (event.target.matches("input") || inMenu || byId("guide").open || event.altKey) return;
    const command = event.ctrlKey || event.metaKey;
    const action = explorer.action(command ? { z: event.shiftKey ? "r" : "u", y: "r" }[key] : key, event.target);
    if (!action) return;
    event.preventDefault();
    action();
  });
}

main();
