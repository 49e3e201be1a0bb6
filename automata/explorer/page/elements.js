// Making elements. Text only ever enters the page as a text node, so a name cannot turn into markup.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== undefined) element.setAttribute(name, value);
  }
  return setChildren(element, children);
}

/** Replace an element's children. Lists are opened out, and whatever is false is left out. */
function setChildren(element, ...children) {
  element.replaceChildren();
  for (const child of children.flat(Infinity)) if (child) element.append(child);
  return element;
}

function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function byId(id) {
  return document.getElementById(id);
}

function plural(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** A long text with its middle cut out. */
function brief(text, width = 60) {
  return text.length <= width ? text : `${text.slice(0, width / 2)}…${text.slice(-width / 3)}`;
}

// A label is a list of glyphs, and a glyph is [symbol, italic, bar, subscript, superscript, diagram].
// Most have no diagram. One is { size, paths }, with a path of squares for each fill.

// About how wide a character of a label is drawn.
const LETTER_WIDTH = 7.5;

function symbolClass(italic, bar) {
  return `${italic ? "italic" : ""} ${bar ? "bar" : ""}`;
}

function hasDiagram(glyphs) {
  return glyphs.some((glyph) => glyph[5]);
}

/** A diagram as an element, with its upper left corner at a point if it is inside a picture. */
function drawDiagram({ size: [width, height], paths }, [x, y] = []) {
  const squares = Object.entries(paths).map(([fill, d]) => svg("path", { fill, d }));
  return svg("svg", { class: "diagram", x, y, width, height, viewBox: `-0.5 -0.5 ${width} ${height}` }, squares);
}

function htmlLabel(glyphs) {
  const parts = glyphs.map(([symbol, italic, bar, below, above, diagram]) => [
    diagram ? drawDiagram(diagram) : html("glyph", { class: symbolClass(italic, bar) }, symbol),
    below && html("sub", {}, below),
    above && html("sup", {}, above),
  ]);
  return html("glyph", { class: "math" }, parts);
}

/** About how wide and how high a label is drawn. */
function labelSize(glyphs) {
  let [width, height] = [0, 16];
  for (const [symbol, , , below, above, diagram] of glyphs) {
    const letters = symbol === "\u2009" ? 0.4 : symbol.length + 0.7 * (below + above).length;
    width += LETTER_WIDTH * letters + (diagram?.size[0] ?? 0);
    height = Math.max(height, diagram?.size[1] ?? 0);
  }
  return [width, height];
}

/** A label centred on a point. */
function svgLabel(glyphs, [x, y]) {
  if (!hasDiagram(glyphs)) return svgSymbols(glyphs, [x, y]);
  let left = x - labelSize(glyphs)[0] / 2;
  const parts = glyphs.map((glyph) => {
    const [width, diagram] = [labelSize([glyph])[0], glyph[5]];
    const from = left;
    left += width;
    if (!diagram) return svgSymbols([glyph], [from + width / 2, y]);
    const exponent = glyph[4] && svgSymbols([glyph], [(from + diagram.size[0] + left) / 2, y]);
    return [drawDiagram(diagram, [from, y - diagram.size[1] / 2]), exponent];
  });
  return svg("g", { class: "diagrams" }, parts);
}

/** Not every browser shifts a baseline in SVG, so each part moves the pen itself. */
function svgSymbols(glyphs, [x, y]) {
  const parts = [];
  let level = 0;
  const write = (text, kind, wanted) => {
    if (!text) return;
    parts.push(svg("tspan", { class: kind, dy: wanted - level || undefined }, text));
    level = wanted;
  };
  for (const [symbol, italic, bar, below, above] of glyphs) {
    write(symbol, symbolClass(italic, bar), 0);
    write(below, "script", 3);
    write(above, "script", -5);
  }
  return svg("text", { class: "math", x, y: y + 5 }, parts);
}

/** A label as one would type it. */
function plainLabel(glyphs) {
  return glyphs
    .map(([symbol, , bar, below, above]) => symbol + (bar ? "bar" : "") + below + (above && `^${above}`))
    .join("");
}

/** A word of tiles, with an exponent for each run of one tile. */
function wordLabel(word, tiles) {
  const parts = [];
  for (let first = 0, end = 0; first < word.length; first = end) {
    while (word[end] === word[first]) end++;
    const name = tiles[word[first]];
    const [symbol, italic] = name[0];
    const letter = name.length === 1 && italic && symbol.length === 1;
    const bare = letter || (name.length === 1 && hasDiagram(name));
    const power = end - first > 1 && html("sup", {}, String(end - first));
    parts.push(power && !bare ? ["(", htmlLabel(name), ")"] : htmlLabel(name), power, letter ? "\u2009" : " ");
  }
  return html("glyph", { class: "math" }, parts);
}
