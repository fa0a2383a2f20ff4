// Pointing at a node, at the input or at a rule marks what belongs to it in the other two panes.
//
// A target is `{ nodes, places }`, where a place is `[file, start, end]` in the grammar. A source is the pane
// that the user points in: "tree", "input" or "grammar". If one is given, the other panes scroll to their marks.

import { INPUT } from "./files.js";
import { NONE } from "./tree.js";

const NOTHING = { nodes: [], places: [] };

export class Pointing {
  /** What a click or a caret has pointed at. It is marked unless the mouse points at something else. */
  #selected = NOTHING;
  /** Stands for what is under the mouse, so that the marks change only with it. */
  #hovered = null;

  /** `current` has `tree()`, which is null unless the tree is that of the present texts, and `view()`. */
  constructor(files, current) {
    Object.assign(this, { files, current });
  }

  selectNode(node) { this.#select(this.#atNode(node), "tree"); }
  hoverNode(node) { this.#hover(node === NONE ? null : node, () => this.#atNode(node), "tree"); }

  selectText(file, start, end, reveals) {
    const tree = this.current.tree();
    if (!tree) this.#select(NOTHING);
    else if (file === INPUT) this.#select(this.#atNode(tree.nodeAt(start, end)), reveals && "input");
    else this.#select(this.#atGrammar(file, start), reveals && "grammar");
  }

  hoverText(file, offset) {
    const target = () => file === INPUT ? this.#atNode(this.current.tree().tokenAt(offset)) : this.#atGrammar(file, offset);
    this.#hover(offset === null ? null : `${file} ${offset}`, target);
  }

  /** After a new tree. Whoever types in the grammar does not want the tree to jump. */
  followCaret() {
    const [area, file] = [document.activeElement, this.files.focused];
    if (file < 0) this.#select(NOTHING);
    else this.selectText(file, area.selectionStart, area.selectionEnd, file === INPUT);
  }

  /** After a change of view. */
  showAgain() { this.#mark(this.#selected, "input"); }

  /** Marks the text and the rules of the stepper's action. The panes scroll there, unless the user is typing. */
  markStep(marks, rules) {
    const [tree, input] = [this.current.tree(), this.files.list[INPUT].editor];
    const reveals = tree && marks.length > 0 && this.files.focused < 0;
    input.mark("step", tree ? marks : []);
    this.#markPlaces("step", tree ? rules.flatMap(rule => tree.parser.rules[rule].places) : [], "handle", reveals);
    if (!reveals) return;
    input.reveal(marks[0].start, marks[0].end);
    this.#select(NOTHING);
  }

  #atNode(node) {
    const tree = this.current.tree();
    return tree && node !== NONE ? { nodes: [node], places: tree.rulePlaces(node) } : NOTHING;
  }

  /** The nodes of the innermost rule at `offset`, or of the symbol that is declared there, or else of the rule before it on its line. */
  #atGrammar(file, offset) {
    const [tree, editor] = [this.current.tree(), this.files.list[file].editor];
    const { symbols, rules } = tree.parser;
    const holds = place => place?.[0] === file && place[1] <= offset && offset <= place[2];
    const all = rules.flatMap(rule => rule.places).filter(place => place[0] === file);
    const inner = all.filter(holds).sort((a, b) => a[2] - a[1] - (b[2] - b[1]))[0];
    const symbol = inner ? NONE : symbols.findIndex(it => holds(it.place));
    if (symbol !== NONE) return { nodes: tree.where(node => tree.symbol[node] === symbol), places: [symbols[symbol].place] };
    const place = inner ?? all.findLast(it => it[2] <= offset && editor.lineOf(it[2]) === editor.lineOf(offset));
    if (!place) return NOTHING;
    const isThere = rules.map(rule => rule.places.some(other => other.every((number, at) => number === place[at])));
    return { nodes: tree.where(node => isThere[tree.rule[node]]), places: [place] };
  }

  #select(target, source) {
    [this.#selected, this.#hovered] = [target, null];
    this.#mark(target, source);
  }

  #hover(key, findTarget, source) {
    if (key === this.#hovered) return;
    this.#hovered = key;
    if (key === null || !this.current.tree()) this.#mark(this.#selected);
    else this.#mark(findTarget(), source);
  }

  #mark(target, source) {
    const [tree, input] = [this.current.tree(), this.files.list[INPUT]?.editor];
    if (!input) return;
    const { nodes, places } = tree ? target : NOTHING;
    const marks = nodes.map(node => ({ ...tree.place(node), kind: "pointed" }));
    input.mark("pointed", marks);
    if (source && source !== "input" && marks.length) input.reveal(marks[0].start, marks[0].end);
    this.#markPlaces("pointed", places, "pointed", source && source !== "grammar");
    this.current.view()?.point(nodes, source && source !== "tree");
  }

  #markPlaces(layer, places, kind, reveals) {
    for (const [index, { editor }] of this.files.list.entries()) {
      if (index !== INPUT) editor.mark(layer, places.filter(it => it[0] === index).map(([, start, end]) => ({ start, end, kind })));
    }
    if (!reveals || !places.length) return;
    const [file, start, end] = places[0];
    this.files.show(file);
    this.files.list[file].editor.reveal(start, end);
  }
}
