// A digraph and its walks. A walk is { from, arcs }: the number of its first node, and the numbers of its arcs.

class Digraph {
  constructor(data) {
    Object.assign(this, data);
    this.isStart = new Set(data.starts);
    this.isExit = new Set(data.exits);
    this.leaving = data.nodes.map(() => []);
    this.entering = data.nodes.map(() => []);
    data.arcs.forEach(({ source, target }, arc) => {
      this.leaving[source].push(arc);
      this.entering[target].push(arc);
    });
  }

  labelOf(arc) {
    return this.labels[this.arcs[arc].label];
  }

  end(walk) {
    return walk.arcs.length ? this.arcs[walk.arcs.at(-1)].target : walk.from;
  }

  word(arcs) {
    return arcs.flatMap((arc) => this.labelOf(arc).word);
  }

  length(walk) {
    return sumOf(walk.arcs.map((arc) => this.labelOf(arc).length));
  }

  weight(walk) {
    return productOf(walk.arcs.map((arc) => this.labelOf(arc).weight));
  }

  /** The walk with one more arc. An arc from elsewhere begins a walk of its own. */
  extended(walk, arc) {
    const { source } = this.arcs[arc];
    return source === this.end(walk) ? { from: walk.from, arcs: [...walk.arcs, arc] } : { from: source, arcs: [arc] };
  }

  /** Whether this walk may end at the node. Where only closed walks count, it must end where it began. */
  mayEnd(walk, node) {
    return this.closed && this.isStart.has(walk.from) ? node === walk.from : this.isExit.has(node);
  }

  counts(walk) {
    return this.isStart.has(walk.from) && this.mayEnd(walk, this.end(walk));
  }

  /** The walk, taken on by the fewest arcs, and at least one, to where it may end; or null if there is no way. */
  finished(walk) {
    const here = this.end(walk);
    const arrivedBy = new Map();
    const queue = [here];
    for (const node of queue) {
      for (const arc of this.leaving[node]) {
        const { target } = this.arcs[arc];
        if (this.mayEnd(walk, target)) {
          const back = [arc];
          for (let at = node; at !== here; at = this.arcs[back.at(-1)].source) back.push(arrivedBy.get(at));
          return { from: walk.from, arcs: walk.arcs.concat(back.reverse()) };
        }
        if (target !== here && !arrivedBy.has(target)) {
          arrivedBy.set(target, arc);
          queue.push(target);
        }
      }
    }
    return null;
  }
}
