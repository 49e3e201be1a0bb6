// A lemma's match. The walk on the comb side is the one that is kept, and the fence walk is traced from it.
// A step is a run of comb arcs with the one fence arc that it matches.

class Match {
  constructor({ pairs, steps, word }, combs, fences) {
    Object.assign(this, { pairs, combs, fences, word });
    this.pairOf = new Map(pairs.flatMap((pair) => pair.nodes.map((node) => [node, pair])));
    this.pairAt = new Map(pairs.map((pair) => [pair.image, pair]));
    this.stepOf = new Map(steps.map((step) => [step.combs[0], step]));
  }

  /** For each side, the colours of its nodes. */
  fills() {
    return [this.pairOf, this.pairAt].map((pairs) => new Map([...pairs].map(([node, { fill }]) => [node, fill])));
  }

  /**
   * The fence walk of a comb walk. If the comb walk stops inside a step, that step is `open`, and the arcs that
   * it `lacks` would complete it. A walk from a node without an image is traced from the next node that has one.
   */
  trace(walk) {
    const { combs } = this;
    let [from, at] = [walk.from, 0];
    const lead = [];
    for (; this.pairOf.get(from).image === null; at++) {
      lead.push(combs.leaving[from][0]);
      from = combs.arcs[lead.at(-1)].target;
    }
    const traced = { from: this.pairOf.get(from).image, arcs: [] };
    while (at < walk.arcs.length) {
      const step = this.stepOf.get(walk.arcs[at]);
      const lacks = step.combs.slice(walk.arcs.length - at);
      if (lacks.length) return { traced, open: step, lacks };
      traced.arcs.push(step.fence);
      at += step.combs.length;
    }
    return { traced, open: null, lacks: lead.slice(walk.arcs.length) };
  }

  /** The comb walk that begins at the first member of a fence node's pair. */
  from(fenceNode) {
    return { from: this.pairAt.get(fenceNode).nodes[0], arcs: [] };
  }

  /** The comb walk whose trace has one more fence arc. */
  extended(walk, fenceArc) {
    const { traced, open, lacks } = this.trace(walk);
    const completed = { from: walk.from, arcs: walk.arcs.concat(lacks) };
    if (open?.fence === fenceArc) return completed;
    const { source } = this.fences.arcs[fenceArc];
    const { from, arcs } = !open && source === this.fences.end(traced) ? completed : this.from(source);
    const steps = this.combs.leaving[this.combs.end({ from, arcs })].map((arc) => this.stepOf.get(arc));
    return { from, arcs: arcs.concat(steps.find((step) => step.fence === fenceArc).combs) };
  }

  /** Show a comb walk and its trace, and light the pair where it stands with its image. */
  show(walk, [left, right]) {
    const { traced, open } = this.trace(walk);
    const here = this.combs.end(walk);
    const { nodes, image } = this.pairOf.get(here);
    const partner = left.nodeLabel(nodes.find((node) => node !== here));
    const imaged =
      image === null ? ". It has one arc out, and so no image." : [". Its image is ", right.nodeLabel(image), "."];
    left.show(walk, { lit: nodes, about: ["Paired with ", partner, imaged] });
    const [first, second] = this.pairAt.get(this.fences.end(traced)).nodes.map((node) => left.nodeLabel(node));
    const waiting = open ? "The combs are part of the way along the arc below." : "The combs come to this node next.";
    right.show(traced, {
      arcs: open ? [open.fence] : undefined,
      about: image === null ? waiting : ["The image of ", first, " and ", second, "."],
      waiting: image === null,
    });
  }
}
