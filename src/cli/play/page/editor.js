// A text area over a copy of its lines in colour. Only the lines in view are drawn, so a text may be long.
// The browser's own control does the editing, with its undo, input methods and help for screen readers.

import { LETTER, html, replace, scrolledTo, span, watchViewport } from "./dom.js";

// As in play.css.
const [LINE, PADDING] = [20, 8];
/** Of a long line, so many characters on each side of the view are coloured. */
const MARGIN = 1500;

export class Editor {
  /** By the name of a layer, its marks: `{ start, end, kind }`. */
  #layers = new Map();
  #starts = [0];
  #firstLine = 0;
  #height = 0;
  #isDrawing = false;
  text = "";

  /** `on` has `change()`, `caret(start, end)` and `hover(offset)`, where the offset may be null. */
  constructor(label, on) {
    const attributes = { "aria-label": label, wrap: "off", spellcheck: "false", autocapitalize: "off", autocomplete: "off" };
    this.area = html("textarea", attributes);
    [this.lines, this.numbers] = ["lines", "numbers"].map(kind => html("div", { class: kind, "aria-hidden": true }));
    this.element = html("div", { class: "editor" }, this.lines, this.area, this.numbers);
    this.#take("");
    watchViewport(this.area, () => this.#draw());
    new ResizeObserver(() => this.#keepCaret()).observe(this.area);
    this.area.oninput = () => [this.#take(this.area.value), on.change()];
    const tellCaret = () => document.activeElement === this.area && on.caret(this.area.selectionStart, this.area.selectionEnd);
    document.addEventListener("selectionchange", tellCaret);
    this.area.onfocus = tellCaret;
    this.area.onmousemove = event => on.hover(event.buttons ? null : this.#offsetAt(event.clientX, event.clientY));
    this.area.onmouseleave = () => on.hover(null);
    this.area.onkeydown = event => {
      if (event.key !== "Enter" || event.isComposing || event.shiftKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      const { selectionStart: start, selectionEnd: end } = this.area;
      this.edit(start, end, `\n${this.text.slice(this.#starts[this.lineOf(start)], start).match(/^[ \t]*/)[0]}`);
      this.reveal(this.area.selectionStart, this.area.selectionStart, true);
    };
  }

  /** Takes a text from the disk, and stays at the same place. */
  load(text) {
    const { selectionStart, scrollTop, scrollLeft } = this.area;
    this.area.value = text;
    this.area.setSelectionRange(selectionStart, selectionStart);
    this.area.scrollTo(scrollLeft, scrollTop);
    this.#take(this.area.value);
  }

  /** Makes a change as if it were typed, so that it can be undone. */
  edit(start, end, text) {
    this.select(start, end);
    if (!document.execCommand("insertText", false, text)) {
      this.area.setRangeText(text, start, end, "end");
      this.area.oninput();
    }
  }

  select(start, end) {
    this.area.setSelectionRange(start, end);
    this.area.focus({ preventScroll: true });
  }

  /** Until new marks come, the old ones move with the text, so that colours do not flicker. */
  #take(text) {
    const [old, most] = [this.text, Math.min(this.text.length, text.length)];
    let [head, tail] = [0, 0];
    while (head < most && old[head] === text[head]) head++;
    while (tail < most - head && old[old.length - 1 - tail] === text[text.length - 1 - tail]) tail++;
    const move = at => at <= head ? at : Math.max(head, at + text.length - old.length);
    for (const marks of this.#layers.values()) for (const it of marks) [it.start, it.end] = [move(it.start), move(it.end)];
    [this.text, this.#starts] = [text, [0]];
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) this.#starts.push(at + 1);
    this.element.style.setProperty("--gutter", `${Math.max(2, String(this.lineCount).length) * LETTER + 14}px`);
    this.#draw();
  }

  mark(layer, marks) {
    if (!marks.length && !this.#layers.get(layer)?.length) return;
    this.#layers.set(layer, marks);
    if (this.#isDrawing) return;
    this.#isDrawing = true;
    queueMicrotask(() => [this.#isDrawing = false, this.#draw()]);
  }

  lineOf(offset) {
    let [low, high] = [0, this.#starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.#starts[middle] <= offset) low = middle;
      else high = middle;
    }
    return low;
  }

  get lineCount() { return this.#starts.length; }
  #endOf(line) { return (this.#starts[line + 1] ?? this.text.length + 1) - 1; }
  offsetOf({ line, character }) { return Math.min((this.#starts[line] ?? Infinity) + character, this.text.length); }
  positionOf(offset) { return { line: this.lineOf(offset), character: offset - this.#starts[this.lineOf(offset)] }; }

  /** Scrolls to the text, unless it is in view. For a caret it goes no further than it must. */
  reveal(start, end, isCaret = false) {
    const [area, from] = [this.area, this.positionOf(start)];
    const [top, bottom] = [from.line * LINE, (this.lineOf(end) + 1) * LINE + 2 * PADDING];
    area.scrollTop = isCaret ? Math.max(area.scrollTop, bottom - area.clientHeight) : scrolledTo(area.scrollTop, area.clientHeight, top, bottom);
    const left = from.character * LETTER;
    area.scrollLeft = left + 40 < area.clientWidth ? 0 : scrolledTo(area.scrollLeft, area.clientWidth, left, left + 40);
  }

  /** A list of problems that opens under the editor must not cover the line that is being typed. */
  #keepCaret() {
    const [area, bottom] = [this.area, (this.lineOf(this.area.selectionEnd) + 1) * LINE + PADDING];
    const wasInView = document.activeElement === area && bottom <= area.scrollTop + this.#height;
    this.#height = area.clientHeight;
    if (wasInView) area.scrollTop = Math.max(area.scrollTop, bottom - this.#height);
  }

  #draw() {
    const { scrollTop, scrollLeft, clientHeight } = this.area;
    const first = this.#firstLine = Math.min(Math.max(0, Math.floor((scrollTop - PADDING) / LINE)), this.lineCount - 1);
    const count = Math.min(Math.ceil(clientHeight / LINE) + 1, this.lineCount - first);
    const lines = Array.from({ length: count }, (_, index) => first + index);
    const [start, end] = [this.#starts[first], this.#endOf(lines.at(-1))];
    const marks = [...this.#layers.values()].flatMap(layer => layer.filter(it => it.end >= start && it.start <= end));
    replace(this.lines, lines.map(line => this.#drawLine(line, marks, Math.floor(scrollLeft / LETTER))));
    this.numbers.textContent = lines.map(line => line + 1).join("\n");
    const top = PADDING + first * LINE - scrollTop;
    this.lines.style.translate = `${PADDING - scrollLeft}px ${top}px`;
    this.numbers.style.translate = `0 ${top}px`;
  }

  #drawLine(line, marks, column) {
    const [start, end] = [this.#starts[line], this.#endOf(line)];
    const [from, to] = [Math.min(end, start + Math.max(0, column - MARGIN)), Math.min(end, start + column + MARGIN)];
    const [kinds, gaps] = [Array(to - from).fill(""), new Map()];
    for (const mark of marks) {
      if (mark.end < from || mark.start > to) continue;
      // A line end has no width, so a mark of it alone is shown like one of no text.
      const isGap = mark.start === mark.end || mark.start === end && mark.end === end + 1;
      if (isGap && !mark.kind.startsWith("as-")) gaps.set(mark.start, `${gaps.get(mark.start) ?? "gap"} ${mark.kind}`);
      for (let at = Math.max(mark.start, from); at < Math.min(mark.end, to); at++) kinds[at - from] += ` ${mark.kind}`;
    }
    const pieces = [this.text.slice(start, from)];
    for (let at = from, next; at <= to; at = next) {
      if (gaps.has(at)) pieces.push(span(gaps.get(at)));
      for (next = at + 1; next < to && kinds[next - from] === kinds[at - from] && !gaps.has(next);) next++;
      if (at < to) pieces.push(span(kinds[at - from].trim(), this.text.slice(at, next)));
    }
    return html("div", {}, pieces, this.text.slice(to, end));
  }

  /** The offset of the character at a point of the window, or null. */
  #offsetAt(x, y) {
    const index = Math.floor((y - this.lines.getBoundingClientRect().top) / LINE);
    let offset = this.#starts[this.#firstLine + index];
    const range = new Range();
    for (const piece of this.lines.children[index]?.childNodes ?? []) {
      const text = piece.firstChild ?? piece;
      range.selectNodeContents(text);
      if (text.length && range.getBoundingClientRect().right > x) {
        let at = 0;
        do range.setEnd(text, ++at); while (at < Math.min(text.length, 2 * MARGIN) && range.getBoundingClientRect().right <= x);
        return offset + at - 1;
      }
      offset += text.length ?? 0;
    }
    return null;
  }
}
