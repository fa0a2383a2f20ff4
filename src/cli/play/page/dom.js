// Making elements. Strings only ever become text nodes, so no text of a user can become markup.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== undefined) node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child || child === 0) node.append(child);
  return node;
}

export const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
export const span = (kind, ...children) => html("span", { class: kind }, children);
export const button = (kind, onclick, ...children) => html("button", { type: "button", class: kind, onclick }, children);
export const find = selector => document.querySelector(selector);
export const classes = (...names) => names.filter(Boolean).join(" ");

/** The width of a character in the editors and the drawings, which differs between systems. */
export const LETTER = (() => {
  const pen = html("canvas", {}).getContext("2d");
  pen.font = `13px ${getComputedStyle(document.documentElement).getPropertyValue("--mono")}`;
  return pen.measureText("0".repeat(100)).width / 100;
})();

export function replace(node, ...children) {
  node.replaceChildren();
  fill(node, {}, children);
}

/** `text` on one line of bounded length, with escapes for the characters that would hide or reorder it. */
export function brief(text, most = 40) {
  const characters = [...text.slice(0, 2 * most + 1)];
  const escape = c => ({ "\n": "\\n", "\t": "\\t" })[c] ?? `\\u{${c.codePointAt(0).toString(16)}}`;
  const shown = characters.slice(0, most).join("").replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, escape);
  return characters.length > most ? `${shown}…` : shown;
}

/** Calls `draw` whenever another part of what `box` scrolls comes into view. */
export function watchViewport(box, draw) {
  box.addEventListener("scroll", draw);
  new ResizeObserver(draw).observe(box);
}

/** Where to scroll so that `start` to `end` is in a window of `size` at `offset`. It stays if they are. */
export function scrolledTo(offset, size, start, end) {
  if (start >= offset && end <= offset + size) return offset;
  return end - start > size * 0.8 ? start - size * 0.1 : (start + end - size) / 2;
}

/** Gives a list of tabs its keys. It is one stop for the Tab key, and the arrows move within it. */
export function steerTabs(list) {
  list.addEventListener("keydown", event => {
    const [tabs, move] = [[...list.children], { ArrowLeft: -1, ArrowRight: 1 }[event.key]];
    const next = move && tabs.at((tabs.indexOf(event.target) + move) % tabs.length);
    if (next) [next.click(), next.focus()];
  });
}

export function selectTab(list, chosen) {
  for (const tab of list.children) [tab.ariaSelected, tab.tabIndex] = [tab === chosen, tab === chosen ? 0 : -1];
}

/** Lets `divider` change the width of the pane before it. */
export function steerDivider(divider) {
  const pane = divider.previousElementSibling;
  const resize = width => pane.style.width = `${100 * width / innerWidth}%`;
  divider.onpointerdown = event => [event.preventDefault(), divider.setPointerCapture(event.pointerId)];
  divider.onpointermove = event => divider.hasPointerCapture(event.pointerId) && resize(event.clientX - pane.offsetLeft);
  divider.onkeydown = event => {
    const move = { ArrowLeft: -40, ArrowRight: 40 }[event.key];
    if (move) resize(pane.offsetWidth + move);
  };
}
