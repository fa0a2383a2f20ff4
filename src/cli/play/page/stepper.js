// The parser's steps, forwards and back. The server runs the parser, and sends a stretch of its steps at a time.

import { classes, html, replace, span } from "./dom.js";
import { Drawing } from "./drawing.js";
import { oneAtATime } from "./server.js";
import { DETAIL, Shape, nameOf } from "./tree.js";

/** The server sends one more entry of a stack than this if there are more. */
const STACK_WINDOW = 16;
const [TOKENS_AHEAD, MOST_ITEMS] = [6, 40];
const END = 0;

export class Stepper {
  #tree = null;
  #stretch = null;
  #index = 0;

  /** `on` has what the outline's has, `fetch(from)`, `mark(inputMarks, rules)` and `showState(state)`. */
  constructor(box, on) {
    this.on = on;
    [this.slider, this.counter, this.facts] = ["input", "output", "dl"].map(tag => box.querySelector(tag));
    this.drawing = new Drawing(box.querySelector(".growth"), on);
    this.drawing.zoom(-1);
    const moves = { first: () => 0, back: () => this.#index - 1, next: () => this.#index + 1, last: () => Infinity };
    for (const button of box.querySelectorAll("[data-move]")) button.onclick = () => this.#go(moves[button.dataset.move]());
    this.slider.oninput = () => this.#go(+this.slider.value);
    box.onkeydown = event => {
      const move = moves[{ Home: "first", ArrowLeft: "back", ArrowRight: "next", End: "last" }[event.key]];
      if (move && !event.altKey) [event.preventDefault(), this.#go(move())];
    };
  }

  /** It stays at the same step, so that an edit further on loses no place. */
  show(tree) {
    if (tree !== this.#tree) {
      [this.#tree, this.#stretch] = [tree, null];
      this.isTopDown = tree?.parser.algorithm === "LL(1)";
      this.facts.classList.toggle("top-down", this.isTopDown);
      this.shape = tree && new Shape(tree, this.isTopDown ? DETAIL.shorthand : DETAIL.all);
    }
    if (!tree) [replace(this.facts), replace(this.counter), this.drawing.show(null)];
    this.#update();
  }

  point(nodes) { this.drawing.point(this.#stretch ? nodes : [], false); }

  #go(index) {
    this.#index = Math.max(0, Math.min(index, (this.#stretch?.count ?? 1) - 1));
    this.#update();
  }

  #update = oneAtATime(async () => {
    const tree = this.#tree;
    const step = () => this.#stretch?.steps[this.#index - this.#stretch.from];
    while (tree && !step()) {
      const stretch = await this.on.fetch(this.#index);
      if (tree !== this.#tree || !stretch?.count) return;
      [this.#stretch, this.#index] = [stretch, Math.min(this.#index, stretch.count - 1)];
    }
    if (tree) this.#draw(step());
  });

  #draw(step) {
    const [tree, { action, position, stacks }, count] = [this.#tree, step, this.#stretch.count];
    Object.assign(this.slider, { max: count - 1, value: this.#index });
    this.counter.value = `${this.#index + 1} of ${count}`;
    const handle = action.kind === "reduce" ? tree.parser.rules[action.rules[0]].rhs.length : +["predict", "match"].includes(action.kind);
    const states = [...new Set(stacks.map(stack => stack[0][1]))].filter(state => state !== null);
    const entry = (title, ...content) => [html("dt", {}, title), html("dd", {}, content)];
    replace(this.facts,
      entry(stacks.length > 1 ? "Stacks" : "Stack", stacks.map(stack => this.#stack(stack, handle))),
      entry("Lookahead", this.#input(position)),
      entry("Action", this.#action(step)),
      step.item && entry("In the rule", this.#item(step.item)),
      states.map(state => entry(this.#stateLink(state, "State"), this.#items(this.#stretch.kernels[state], step))));

    const [look, focus] = this.isTopDown ? this.#grownDown(step) : this.#grownUp(step);
    this.drawing.restyle(() => null);
    this.drawing.show(this.shape, !this.isTopDown);
    this.drawing.reveal(focus);
    this.drawing.restyle(look);
    const marks = [{ ...tree.placeOfTokens(position, position + 1), kind: "ahead" }];
    if (action.kind === "reduce") marks.push({ ...tree.place(this.shape.node[focus]), kind: "handle" });
    this.on.mark(marks, action.rules ?? []);
  }

  /** An LR parser finishes one node with each step, in postorder. A GLR parser makes all reductions before a token at once. */
  #grownUp({ position, action }) {
    const tree = this.#tree;
    const isGeneral = tree.parser.algorithm === "GLR";
    const isDone = node => !isGeneral ? tree.rank[node] < this.#index
      : tree.end[node] <= position - (action.kind === "reduceAll" && !tree.isToken(node));
    const look = node => isDone(node) ? "" : !tree.isToken(node) ? null : node === tree.leaves[position] ? "ahead" : "future";
    return [look, isGeneral ? tree.leaves[position] ?? 0 : Math.max(0, tree.rank.indexOf(this.#index))];
  }

  /** An LL parser begins the nodes in preorder. The children of those that it has begun are on its stack. */
  #grownDown({ nodes }) {
    const look = row => row < nodes ? "" : row === nodes ? "ahead" : this.shape.parent[row] < nodes ? "future" : null;
    return [row => look(row) === "future" && this.#isList(this.shape.parent[row]) ? null : look(row), Math.min(nodes, this.shape.count - 1)];
  }

  #isList(row) { return this.#tree.parser.symbols[this.shape.symbol[row]].isList; }

  #symbol(symbol) {
    const { symbols, tokenCount } = this.#tree.parser;
    return span(symbol < tokenCount ? "token" : "nonterminal", nameOf(symbols[symbol]));
  }

  #stateLink(state, word = "state") {
    return html("a", { href: "#", onclick: event => [event.preventDefault(), this.on.showState(state)] }, `${word} ${state}`);
  }

  /** With its top at the right, and so many entries marked there. */
  #stack(entries, marked) {
    const chip = ([symbol, state], depth) => depth === STACK_WINDOW ? span("chip", "…")
      : span(classes("chip", depth < marked && "handle"), symbol !== null && this.#symbol(symbol),
        state !== null && html("small", { title: `state ${state}` }, state));
    return html("div", { class: "chips" }, entries.map(chip).reverse());
  }

  #input(position) {
    const [tree, chips] = [this.#tree, []];
    for (let at = position; at <= Math.min(position + TOKENS_AHEAD, Math.max(position, tree.leaves.length)); at++) {
      const node = tree.leaves[at];
      const note = node !== undefined && (tree.isMissing(node) ? span("missing", " inserted") : tree.lexeme(node) && span("lexeme", ` ${tree.lexeme(node)}`));
      chips.push(at === position + TOKENS_AHEAD ? span("faint", "…")
        : span(classes("chip", at === position ? "ahead" : "stale"), this.#symbol(tree.symbol[node] ?? END), note));
    }
    return html("div", { class: "chips" }, chips);
  }

  #rule(id, dot) {
    const { lhs, rhs } = this.#tree.parser.rules[id];
    const words = rhs.map(symbol => this.#symbol(symbol));
    if (dot !== undefined) words.splice(dot, 0, span("dot", "•"));
    return span("mono", this.#symbol(lhs), ":", words.length ? words.map(word => [" ", word]) : span("faint", " %empty"));
  }

  #item([rule, dot], kind) { return html("div", { class: classes("item", kind) }, this.#rule(rule, dot)); }

  /** The kernel, and then fainter the items that it predicts. Those that decide the action are marked. */
  #items(kernel, { action, position }) {
    const { rules, tokenCount } = this.#tree.parser;
    const [items, predicted] = [[...kernel], new Set()];
    for (const [rule, dot] of items) {
      const next = rules[rule].rhs[dot];
      if (next >= tokenCount && !predicted.has(next)) rules.forEach(({ lhs }, id) => lhs === next && items.push([id, 0]));
      predicted.add(next);
    }
    const ahead = this.#tree.tokens[3 * position] ?? END;
    const decides = ([rule, dot]) => action.rules ? action.rules.includes(rule) && dot === rules[rule].rhs.length : rules[rule].rhs[dot] === ahead;
    const drawn = items.map((item, at) => ({ item, kind: decides(item) ? "handle" : at < kernel.length ? "" : "stale" }));
    const ordered = ["handle", "", "stale"].flatMap(kind => drawn.filter(it => it.kind === kind));
    return [ordered.slice(0, MOST_ITEMS).map(it => this.#item(it.item, it.kind)),
      items.length > MOST_ITEMS && span("faint", `and ${items.length - MOST_ITEMS} more`)];
  }

  #action({ action: { kind, rules, state, symbol }, position, stacks }) {
    const [verb, ahead] = [word => html("strong", {}, word), span("mono", this.#symbol(this.#tree.tokens[3 * position] ?? END))];
    const onEach = stacks.length > 1 ? ` on each of the ${stacks.length} stacks` : "";
    switch (kind) {
      case "shift": return [verb("Shift "), ahead, ", and go to ", this.#stateLink(state)];
      case "reduce": return [verb("Reduce"), " by ", this.#rule(rules[0]), ", and go to ", this.#stateLink(state)];
      case "shiftAll": return [verb("Shift "), ahead, onEach];
      case "reduceAll": return [verb("Reduce"), " in every way that the lookahead allows, by", rules.map(rule => html("div", {}, this.#rule(rule)))];
      case "predict": return [verb("Predict "), this.#rule(rules[0])];
      case "match": return [verb("Match "), ahead];
      case "leave": return [verb("Leave"), " the list ", span("mono", this.#symbol(symbol))];
      case "accept": return [verb("Accept"), ": the input is parsed"];
      default: return verb("Error");
    }
  }
}
