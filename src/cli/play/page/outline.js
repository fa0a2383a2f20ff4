// The tree as an outline. Only the lines in view have elements.

import { classes, html, replace, scrolledTo, span, watchViewport } from "./dom.js";
import { NONE } from "./tree.js";

// As in play.css.
const [LINE, INDENT] = [22, 16];
/** If all the lines in view lie deeper than this, the indentation that they share is left out. */
const MOST_SHARED_LEVELS = 8;

export class Outline {
  #shape = null;
  #folded = new Set();
  /** The rows that no fold hides. */
  #lines = [];
  #pointed = new Set();
  #current = 0;

  /** `on` has `select(node)`, `hover(node)` and `open(node)`, which asks for the node's text. */
  constructor(box, on) {
    [this.box, this.spacer, this.rows] = [box, html("div", {}), html("div", { class: "rows" })];
    box.append(this.rows, this.spacer);
    watchViewport(box, () => this.#draw());
    const rowAt = event => +(event.target.closest("[data-row]")?.dataset.row ?? NONE);
    const nodeOf = row => row === NONE ? NONE : this.#shape.node[row];
    const select = row => on.select(nodeOf(this.#current = row));
    box.onmousemove = event => on.hover(nodeOf(rowAt(event)));
    box.onmouseleave = () => on.hover(NONE);
    box.onmousedown = event => {
      const row = rowAt(event);
      if (row === NONE) return;
      event.preventDefault();
      box.focus({ preventScroll: true, focusVisible: false });
      if (event.target.matches(".toggle")) this.#fold(row, !this.#folded.has(row));
      select(row);
      if (event.detail === 2 && !event.target.matches(".toggle")) on.open(nodeOf(row));
    };
    box.onkeydown = event => {
      if (!this.#shape || event.altKey) return;
      if (event.key === "Enter") return [event.preventDefault(), on.open(nodeOf(this.#current))];
      const row = this.#move(event.key);
      if (row === undefined) return;
      event.preventDefault();
      this.#reveal(row);
      select(row);
    };
  }

  show(shape) {
    [this.#shape, this.#current] = [shape, 0];
    this.#folded.clear();
    this.#pointed.clear();
    this.#list();
  }

  point(nodes, reveals) {
    if (!this.#shape) return;
    this.#pointed = new Set(nodes.map(node => this.#shape.rowOf[node]));
    if (reveals && nodes.length) this.#reveal(this.#current = this.#shape.rowOf[nodes[0]]);
    this.#draw();
  }

  /** Folds or unfolds, or else gives the row that `key` leads to. */
  #move(key) {
    const [shape, row, page] = [this.#shape, this.#current, Math.floor(this.box.clientHeight / LINE)];
    const isOpen = shape.hasChildren(row) && !this.#folded.has(row);
    if (key === "ArrowLeft") return isOpen ? this.#fold(row, true) : Math.max(0, shape.parent[row]);
    if (key === "ArrowRight") return isOpen ? row + 1 : this.#fold(row, false);
    const move = { ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page, Home: -Infinity, End: Infinity }[key];
    return move && this.#lines[Math.max(0, Math.min(this.#lines.indexOf(row) + move, this.#lines.length - 1))];
  }

  #fold(row, folds) {
    if (folds && this.#shape.hasChildren(row)) this.#folded.add(row);
    else this.#folded.delete(row);
    this.#list();
    return row;
  }

  #reveal(row) {
    const folds = this.#folded.size;
    for (let above = this.#shape.parent[row]; folds && above !== NONE; above = this.#shape.parent[above]) this.#folded.delete(above);
    if (this.#folded.size < folds) this.#list();
    const top = this.#lines.indexOf(row) * LINE;
    this.box.scrollTop = scrolledTo(this.box.scrollTop, this.box.clientHeight, top, top + LINE);
  }

  #list() {
    this.#lines = [];
    for (let row = 0; row < this.#shape?.count; row = this.#folded.has(row) ? this.#shape.after[row] : row + 1) this.#lines.push(row);
    this.spacer.style.height = `${this.#lines.length * LINE}px`;
    // The old rows would keep a box scrolled past the end of a shorter tree.
    this.rows.style.top = 0;
    this.#draw();
  }

  #draw() {
    const [shape, first] = [this.#shape, Math.floor(this.box.scrollTop / LINE)];
    const rows = this.#lines.slice(first, first + Math.ceil(this.box.clientHeight / LINE) + 1);
    const shared = Math.max(0, Math.min(...rows.map(row => shape.depth[row])) - MOST_SHARED_LEVELS);
    this.rows.style.top = `${first * LINE}px`;
    replace(this.rows, rows.map(row => this.#drawRow(row, shared)));
    this.box.setAttribute("aria-activedescendant", `row-${this.#current}`);
  }

  #drawRow(row, shared) {
    const shape = this.#shape;
    const [kind, lexeme] = [shape.kind(row), shape.tree.lexeme(shape.node[row])];
    const isOpen = shape.hasChildren(row) ? !this.#folded.has(row) : undefined;
    const attributes = {
      id: `row-${row}`, role: "treeitem", "data-row": row, "aria-level": shape.depth[row] + 1, "aria-expanded": isOpen,
      class: classes(this.#pointed.has(row) && "pointed", row === this.#current && "current"),
    };
    const line = html("div", attributes,
      html("span", { class: "toggle", "aria-hidden": true }, isOpen !== undefined && (isOpen ? "▾" : "▸")),
      span(kind, shape.name(row)),
      lexeme && [" ", span("lexeme", lexeme)],
      kind === "missing" && span("missing", " inserted by a repair"),
      kind === "nonterminal" && isOpen === undefined && span("faint", " empty"));
    line.style.paddingLeft = `${8 + (shape.depth[row] - shared) * INDENT}px`;
    return line;
  }
}
