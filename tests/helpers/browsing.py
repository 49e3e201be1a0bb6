"""Driving an explorer page in Chromium."""

import json
import re
from pathlib import Path

FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]

# What a reader sees. Exponents and bars are spelt as the product's words spell them.
SEEN = """() => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const numbers = (text) => text.split(" ").filter(Boolean).map(Number);
  const spelt = (element) => {
    const copy = element.cloneNode(true);
    for (const power of all("sup", copy)) power.prepend("^");
    for (const barred of all(".bar", copy)) barred.append("bar");
    return copy.textContent.replace(/\\s/g, "");
  };
  return {
    status: document.querySelector("#status").textContent,
    done: document.querySelector("#status.done") !== null,
    permutation: all(".images td").map((cell) => Number(cell.textContent) || null),
    subset: document.querySelector(".subset")?.textContent,
    metatiles: all(".metatile").map(spelt),
    sides: all(".side").map((side) => ({
      node: side.querySelector("[data-name]").dataset.name,
      lit: all(".node.current title, .node.lit title", side).map((title) => title.textContent).sort(),
      totals: side.querySelector(".totals").textContent,
      arcs: all(".leaving button", side).map((button) => button.ariaLabel),
      given: all(".board .given", side).flatMap((slots) => numbers(slots.dataset.slots)),
      tiles: all(".board .tile", side).map(({ dataset }) => [Number(dataset.tile), numbers(dataset.slots)]),
      cuts: all(".board .cut", side).length,
    })),
  };
}"""
# A hidden page is not laid out again after every key.
TYPE = f"""(runs) => {{
  const press = (key) => document.body.dispatchEvent(new KeyboardEvent("keydown", {{ key, bubbles: true }}));
  document.body.hidden = true;
  const seen = runs.map((keys) => ([...keys].forEach(press), ({SEEN})()));
  document.body.hidden = false;
  return JSON.stringify(seen);
}}"""


def data_of(page):
    """The views that the text of a page holds."""
    return json.loads(re.search('type="application/json">(.*?)</script>', page)[1])


class Tab:
    """A browser's tab, which notes every error, message and request."""

    def __init__(self, page):
        self.page, self.complaints, self.requests, self.opened = page, [], [], []
        page.set_default_timeout(60_000)
        page.on("console", lambda message: self.complaints.append(message.text))
        page.on("pageerror", lambda error: self.complaints.append(error.stack))
        page.on("request", lambda request: self.requests.append(request.url))

    def open(self, text):
        path = Path(f"page-{len(self.opened)}.html").resolve()
        path.write_text(text, encoding="utf-8")
        self.opened.append(path.as_uri())
        self.page.goto(self.opened[-1])

    def seen(self):
        return json.loads(self.page.evaluate(f"JSON.stringify(({SEEN})())"))

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        return self.seen()

    def type(self, *runs):
        """What is seen after each run of keys. It is far cheaper than pressing each."""
        return json.loads(self.page.evaluate(TYPE, runs))

    def search(self, text):
        self.page.keyboard.press("/")
        self.page.keyboard.insert_text(text)
        return self.press("Enter")

    def centre(self, selector):
        """Where an element is, once the picture has caught up."""
        self.page.evaluate("new Promise(requestAnimationFrame)")
        box = self.page.eval_on_selector(selector, "(element) => element.getBoundingClientRect().toJSON()")
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def click(self, selector):
        self.page.mouse.click(*self.centre(selector))
        return self.seen()
