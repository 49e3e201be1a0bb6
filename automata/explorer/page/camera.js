// Panning and zooming. A point p of the picture is shown at scale · p + (x, y).

const LARGEST_SCALE = 6;
const LARGEST_FITTED_SCALE = 1.6;
const MARGIN = 44;
const ZOOM_STEP = 1.4;
// A pointer that moves fewer pixels than this has clicked, not dragged.
const STEADY = 4;

class Camera {
  /** The bounds are [left, top, right, bottom]. `moved` is called at most once a frame. */
  constructor(surface, bounds, moved) {
    Object.assign(this, { surface, bounds, moved, x: 0, y: 0, scale: 1, size: [0, 0], fitted: true });
    this.pointers = new Map();
    surface.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    surface.addEventListener("pointerdown", (event) => this.press(event));
    surface.addEventListener("pointermove", (event) => this.drag(event));
    for (const type of ["pointerup", "pointercancel", "pointerleave"]) {
      surface.addEventListener(type, (event) => this.pointers.delete(event.pointerId));
    }
    new ResizeObserver(() => this.resize()).observe(surface.parentElement);
  }

  resize() {
    const { width, height } = this.surface.getBoundingClientRect();
    const [oldWidth, oldHeight] = this.size;
    if (!width || !height) return;
    this.size = [width, height];
    if (this.fitted) this.fit();
    else this.pan((width - oldWidth) / 2, (height - oldHeight) / 2);
  }

  get fittingScale() {
    const [left, top, right, bottom] = this.bounds;
    const [width, height] = this.size.map((side) => Math.max(side - 2 * MARGIN, side / 2));
    return Math.min(LARGEST_FITTED_SCALE, width / (right - left), height / (bottom - top));
  }

  /** The part of the picture that is in sight, as bounds. */
  get sight() {
    const [width, height] = this.size;
    return [-this.x, -this.y, width - this.x, height - this.y].map((side) => side / this.scale);
  }

  fit() {
    const [left, top, right, bottom] = this.bounds;
    this.centre([(left + right) / 2, (top + bottom) / 2], this.fittingScale);
    this.fitted = true;
  }

  centre([x, y], scale) {
    this.set(this.size[0] / 2 - scale * x, this.size[1] / 2 - scale * y, scale);
  }

  pan(right, down) {
    this.set(this.x + right, this.y + down, this.scale);
  }

  /** Zoom about a point of the surface, which stays where it is. */
  zoom(factor, [x, y] = this.size.map((side) => side / 2)) {
    const scale = Math.min(LARGEST_SCALE, Math.max(this.fittingScale / 2, this.scale * factor));
    const ratio = scale / this.scale;
    this.set(x - ratio * (x - this.x), y - ratio * (y - this.y), scale);
  }

  set(x, y, scale) {
    Object.assign(this, { x, y, scale, fitted: false });
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.moved();
    });
  }

  place(event) {
    const { left, top } = this.surface.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  wheel(event) {
    event.preventDefault();
    // A wheel may count in lines, and a pinch on a touchpad comes as small turns with Ctrl held.
    const pixels = event.deltaY * (event.deltaMode ? 30 : event.ctrlKey ? 5 : 1);
    this.zoom(Math.exp(-pixels / 400), this.place(event));
  }

  press(event) {
    if (event.button !== 0) return;
    this.pointers.set(event.pointerId, this.place(event));
    this.dragged = this.pointers.size > 1;
  }

  drag(event) {
    const [from, to] = [this.pointers.get(event.pointerId), this.place(event)];
    const apart = ([x, y], [u, v]) => Math.hypot(x - u, y - v);
    if (!from || (!this.dragged && apart(from, to) < STEADY)) return;
    this.dragged = true;
    this.surface.setPointerCapture(event.pointerId);
    const other = [...this.pointers.values()].find((point) => point !== from);
    if (!other) this.pan(to[0] - from[0], to[1] - from[1]);
    else if (apart(from, other)) this.zoom(apart(to, other) / apart(from, other), other);
    this.pointers.set(event.pointerId, to);
  }
}
