// The tree as a drawing. All of it is laid out, but only the part in view has elements.

import { LETTER, classes, html, replace, scrolledTo, svg, watchViewport } from "./dom.js";
import { NONE } from "./tree.js";

const [GAP, LEVEL, MARGIN] = [14, 44, 24];
/** Children that lie further apart hang from one horizontal line, and not each from its own edge. */
const WIDEST_FAN = 700;
const SCALES = [0.2, 0.3, 0.45, 0.6, 0.8, 1, 1.25];

const subtitle = (shape, row) => shape.kind(row) === "missing" ? "inserted" : shape.tree.lexeme(shape.node[row]);

export class Drawing {
  #shape = null;
  #pointed = new Set();
  #current = 0;
  #scale = 1;
  /** Gives a row's class, or null to leave it out. */
  #look = () => "";

  /** `on` is as for the outline. */
  constructor(box, on) {
    [this.box, this.picture] = [box, svg("svg", {})];
    this.sheet = box.appendChild(html("div", { class: "sheet" }, this.picture));
    watchViewport(box, () => this.#draw());
    const nodeAt = event => this.#shape?.node[event.target.closest("[data-row]")?.dataset.row] ?? NONE;
    box.onmousemove = event => on.hover(nodeAt(event));
    box.onmouseleave = () => on.hover(NONE);
    box.onmousedown = event => {
      const node = nodeAt(event);
      if (node === NONE) return;
      event.preventDefault();
      box.focus({ preventScroll: true, focusVisible: false });
      this.#current = this.#shape.rowOf[node];
      on.select(node);
      if (event.detail === 2) on.open(node);
    };
    this.on = on;
  }

  /** Lets the arrow keys walk through the tree. */
  steer() {
    this.box.onkeydown = event => {
      const [shape, row] = [this.#shape, this.#current];
      if (!shape || event.altKey) return;
      if (event.key === "Enter") return [event.preventDefault(), this.on.open(shape.node[row])];
      const zoom = !event.ctrlKey && !event.metaKey && { "-": -1, "+": 1, "=": 1 }[event.key];
      if (zoom) return this.zoom(zoom);
      const next = {
        ArrowUp: () => shape.parent[row], ArrowDown: () => shape.hasChildren(row) ? row + 1 : NONE, Home: () => 0,
        ArrowLeft: () => shape.previousSibling(row), ArrowRight: () => shape.nextSibling(row),
      }[event.key]?.();
      if (next === undefined) return;
      event.preventDefault();
      this.reveal(this.#current = next === NONE ? row : next);
      this.on.select(shape.node[this.#current]);
    };
    return this;
  }

  /** A tree that grows `fromLeaves` has all of those on its bottom line. Any other hangs from its root. */
  show(shape, fromLeaves = false) {
    if (shape === this.#shape) return;
    const isFirst = !this.#shape;
    [this.#shape, this.#current] = [shape, 0];
    this.#pointed.clear();
    [this.width, this.height] = shape ? this.#layOut(shape, fromLeaves) : [0, 0];
    this.#resize();
    if (shape && isFirst) this.reveal(0);
    this.#draw();
  }

  /** Goes so many `steps` through the scales. What is in the middle of the view stays there. */
  zoom(steps) {
    const [{ scrollLeft, scrollTop, clientWidth, clientHeight }, old] = [this.box, this.#scale];
    this.#scale = SCALES[SCALES.indexOf(old) + steps] ?? old;
    this.#resize();
    const kept = (offset, size) => (offset + size / 2) * this.#scale / old - size / 2;
    this.box.scrollTo(kept(scrollLeft, clientWidth), kept(scrollTop, clientHeight));
    this.#draw();
  }

  #resize() {
    Object.assign(this.sheet.style, { width: `${this.width * this.#scale}px`, height: `${this.height * this.#scale}px` });
    // The old picture would keep the box scrolled past the end of a smaller sheet.
    Object.assign(this.picture.style, { left: 0, top: 0, width: 0, height: 0 });
    replace(this.picture);
  }

  #layOut(shape, fromLeaves) {
    const { count, parent } = shape;
    const [own, inner, left, x, y, lowest, highest] = Array.from({ length: 7 }, () => new Float64Array(count));
    const widthOf = row => Math.max(own[row], inner[row]);
    for (let row = count - 1; row >= 0; row--) {
      own[row] = Math.max(shape.name(row).length, subtitle(shape, row).length) * LETTER + GAP;
      if (!row) break;
      inner[parent[row]] += widthOf(row);
      y[parent[row]] = Math.max(y[parent[row]], y[row] + 1);
    }
    // `left` is where a row's next child begins.
    const levels = y[0];
    let deepest = 0;
    for (let row = 0; row < count; row++) {
      const start = row ? (left[parent[row]] += widthOf(row)) - widthOf(row) : MARGIN;
      [left[row], x[row]] = [start + (widthOf(row) - inner[row]) / 2, start + widthOf(row) / 2];
      y[row] = MARGIN + LEVEL * (fromLeaves ? levels - y[row] : shape.depth[row]);
      deepest = Math.max(deepest, y[row]);
    }
    // A parent stands over the middle of its children, as far as its own room allows.
    for (let row = count - 1; row >= 0; row--) {
      const room = (widthOf(row) - own[row]) / 2;
      if (shape.hasChildren(row)) x[row] = Math.min(Math.max((lowest[row] + highest[row]) / 2, x[row] - room), x[row] + room);
      if (row) [lowest[parent[row]], highest[parent[row]]] = [x[row], highest[parent[row]] || x[row]];
    }
    Object.assign(this, { own, x, y, lowest, highest });
    return [widthOf(0) + 2 * MARGIN, deepest + 2 * MARGIN];
  }

  point(nodes, reveals) {
    if (!this.#shape) return;
    this.#pointed = new Set(nodes.map(node => this.#shape.rowOf[node]));
    if (reveals && nodes.length) this.reveal(this.#current = this.#shape.rowOf[nodes[0]]);
    this.#draw();
  }

  restyle(look) {
    this.#look = look;
    this.#draw();
  }

  reveal(row) {
    const [box, [x, y, half]] = [this.box, [this.x[row], this.y[row], this.own[row] / 2].map(it => it * this.#scale)];
    box.scrollTo(scrolledTo(box.scrollLeft, box.clientWidth, x - half, x + half), scrolledTo(box.scrollTop, box.clientHeight, y - MARGIN, y + MARGIN));
  }

  #draw() {
    const [shape, { x, y, lowest, highest }, box] = [this.#shape, this, this.box];
    if (!shape) return;
    // The picture covers the view alone, and counts from its corner, since SVG is not exact on large numbers.
    const [left, top, viewWidth, viewHeight] = [box.scrollLeft, box.scrollTop, box.clientWidth, box.clientHeight].map(it => it / this.#scale);
    const [width, height] = [Math.min(viewWidth, this.width - left), Math.min(viewHeight, this.height - top)];
    const pixels = length => `${length * this.#scale}px`;
    this.sheet.style.left = pixels(Math.max(0, (viewWidth - this.width) / 2));
    Object.assign(this.picture.style, { left: pixels(left), top: pixels(top), width: pixels(width), height: pixels(height) });
    this.picture.setAttribute("viewBox", `0 0 ${Math.max(0, width)} ${Math.max(0, height)}`);
    const meets = (x1, x2, y1, y2) => x2 >= left && x1 <= left + width && y2 >= top && y1 <= top + height;
    const at = (x, y) => `${Math.max(-WIDEST_FAN, Math.min(x - left, width + WIDEST_FAN))} ${y - top}`;
    const [edges, nodes] = [[], []];
    for (let row = 0; row < shape.count; row++) {
      const above = shape.parent[row];
      const isFan = row > 0 && highest[above] - lowest[above] <= WIDEST_FAN;
      const from = isFan ? x[above] : x[row];
      const hasEdge = row > 0 && meets(Math.min(from, x[row]), Math.max(from, x[row]), y[above], y[row]);
      const hasBar = highest[row] - lowest[row] > WIDEST_FAN && meets(lowest[row], highest[row], y[row], y[row] + LEVEL);
      const isInView = meets(x[row] - this.own[row], x[row] + this.own[row], y[row] - LEVEL, y[row] + LEVEL);
      const look = hasEdge || hasBar || isInView ? this.#look(row) : null;
      if (look === null) continue;
      if (hasEdge && this.#look(above) !== null) {
        const start = isFan ? `${at(from, y[above] + 7)} L${at(x[row], y[above] + LEVEL - 15)}` : at(from, y[above] + LEVEL / 2 - 4);
        edges.push(svg("path", { d: `M${start} L${at(x[row], y[row] - 15)}`, class: look }));
      }
      if (hasBar) {
        const level = y[row] + LEVEL / 2 - 4;
        edges.push(svg("path", { d: `M${at(lowest[row], level)} L${at(highest[row], level)} M${at(x[row], level)} L${at(x[row], y[row] + 7)}` }));
      }
      if (isInView) nodes.push(this.#drawNode(row, look, x[row] - left, y[row] - top));
    }
    replace(this.picture, edges, nodes);
  }

  #drawNode(row, look, x, y) {
    const [shape, width] = [this.#shape, this.own[row] - 4];
    const lexeme = subtitle(shape, row);
    return svg("g", { "data-row": row, class: classes(look, this.#pointed.has(row) && "pointed") },
      svg("rect", { x: x - width / 2, y: y - 14, width, height: lexeme ? 36 : 20, rx: 4 }),
      svg("text", { x, y, class: shape.kind(row) }, shape.name(row)),
      lexeme && svg("text", { x, y: y + 16, class: shape.kind(row) === "missing" ? "missing" : "lexeme" }, lexeme));
  }
}
