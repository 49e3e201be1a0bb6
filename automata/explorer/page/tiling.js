// Tiles laid on a board, each in the first empty slot. Slots are numbered from 0, cell by cell.

class Tiling {
  /** The board that a node's name describes. Each bar is a filled slot before the first empty one. */
  constructor(board, name = "0") {
    this.board = board;
    this.given = [...name.replace("|", "")].flatMap((symbol, slot) => (symbol === "0" ? [] : [slot]));
    this.filled = new Set(this.given);
    this.reach = this.given.length && this.given.at(-1) + 1;
    this.next = 0;
    this.laid = [];
    // The slots at which a metatile ended.
    this.cuts = [];
    this.skipFilled();
  }

  skipFilled() {
    while (this.filled.has(this.next)) this.next++;
  }

  /** Lay the tiles of a word. The style is a class for drawing them. */
  lay(word, style = "") {
    for (const tile of word) {
      const at = this.next;
      const slots = [...this.board.tiles[tile].string].flatMap((symbol, offset) =>
        symbol === "1" ? [at + offset] : [],
      );
      // Where tiles may overlap, a slot belongs to the first tile that covers it.
      const own = slots.filter((slot) => !this.filled.has(slot));
      for (const slot of own) this.filled.add(slot);
      this.laid.push({ tile, at, slots, own, style });
      this.reach = Math.max(this.reach, slots.at(-1) + 1);
      this.skipFilled();
      if (this.gapless && this.board.metatiles) this.cuts.push(this.next);
    }
    return this;
  }

  /** Whether whole cells are covered, and nothing beyond them. */
  get gapless() {
    return this.next === this.reach && this.next % this.board.slots === 0;
  }

  get fullCells() {
    return Math.floor(this.next / this.board.slots);
  }

  /** Whether so many cells close into a ring: they are full, and what sticks out of them is what was given. */
  closes(cells) {
    const end = cells * this.board.slots;
    const beyond = [...this.filled].filter((slot) => slot >= end).length;
    return (
      end > 0 &&
      this.next >= end &&
      beyond === this.given.length &&
      this.given.every((slot) => this.filled.has(end + slot))
    );
  }

  /** The word that results when the two slots of every cell are exchanged. */
  swappedWord() {
    return [...this.laid].sort((a, b) => (a.at ^ 1) - (b.at ^ 1)).map(({ tile }) => tile);
  }

  /**
   * π(1), π(2), ..., with a hole for each value that is still open. A fence joins the left slot of cell i to the
   * right slot of cell π(i). On a ring of so many cells, a fence that passes the last cell goes on from the first.
   */
  permutation(ring = Infinity) {
    const images = new Array(Math.min(ring, Math.ceil(this.reach / 2)));
    for (const { slots } of this.laid) {
      const [left, right] = slots[0] % 2 ? [slots[1], slots[0]] : slots;
      images[(left >> 1) % ring] = ((right >> 1) % ring) + 1;
    }
    return images;
  }

  /** The cells in which a comb starts. The square is tile 0. */
  subset() {
    return this.laid.filter(({ tile }) => tile !== 0).map(({ at }) => at + 1);
  }
}
