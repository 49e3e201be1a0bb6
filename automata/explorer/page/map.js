// The picture of a digraph. Only what is in sight and large enough to read is an element of its own, so the work
// for a frame does not grow with the digraph. The rest is painted on a canvas underneath.

const LEGIBLE_SCALE = 0.42;
const COMFORTABLE_SCALE = 0.9;
const MOST_ARC_ELEMENTS = 150;
const MOST_NODE_ELEMENTS = 500;
// While the picture moves, the canvas is only shifted. It is painted again after a pause of so many milliseconds.
const PAUSE = 120;
const EXIT_RING = 4;

function coursePath({ curve }) {
  return `M${curve.slice(0, 2)}C${curve.slice(2)}`;
}

function drawArrow(course) {
  const [[x, y], [u, v]] = [course.curve.slice(-2), course.tip];
  const [across, down] = [0.42 * (y - v), 0.42 * (u - x)];
  return [
    svg("path", { class: "line", d: coursePath(course) }),
    svg("path", { class: "head", d: `M${u},${v}L${x + across},${y + down}L${x - across},${y - down}z` }),
  ];
}

function boundsOf({ nodes, arcs, arrows, labels }) {
  const bounds = [Infinity, Infinity, -Infinity, -Infinity];
  const take = (x, y, width = 0, height = 0) => {
    bounds[0] = Math.min(bounds[0], x - width / 2);
    bounds[1] = Math.min(bounds[1], y - height / 2);
    bounds[2] = Math.max(bounds[2], x + width / 2);
    bounds[3] = Math.max(bounds[3], y + height / 2);
  };
  for (const { at, size } of nodes) take(...at, ...size);
  for (const { curve } of [...arcs, ...arrows]) for (let i = 0; i < curve.length; i += 6) take(curve[i], curve[i + 1]);
  for (const { at, label } of arcs) if (labels[label].text.length) take(...at, ...labelSize(labels[label].text));
  return bounds;
}

class DigraphMap {
  /** The actions are choose(node), follow(arc) and preview(arc or null). */
  constructor(element, graph, fills, actions) {
    Object.assign(this, { graph, fills, actions, nodeMarks: new Map(), arcMarks: new Map() });
    this.drawing = element.querySelector(".drawing");
    this.canvas = element.querySelector("canvas");
    this.layers = { arcs: svg("g"), nodes: svg("g") };
    this.made = { arcs: new Map(), nodes: new Map() };
    this.world = svg("g", { class: "world" }, this.layers.arcs, this.layers.nodes);
    this.drawing.append(this.world);
    this.crowded = graph.arcs.length > MOST_ARC_ELEMENTS || graph.nodes.length > MOST_NODE_ELEMENTS;
    this.drawing.classList.toggle("crowded", this.crowded);
    this.camera = new Camera(this.drawing, boundsOf(graph), () => this.moved());
    element.querySelector(".in").onclick = () => this.camera.zoom(ZOOM_STEP);
    element.querySelector(".out").onclick = () => this.camera.zoom(1 / ZOOM_STEP);
    element.querySelector(".fit").onclick = () => this.camera.fit();
    this.drawing.addEventListener("click", (event) => this.click(event));
  }

  /** Give classes to some nodes and arcs, which are then drawn at any scale. */
  mark(nodeMarks, arcMarks) {
    Object.assign(this, { nodeMarks, arcMarks });
    this.draw();
  }

  /** Bring a node into sight, and if it is to be `legible`, near enough to read. */
  reveal(node, legible) {
    const { camera } = this;
    const { at, size } = this.graph.nodes[node];
    const [left, top, right, bottom] = camera.sight;
    const inside =
      at[0] - size[0] > left && at[0] + size[0] < right && at[1] - size[1] > top && at[1] + size[1] < bottom;
    if (legible && camera.scale < LEGIBLE_SCALE) camera.centre(at, COMFORTABLE_SCALE);
    else if (!inside && !camera.fitted) camera.centre(at, camera.scale);
  }

  /** A click on no element goes to the nearest node, which may be a mere dot. */
  click(event) {
    if (this.camera.dragged) return;
    const { arc, node } = event.target.closest("[data-arc], [data-node]")?.dataset ?? {};
    if (arc) return this.actions.follow(Number(arc));
    if (node) return this.actions.choose(Number(node));
    const { x, y, scale } = this.camera;
    const [u, v] = this.camera.place(event);
    const distances = this.graph.nodes.map(({ at }) => Math.hypot(at[0] * scale + x - u, at[1] * scale + y - v));
    const nearest = distances.reduce((best, distance, other) => (distance < distances[best] ? other : best), 0);
    if (distances[nearest] < 12) this.actions.choose(nearest);
  }

  moved() {
    const { x, y, scale } = this.camera;
    this.world.setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
    this.draw();
    if (!this.painted) return this.paint();
    const ratio = scale / this.painted.scale;
    const [right, down] = [x - ratio * this.painted.x, y - ratio * this.painted.y];
    this.canvas.style.transform = `translate(${right}px, ${down}px) scale(${ratio})`;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.paint(), PAUSE);
  }

  nodesInSight() {
    const [left, top, right, bottom] = this.camera.sight;
    return this.graph.nodes.flatMap(({ at: [x, y], size: [width, height] }, node) =>
      x + width > left && x - width < right && y + height > top && y - height < bottom ? [node] : [],
    );
  }

  draw() {
    const { graph } = this;
    const distant = this.camera.scale < LEGIBLE_SCALE;
    const ifFew = (items, most) => (items.length <= most ? items : []);
    const seen = () => (distant ? [] : ifFew(this.nodesInSight(), MOST_NODE_ELEMENTS));
    const nodes = this.crowded ? seen() : [...graph.nodes.keys()];
    const touching = new Set(nodes.flatMap((node) => [...graph.leaving[node], ...graph.entering[node]]));
    const arcs = ifFew([...touching], MOST_ARC_ELEMENTS);
    this.drawing.classList.toggle("distant", distant);
    this.show("arcs", arcs, this.arcMarks, (arc) => this.drawArc(arc));
    this.show("nodes", nodes, this.nodeMarks, (node) => this.drawNode(node));
  }

  /** Make a layer hold just these items and the marked ones. Elements that stay are left in place. */
  show(layer, items, marks, make) {
    const made = this.made[layer];
    const wanted = new Set([...items, ...marks.keys()]);
    for (const [item, element] of made) {
      if (wanted.has(item)) continue;
      element.remove();
      made.delete(item);
    }
    for (const item of wanted) {
      if (!made.has(item)) made.set(item, this.layers[layer].appendChild(make(item)));
      const classes = `${layer.slice(0, -1)} ${marks.get(item) ?? ""}`;
      if (made.get(item).getAttribute("class") !== classes) made.get(item).setAttribute("class", classes);
    }
  }

  drawArc(arc) {
    const course = this.graph.arcs[arc];
    const { text, colour } = this.graph.labelOf(arc);
    const hover = { onpointerenter: () => this.actions.preview(arc), onpointerleave: () => this.actions.preview(null) };
    return svg(
      "g",
      { "data-arc": arc, color: colour, ...hover },
      svg("path", { class: "halo", d: coursePath(course) }),
      drawArrow(course),
      svgLabel(text, course.at),
    );
  }

  drawNode(node) {
    const { name, text, at, size } = this.graph.nodes[node];
    const ring = (kind, wider, fill) =>
      svg("ellipse", { class: kind, cx: at[0], cy: at[1], rx: size[0] / 2 + wider, ry: size[1] / 2 + wider, fill });
    const outer = this.graph.isExit.has(node) ? EXIT_RING : 0;
    return svg(
      "g",
      { "data-node": node },
      svg("title", {}, brief(name, 200)),
      ring("halo", outer + 2),
      this.graph.arrows.filter(({ target }) => target === node).map(drawArrow),
      outer > 0 && ring("ring", outer, "white"),
      ring("ring", 0, this.fills.get(node) ?? "white"),
      svgLabel(text, at),
    );
  }

  /** Paint every arc as a faint line and every node as a dot. */
  paint() {
    const { canvas, graph } = this;
    const { x, y, scale, size } = this.camera;
    this.painted = { x, y, scale };
    if (!this.crowded) return;
    canvas.style.transform = "";
    [canvas.width, canvas.height] = size.map((side) => side * devicePixelRatio);
    const pen = canvas.getContext("2d");
    pen.setTransform(...[scale, 0, 0, scale, x, y].map((value) => value * devicePixelRatio));
    // A line of one device pixel is by far the quickest to paint.
    pen.lineWidth = 0.99 / scale / devicePixelRatio;
    pen.globalAlpha = Math.max(0.04, Math.min(0.4, 800 / graph.arcs.length));
    for (const { curve, label } of graph.arcs) {
      pen.strokeStyle = graph.labels[label].colour;
      pen.beginPath();
      pen.moveTo(curve[0], curve[1]);
      for (let i = 2; i < curve.length; i += 6) pen.bezierCurveTo(...curve.slice(i, i + 6));
      pen.stroke();
    }
    pen.globalAlpha = 1;
    pen.fillStyle = "#6b7684";
    for (const node of this.nodesInSight()) {
      pen.beginPath();
      pen.arc(...graph.nodes[node].at, Math.max(12, 1.5 / scale), 0, 2 * Math.PI);
      pen.fill();
    }
  }
}
