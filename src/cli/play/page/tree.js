// A parse tree in arrays, indexed by the nodes in preorder. Nothing here recurses, since a tree may be deep.

import { brief } from "./dom.js";

export const NONE = -1;
const LONGEST_NAME = 36;

export class Tree {
  /** `parser` and `parse` are the server's answers on the grammar and on `text`. */
  constructor(parser, parse, text) {
    Object.assign(this, { parser, text, tokens: parse.tokens, missing: new Set(parse.missing) });
    // If the rules name `$end`, there are more leaves than tokens.
    this.count = parse.rules.reduce((sum, rule) => sum + parser.rules[rule].rhs.length, 1);
    // A node's tokens are those from its `first` up to its `end`. Its `rank` is its place in postorder.
    for (const name of ["symbol", "rule", "parent", "first", "end", "rank"]) this[name] = new Int32Array(this.count);
    this.leaves = new Int32Array(parse.tokens.length / 3);
    const open = [];
    for (let node = 0, position = 0, rules = 0, rank = 0; node < this.count; node++) {
      const above = open.at(-1);
      const expected = above?.rhs[above.done++];
      this.parent[node] = above?.node ?? NONE;
      this.first[node] = position;
      if (expected < parser.tokenCount) {
        if (position < this.leaves.length) this.leaves[position] = node;
        position++;
        [this.symbol[node], this.rule[node], this.end[node], this.rank[node]] = [expected, NONE, position, rank++];
      } else {
        const { lhs, rhs } = parser.rules[this.rule[node] = parse.rules[rules++]];
        this.symbol[node] = lhs;
        open.push({ node, rhs, done: 0 });
      }
      while (open.length && open.at(-1).done === open.at(-1).rhs.length) {
        const finished = open.pop().node;
        [this.end[finished], this.rank[finished]] = [position, rank++];
      }
    }
  }

  isToken(node) { return this.rule[node] === NONE; }
  isMissing(node) { return this.isToken(node) && this.missing.has(this.first[node]); }

  /** The text of the tokens from `first` up to `end`. No tokens lie where the one before them ends. */
  placeOfTokens(first, end) {
    const last = Math.min(end, this.leaves.length);
    const after = last > 0 ? this.tokens[3 * last - 1] : 0;
    return { start: first < last ? Math.min(this.tokens[3 * first + 1], after) : after, end: after };
  }

  place(node) { return this.placeOfTokens(this.first[node], this.end[node]); }

  /** A token's text, unless its name says it all. */
  lexeme(node) {
    if (!this.isToken(node) || this.parser.readsNames) return "";
    const { start, end } = this.place(node);
    const text = this.text.slice(start, end);
    const { literal, identifier } = this.parser.symbols[this.symbol[node]];
    return text === literal && !identifier ? "" : brief(text);
  }

  /** The token that holds the character at `offset`, or NONE. */
  tokenAt(offset) {
    let [low, high] = [0, this.leaves.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.tokens[3 * middle + 2] <= offset) low = middle + 1;
      else high = middle;
    }
    return this.tokens[3 * low + 1] <= offset ? this.leaves[low] : NONE;
  }

  /** The lowest node over a selection, or the token beside a caret. */
  nodeAt(start, end) {
    if (start === end) return [this.tokenAt(start), this.tokenAt(start - 1)].find(node => this.#isVisible(node)) ?? NONE;
    const inner = this.text.slice(start, end);
    let node = this.tokenAt(end - inner.trimStart().length);
    while (node !== NONE && this.place(node).end < start + inner.trimEnd().length) node = this.parent[node];
    return node;
  }

  #isVisible(node) { return node !== NONE && /\S/.test(this.text[this.place(node).start] ?? ""); }

  /** Where the grammar has the rule that made the node or, for a token, the rule that holds it. */
  rulePlaces(node) {
    while (node !== NONE && !this.parser.rules[this.rule[node]]?.places.length) node = this.parent[node];
    return node === NONE ? [] : this.parser.rules[this.rule[node]].places;
  }

  where(test) {
    const nodes = [];
    for (let node = 0; node < this.count; node++) if (test(node)) nodes.push(node);
    return nodes;
  }
}

/** The name of a use of a `%rule` holds all its arguments, which may fill many lines. */
export const nameOf = ({ identifier, name }) => brief(identifier ?? (name.length > LONGEST_NAME ? name.replace(/^(\w+)\(.*\)/, "$1(…)") : name), LONGEST_NAME);

/** Which nodes to show. Each gives a node's symbol, or null if its children take its place. */
export const DETAIL = {
  /** As in a generated tree. */
  written: (tree, node) => tree.isToken(node) || node === 0 ? tree.symbol[node] : tree.parser.rules[tree.rule[node]].shownAs,
  /** With shorthand, but a list is one node. */
  shorthand(tree, node) {
    const [symbol, parent] = [tree.symbol[node], tree.parent[node]];
    return tree.parser.symbols[symbol].isList && parent === node - 1 && tree.symbol[parent] === symbol ? null : symbol;
  },
  /** One node for each step of an LR parser. */
  all: (tree, node) => tree.symbol[node],
};

/** The nodes of a tree that are shown. They are numbered anew in preorder, and here called rows. */
export class Shape {
  constructor(tree, detail) {
    this.tree = tree;
    // `rowOf` gives a node's own row, or that of the node which shows its children. A row's descendants end at `after`.
    for (const name of ["rowOf", "node", "symbol", "parent", "depth", "after"]) this[name] = new Int32Array(tree.count);
    this.count = 0;
    for (let node = 0; node < tree.count; node++) {
      const [symbol, parent] = [detail(tree, node), node ? this.rowOf[tree.parent[node]] : NONE];
      const row = this.rowOf[node] = symbol === null ? parent : this.count++;
      if (symbol === null) continue;
      [this.node[row], this.symbol[row], this.parent[row], this.after[row]] = [node, symbol, parent, row + 1];
      this.depth[row] = node ? this.depth[parent] + 1 : 0;
    }
    for (let row = this.count - 1; row > 0; row--) this.after[this.parent[row]] = Math.max(this.after[this.parent[row]], this.after[row]);
    this.names = tree.parser.symbols.map(nameOf);
  }

  name(row) { return this.names[this.symbol[row]]; }
  hasChildren(row) { return this.after[row] > row + 1; }
  kind(row) { return this.tree.isMissing(this.node[row]) ? "missing" : this.tree.isToken(this.node[row]) ? "token" : "nonterminal"; }

  nextSibling(row) { return row > 0 && this.after[row] < this.after[this.parent[row]] ? this.after[row] : NONE; }

  previousSibling(row) {
    if (row - 1 === this.parent[row]) return NONE;
    let before = row - 1;
    while (this.parent[before] !== this.parent[row]) before = this.parent[before];
    return before;
  }
}
