// Drawing a tiling. The unit is the height of a slot.

const SPARE_CELLS = 2;
const SPINE_STEP = 0.26;
const MOST_SPINE_LEVELS = 5;
const MOST_NUMBERED_CELLS = 2000;

/** Where the slots lie: side by side in one row, or, on a strip, one under another in each cell. */
class Grid {
  constructor({ slots, rows }) {
    this.slots = slots;
    this.rows = rows;
    this.slotWidth = rows ? 1 : Math.max(1.3 / slots, 0.45);
    this.cellWidth = rows ? 1 : slots * this.slotWidth;
    this.height = rows ? rows.at(-1) + 1 : 1;
  }

  corner(slot) {
    return this.rows ? [Math.floor(slot / this.slots), this.rows[slot % this.slots]] : [slot * this.slotWidth, 0];
  }

  /** A path around each of these slots. */
  area(slots) {
    return slots.map((slot) => `M${this.corner(slot)}h${this.slotWidth}v1h${-this.slotWidth}z`).join("");
  }

  /** A path along the sides that these slots do not share with one another. */
  outline(slots) {
    const width = this.slotWidth;
    const sides = new Set();
    for (const [x, y] of slots.map((slot) => this.corner(slot))) {
      const from = (right, down) => `M${(x + right).toFixed(3)},${y + down}`;
      for (const side of [
        `${from(0, 0)}h${width}`,
        `${from(0, 1)}h${width}`,
        `${from(0, 0)}v1`,
        `${from(width, 0)}v1`,
      ]) {
        if (!sides.delete(side)) sides.add(side);
      }
    }
    return [...sides].join("");
  }
}

/** For each tile, a path that joins its teeth: a stem from each, and a spine above or below the row. */
function spines(grid, laid) {
  const reached = [[], []];
  const paths = laid.map(({ at, slots, own }) => {
    const starts = slots.filter((slot, index) => slots[index - 1] !== slot - 1);
    const ends = slots.filter((slot, index) => slots[index + 1] !== slot + 1);
    if (grid.rows || (starts.length < 2 && own.length === slots.length)) return "";
    const free = reached.map((levels) => [...levels, -1].findIndex((last) => last < at));
    // As in the paper, a tile that starts in a left slot points up.
    const below = grid.slots === 2 ? at % 2 : Number(free[1] < free[0]);
    reached[below][free[below]] = slots.at(-1);
    const rise = SPINE_STEP * ((free[below] % MOST_SPINE_LEVELS) + 1);
    const [foot, top] = below ? [0.75, 1 + rise] : [0.25, -rise];
    const stems = starts.map((start, tooth) => ((start + ends[tooth] + 1) / 2) * grid.slotWidth);
    return `${stems.map((x) => `M${x},${foot}V${top}`).join("")}M${stems[0]},${top}H${stems.at(-1)}`;
  });
  return { paths, room: reached.map((levels) => SPINE_STEP * Math.min(levels.length, MOST_SPINE_LEVELS)) };
}

function drawTile(grid, { tile, own, style }, colour, spine, number) {
  const numbers = grid.rows && number && own.map((slot) => grid.corner(slot));
  return svg(
    "g",
    { class: `tile ${style}`, color: colour, "data-tile": tile, "data-slots": own.join(" ") },
    svg("path", { class: "teeth", d: grid.area(own) }),
    svg("path", { class: "edge", d: grid.outline(own) + spine }),
    numbers && numbers.map(([x, y]) => svg("text", { x: x + 0.5, y: y + 0.66 }, String(number))),
  );
}

function drawCells(grid, cells) {
  const slots = Array.from({ length: cells * grid.slots }, (_, slot) => slot);
  const walls = Array.from({ length: cells + 1 }, (_, cell) => `M${cell * grid.cellWidth},0v${grid.height}`);
  return [
    svg("path", { class: "slots", d: grid.area(slots) }),
    !grid.rows && svg("path", { class: "walls", d: walls.join("") }),
  ];
}

function framed(parts, [left, top, right, bottom], unit, attributes) {
  const [width, height] = [right - left, bottom - top];
  const size = { viewBox: `${left} ${top} ${width} ${height}`, width: width * unit, height: height * unit };
  return svg("svg", { ...size, ...attributes }, parts);
}

/** The slots that were filled beforehand, and the tiles. */
function drawFilled(grid, tiling, paths, numbered) {
  const colour = (tile) => tiling.board.tiles[tile].colour;
  return [
    svg("path", { class: "given", d: grid.area(tiling.given), "data-slots": tiling.given.join(" ") }),
    tiling.laid.map((laid, index) => drawTile(grid, laid, colour(laid.tile), paths[index], numbered && index + 1)),
  ];
}

/** The board with numbered cells, a mark at each of the cuts, and an outline on the slot that is filled next. */
function drawBoard(tiling, width, next, cuts) {
  const grid = new Grid(tiling.board);
  const unit = Math.max(12, Math.min(grid.rows ? 26 : 32, 170 / grid.height));
  const cells = Math.max(
    Math.ceil(tiling.reach / grid.slots) + SPARE_CELLS,
    Math.floor((width / unit - 1) / grid.cellWidth),
  );
  const { paths, room } = spines(grid, tiling.laid);
  const [above, below] = room.map((needed) => Math.max(needed, grid.rows ? 0.1 : 3 * SPINE_STEP));
  const bottom = grid.height + below;
  const numbers = Array.from({ length: Math.min(cells, MOST_NUMBERED_CELLS) }, (_, cell) =>
    svg("text", { class: "cell", x: (cell + 0.5) * grid.cellWidth, y: bottom + 0.5 }, String(cell + 1)),
  );
  const marks = cuts.map((slot) =>
    svg(
      "g",
      { class: "cut", transform: `translate(${grid.corner(slot)[0]} ${-above - 0.1})` },
      svg("title", {}, tiling.board.ring ? "The ring closes here" : "A metatile ends here"),
      svg("path", { d: `M0,0V${bottom + above + 0.1}` }),
      svg("circle", { r: 0.27 }),
      svg("path", { class: "tick", d: "M-.13,0l.09,.1l.17,-.2" }),
    ),
  );
  const parts = [
    drawCells(grid, cells),
    drawFilled(grid, tiling, paths, true),
    svg("path", { class: "next", d: grid.area([next]) }),
    numbers,
    marks,
  ];
  const open = Math.floor(next / grid.slots) + 1;
  const description = `${plural(tiling.laid.length, "tile")} on the board; the first empty slot is in cell ${open}`;
  const box = [-0.3, -above - 0.45, cells * grid.cellWidth + 0.3, bottom + 0.65];
  return framed(parts, box, unit, { role: "img", "aria-label": description });
}

/** A small picture of the slots alone, or null if it would not fit in this width. */
function drawMiniature(tiling, width) {
  const grid = new Grid(tiling.board);
  const cells = Math.max(1, Math.ceil(tiling.reach / grid.slots));
  const unit = Math.min(grid.rows ? 9 : 13, 60 / grid.height, width / (cells * grid.cellWidth));
  if (unit < 4) return null;
  const parts = [
    drawCells(grid, cells),
    drawFilled(
      grid,
      tiling,
      tiling.laid.map(() => ""),
      false,
    ),
  ];
  const box = [-0.1, -0.1, cells * grid.cellWidth + 0.1, grid.height + 0.1];
  return framed(parts, box, unit, { class: "miniature", "aria-hidden": "true" });
}
