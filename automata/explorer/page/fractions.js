// Exact lengths and weights. They come and go as text such as "-5/2", and are BigInts in between.

function readFraction(text) {
  const [top, bottom = "1"] = text.split("/");
  return [BigInt(top), BigInt(bottom)];
}

function lowestTerms(top, bottom) {
  let [a, b] = [top < 0n ? -top : top, bottom];
  while (b) [a, b] = [b, a % b];
  return [top / a, bottom / a];
}

function writeFraction([top, bottom]) {
  return bottom === 1n ? `${top}` : `${top}/${bottom}`;
}

function sumOf(texts) {
  const add = ([a, b], [c, d]) => lowestTerms(a * d + c * b, b * d);
  return writeFraction(texts.map(readFraction).reduce(add, [0n, 1n]));
}

function productOf(texts) {
  const multiply = ([a, b], [c, d]) => lowestTerms(a * c, b * d);
  return writeFraction(texts.map(readFraction).reduce(multiply, [1n, 1n]));
}

function numberText(text) {
  return brief(text, 48).replace("-", "−");
}
