// What a walk amounts to, in words, and the permutation or subset that it stands for.
// A report is { done, status, reading }.

/** π in two rows. A value that no fence has fixed yet is a dot. */
function permutationTable(images, done) {
  const row = (name, values, kind) =>
    html(
      "tr",
      { class: kind },
      html("th", { scope: "row" }, name),
      values.map((value) => html("td", {}, String(value ?? "·"))),
    );
  const values = [...images];
  const rows = [
    row(
      "i",
      values.map((_, index) => index + 1),
      "places",
    ),
    row("π(i)", values, "images"),
  ];
  return (
    values.length > 0 &&
    html("table", { class: `permutation math ${done ? "whole" : ""}`, "aria-label": "The permutation" }, rows)
  );
}

/** What the tiles stand for. That needs a board that began empty, or a ring that the walk has closed. */
function readingOf(side) {
  const { graph, walk } = side;
  if (!graph.board?.reading || !walk.arcs.length) return null;
  const tiling = side.tiling();
  const { ring } = side;
  if (!ring && (graph.board.ring || tiling.given.length)) return null;
  if (graph.board.reading === "permutation") {
    return permutationTable(tiling.permutation(ring || Infinity), ring || tiling.gapless);
  }
  return html("p", {}, "Subset ", html("span", { class: "subset math" }, `{${tiling.subset().join(", ")}}`));
}

function digraphReport(side) {
  const { graph, walk } = side;
  const stuck = !graph.finished(walk) && !graph.mayEnd(walk, graph.end(walk));
  if (!walk.arcs.length) {
    const advice = graph.arcs.length
      ? "Follow an arc: click it, or press its key. Click any node to begin there."
      : "There are no arcs.";
    return { status: stuck ? "A dead end: no walk from here can be finished." : advice };
  }
  const tiling = graph.board && side.tiling();
  const sentences = [];
  const complete = tiling && tiling.cuts.at(-1) === tiling.next;
  if (complete) {
    const cells = (tiling.next - (tiling.cuts.at(-2) ?? 0)) / graph.board.slots;
    const whole = tiling.cuts.length > 1 || !tiling.given.length;
    sentences.push(whole ? `A metatile of ${plural(cells, "cell")} is complete.` : "A metatile is complete.");
  }
  if (side.ring) {
    sentences.push(`The walk closes a ring of ${plural(side.ring, "cell")}.`);
    if (tiling.given.length) sentences.push("What sticks out past the green line fills the grey slots.");
  } else if (graph.counts(walk)) {
    sentences.push(
      graph.closed
        ? "The walk is back at its start, so it is counted."
        : "The walk runs from a start to an exit, so it is counted.",
    );
    if (graph.interior) sentences.push("The last word would complete the metatile here.");
  } else if (stuck) sentences.push("A dead end: this walk cannot be finished. Undo to go back.");
  else if (!graph.isStart.has(walk.from)) sentences.push("The walk did not begin at a start, so it is not counted.");
  else sentences.push(graph.closed ? "The walk is not back at its start yet." : "The walk is not at an exit yet.");
  return { done: graph.counts(walk) || complete, status: sentences.join(" "), reading: readingOf(side) };
}

function lemmaReport(match, [left, right]) {
  const { graph, walk } = left;
  if (!walk.arcs.length) {
    return {
      status:
        "Follow an arc on either side, and it is traced on the other. Click a node to light its pair and its image.",
    };
  }
  const done = graph.counts(walk);
  if (!left.framed)
    return {
      status: "The walk did not begin at the start, so it is only part of a metatile. Start again for a whole one.",
    };
  const reading = permutationTable(right.tiling().permutation(), done);
  if (!done) return { status: "Go on to an exit to complete the metatile and the permutation.", reading };
  const tiling = left.tiling().lay(match.word);
  const words = [tiling.laid.map(({ tile }) => tile), tiling.swappedWord()];
  const [one, other] = words.map((word) => html("span", { class: "metatile" }, wordLabel(word, graph.tiles)));
  const status = [
    "Complete: the metatiles ",
    one,
    " and ",
    other,
    ` of ${plural(tiling.fullCells, "cell")} go with this permutation.`,
  ];
  return { done, status, reading };
}
