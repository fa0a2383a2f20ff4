"use strict";
// Draws the view that the address names, from the data in the page. Strings only ever become text nodes.

const data = JSON.parse(document.getElementById("data").textContent);
const symbols = data.symbols.map(([name, precedence, nullable, first, follow]) => (
  { name, precedence, nullable, first, follow, rules: [] }));
const rules = data.rules.map(([file, line, lhs, ...rhs]) => ({ file, line, lhs, rhs }));
const states = data.states.map(([symbol, kernel, shifts, gotos, reductions, fallback, errors, settled]) => (
  { symbol, kernel, shifts: data.shifts[shifts], gotos, reductions, fallback, errors, settled, conflicts: [] }));
rules.forEach((rule, id) => symbols[rule.lhs].rules.push(id));
data.conflicts.forEach((conflict, id) => conflict.states.forEach(state => states[state].conflicts.push(id)));

const UNDEFINED_TOKEN = 2;
const where = (list, test) => [...list.keys()].filter(id => test(list[id], id));
const plural = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

// Elements

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat(Infinity)) if (child || child === 0) node.append(child);
  return node;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const span = (kind, ...children) => html("span", { class: kind }, children);
const spaced = nodes => nodes.map(node => [node, " "]);
const row = (head, ...rest) => html("div", { class: "row" }, span("", head), span("", rest));
const wideRow = (head, ...rest) => fill(row(head, rest), { class: "row wide" }, []);

/** Sets what stands between backquotes as code. One in a token's quotes is part of its name. */
function prose(text) {
  const parts = [""];
  for (const [piece] of text.matchAll(/'(?:\\.|[^'])+'|"(?:\\.|[^"])*"|[^]/g)) {
    if (piece === "`") parts.push("");
    else parts[parts.length - 1] += piece;
  }
  return parts.map((part, index) => index % 2 ? html("code", {}, part) : part);
}

/** Draws a long list a part at a time. */
function paged(list, draw, size = 300) {
  const box = html("div", {});
  const more = html("button", { type: "button" });
  let shown = 0;
  more.onclick = () => {
    more.remove();
    fill(box, {}, list.slice(shown, shown += size).map(entry => draw(entry)));
    more.textContent = `Show more (${list.length - shown} left)`;
    if (shown < list.length) box.append(more);
  };
  more.onclick();
  return box;
}
const section = (title, list, draw, size) => list.length > 0 && [html("h2", {}, title), paged(list, draw, size)];

// Links

const symbolKind = id => id < data.tokenCount ? "token" : "nonterminal";
const symbolLink = id => html("a", { href: `#symbol-${id}`, class: symbolKind(id) }, symbols[id].name);
const symbolWord = id => span("mono", symbolLink(id), " ");
const ruleLink = (id, text = id) => html("a", { href: `#rule-${id}` }, text);
const stateLink = (id, text = id) =>
  html("a", { href: `#state-${id}`, class: states[id].conflicts.length ? "alert" : "" }, text);
const stateWord = id => span("mono", stateLink(id), " ");
const conflictLink = id => html("a", { href: `#conflict-${id}` }, data.conflicts[id].title);
const conflictRow = id => html("div", {}, conflictLink(id));

function ruleText(id, dot) {
  const words = rules[id].rhs.map(symbolLink);
  if (dot !== undefined) words.splice(dot, 0, span("dot", "•"));
  return [symbolLink(rules[id].lhs), ": ", words.length ? spaced(words) : span("faint", "%empty ")];
}
const ruleRow = id => row(ruleLink(id), ruleText(id), id >= data.ruleCount && span("faint", "(useless)"));
const itemRow = ([rule, dot]) => row(ruleLink(rule), ruleText(rule, dot));
function stateRow(id) {
  const [first, ...others] = states[id].kernel;
  return row(stateLink(id), ruleText(...first), others.length > 0 && span("faint", `and ${others.length} more`));
}

// Derivations

/** Lays out nodes that come children first, with all the leaves on the bottom line. */
function tree({ nodes, dot, decisive }) {
  const [LETTER, GAP, LEVEL] = [7.9, 14, 38];
  const box = (label, rest) => ({ label, own: [...label].length * LETTER + GAP, children: [], ...rest });
  const stack = [];
  const all = [];
  nodes.forEach(([symbol, rule], index) => {
    const node = box(symbols[symbol].name, { symbol, rule, isDecisive: index === decisive });
    if (rule !== undefined) {
      node.children = stack.splice(stack.length - rules[rule].rhs.length);
      if (!node.children.length) all.push(node.children[0] = box("ε", {}));
    }
    node.isBeforeDot = index === dot - 1;
    stack.push(node);
    all.push(node);
  });
  for (const node of all) {
    node.inner = node.children.reduce((sum, child) => sum + child.width, 0);
    node.width = Math.max(node.own, node.inner) + (node.isBeforeDot ? GAP : 0);
    node.level = Math.max(-1, ...node.children.map(child => child.level)) + 1;
  }
  const root = all[all.length - 1];
  root.left = GAP;
  for (const node of [...all].reverse()) {
    let left = node.left + Math.max(0, node.own - node.inner) / 2;
    for (const child of node.children) [child.left, left] = [left, left + child.width];
  }
  const bottom = root.level * LEVEL + 16;
  const picture = svg("svg", { width: root.width + 2 * GAP, height: bottom + 8, role: "img" });
  let dotAt = GAP / 2;
  for (const node of all) {
    const { children, own, label } = node;
    const x = node.x = children.length ? (children[0].x + children[children.length - 1].x) / 2 : node.left + own / 2;
    const y = node.y = bottom - node.level * LEVEL;
    if (node.isBeforeDot) dotAt = node.left + own + GAP / 2;
    const text = svg("text", { x, y }, label);
    const href = node.rule === undefined ? `#symbol-${node.symbol}` : `#rule-${node.rule}`;
    fill(picture, {}, [
      // An edge bends above the next row, so that it crosses no name.
      children.map(child => svg("path", {
        d: `M${x} ${y + 6} L${child.x} ${y + LEVEL - 14} V${child.y - 14}`,
        class: node.isDecisive ? "decisive" : "",
      })),
      node.isDecisive && svg("rect", { x: x - own / 2 + 2, y: y - 14, width: own - 4, height: 20, rx: 4 }),
      node.symbol === undefined ? text : svg("a", { href, class: symbolKind(node.symbol) }, text),
    ]);
  }
  return fill(picture, {}, [svg("text", { x: dotAt, y: bottom, class: "dot" }, "•")]);
}

function conflictCard(id) {
  const conflict = data.conflicts[id];
  const paragraph = ([text, display], lead) => [html("p", {}, lead, prose(text)), display && html("pre", {}, display)];
  const reading = it => html("figure", {},
    html("figcaption", {}, prose(it.heading)), tree(it), it.input && span("mono faint", `for example: ${it.input}`));
  return html("article", { class: `conflict ${conflict.kind}` },
    html("h2", {}, conflictLink(id)),
    conflict.rules.map(([rule, role]) => row(ruleLink(rule), ruleText(rule), span("faint", " ← ", prose(role)))),
    conflict.story.map(it => paragraph(it)),
    html("div", { class: "readings" }, conflict.readings.map(reading)),
    html("p", {}, prose(conflict.outcome)),
    conflict.fixes.map(it => paragraph(it, html("strong", {}, "Help: "))),
    row("tokens", paged(conflict.tokens, symbolWord, 60)),
    row("states", paged(conflict.states, stateWord, 60)));
}

// Views: each is a heading, and what stands under it.

/** Each token's actions in a state, the one that yacc prefers first. */
function actions(state) {
  const byToken = new Map();
  const add = (token, action) => byToken.set(token, [...byToken.get(token) ?? [], action]);
  for (const token of state.errors) add(token, {});
  for (const target of state.shifts) add(states[target].symbol, { target });
  for (const [rule, set] of state.reductions) for (const token of data.sets[set] ?? []) add(token, { rule });
  return [...byToken].sort((a, b) => b[1].length - a[1].length || a[0] - b[0]);
}

function actionText({ target, rule }) {
  if (target !== undefined) return ["shift, and go to ", stateLink(target, `state ${target}`)];
  if (rule === undefined) return "error (%nonassoc)";
  if (rules[rule].lhs === data.tokenCount) return "accept";
  return ["reduce by ", ruleLink(rule, `rule ${rule}`), " (", symbolLink(rules[rule].lhs), ")"];
}

/** The shortest list of states that leads from state 0 to `goal`. */
function wayTo(goal) {
  const from = new Map([[0, null]]);
  for (const id of from.keys()) {
    if (from.has(goal)) break;
    for (const next of [...states[id].gotos, ...states[id].shifts]) if (!from.has(next)) from.set(next, id);
  }
  const way = [];
  for (let id = goal; from.has(id) && id !== 0; id = from.get(id)) way.unshift(id);
  return way;
}

function stateView(id) {
  const state = states[id];
  const predicted = state.gotos.flatMap(target => symbols[states[target].symbol].rules)
    .filter(rule => rule < data.ruleCount).sort((a, b) => a - b).map(rule => [rule, 0]);
  const actionRow = ([token, [first, ...others]]) => wideRow(symbolLink(token), actionText(first),
    others.map(other => [span("alert", " or "), span(data.glr ? "" : "lost", actionText(other))]));
  const fallback = state.fallback ?? state.reductions.find(([, set]) => set === null)?.[0];
  const listed = actions(state).filter(([, [first, second]]) => second || fallback === undefined || first.rule !== fallback);
  const settledRow = ([rule, token, verdict]) => wideRow(symbolLink(token),
    "against ", ruleLink(rule, `rule ${rule}`), `: ${["shift", "reduce", "error"][verdict]}`);
  const way = wayTo(id);
  return [`State ${id}`,
    way.length > 0 && html("p", {}, "Reached by ",
      span("mono", spaced(way.map(step => stateLink(step, symbols[states[step].symbol].name))))),
    section("Conflicts", state.conflicts, conflictRow),
    section("Items", state.kernel, itemRow),
    predicted.length > 0 && html("details", {},
      html("summary", {}, plural(predicted.length, "predicted item")), paged(predicted, itemRow)),
    html("h2", {}, "Actions"), paged(listed, actionRow),
    fallback !== undefined && wideRow(span("faint", listed.length ? "any other token" : "any token"), actionText({ rule: fallback })),
    section("Gotos", state.gotos, target => wideRow(symbolLink(states[target].symbol), "go to ", stateLink(target, `state ${target}`))),
    section("Settled by precedence", state.settled, settledRow),
    section("Comes from", where(states, it => it.shifts.includes(id) || it.gotos.includes(id)), stateRow, 50)];
}

function ruleView(id) {
  return [`Rule ${id}`, ruleRow(id),
    rules[id].line > 0 && html("p", { class: "faint" }, `${data.files[rules[id].file]}, line ${rules[id].line}`),
    section("Conflicts", where(data.conflicts, it => it.rules.some(([rule]) => rule === id)), conflictRow),
    section("Reduced in", where(states, it => it.reductions.some(([rule]) => rule === id)), stateRow),
    section("Under way in", where(states, it => it.kernel.some(([rule, dot]) => rule === id && dot < rules[id].rhs.length)), stateRow)];
}

function symbolView(id) {
  const symbol = symbols[id];
  const facts = [symbolKind(id), symbol.precedence, symbol.nullable && "can be empty", id >= data.symbolCount && "useless"];
  return [symbol.name, html("p", { class: "faint" }, facts.filter(Boolean).join(" · ")),
    section("Conflicts", where(data.conflicts, it => it.tokens.includes(id) || it.rules.some(([rule]) => rules[rule].lhs === id)), conflictRow),
    section("Rules", symbol.rules, ruleRow),
    section("Used in", where(rules, rule => rule.rhs.includes(id)), ruleRow),
    section("Can start with (FIRST)", data.sets[symbol.first] ?? [], symbolWord),
    section("Can be followed by (FOLLOW)", data.sets[symbol.follow] ?? [], symbolWord),
    section("Leads to", where(states, (state, number) => number > 0 && state.symbol === id), stateRow)];
}

function conflictsView() {
  const [shiftReduce, reduceReduce] = data.totals;
  const counts = [shiftReduce && plural(shiftReduce, "shift/reduce conflict"), reduceReduce && plural(reduceReduce, "reduce/reduce conflict")];
  const ids = [...data.conflicts.keys()];
  return [counts.filter(Boolean).join(", ") || "No conflicts",
    html("p", { class: "faint" }, `${data.algorithm}${data.glr ? ", parsed by GLR" : ""} · `,
      html("a", { href: "#states" }, plural(states.length, "state")), " · ",
      html("a", { href: "#rules" }, plural(rules.length, "rule"))),
    ids.length > 3 && html("details", {}, html("summary", {}, plural(ids.length, "group")), paged(ids, conflictRow)),
    ids.length ? paged(ids, conflictCard, 25) : section("States", [...states.keys()], stateRow)];
}

function searchView(query) {
  const needle = query.trim().toLowerCase().replace(/\s+/g, " ");
  const has = text => text.toLowerCase().includes(needle);
  const [, noun, digits] = needle.match(/^(state|rule)? ?(\d+)$/) ?? [];
  const numbered = (list, name) => digits && (noun ?? name) === name && +digits < list.length ? [+digits] : [];
  const spelled = rule => `${symbols[rule.lhs].name}: ${rule.rhs.map(id => symbols[id].name).join(" ")}`;
  const named = where(symbols, (symbol, id) => id !== UNDEFINED_TOKEN && has(symbol.name));
  const found = [
    section("States", numbered(states, "state"), stateRow),
    section("Symbols", named.sort((a, b) => symbols[a].name.length - symbols[b].name.length), symbolWord),
    section("Rules", [...new Set([...numbered(rules, "rule"), ...where(rules, rule => has(spelled(rule)))])], ruleRow, 100),
    section("Conflicts", where(data.conflicts, it => has(it.title)), conflictRow)];
  return [`Search: ${query}`, found.some(Boolean) ? found : html("p", {}, "Nothing matches.")];
}

const LISTS = new Map([
  ["", conflictsView],
  ["conflicts", conflictsView],
  ["states", () => ["States", paged([...states.keys()], stateRow)]],
  ["rules", () => ["Rules", paged([...rules.keys()], ruleRow)]],
  ["symbols", () => ["Symbols",
    section("Nonterminals", where(symbols, (_, id) => id >= data.tokenCount), symbolWord, 2000),
    section("Tokens", where(symbols, (_, id) => id < data.tokenCount && id !== UNDEFINED_TOKEN), symbolWord, 2000)]],
]);
const ENTRIES = new Map([
  ["state", [states, stateView]],
  ["rule", [rules, ruleView]],
  ["symbol", [symbols, symbolView]],
  ["conflict", [data.conflicts, id => ["Conflict", conflictCard(id)]]],
]);

function viewOf(address) {
  const query = new URLSearchParams(address).get("search");
  if (query !== null) return searchView(search.value = query);
  search.value = "";
  if (LISTS.has(address)) return LISTS.get(address)();
  const [, kind, id] = address.match(/^(\w+)-(\d+)$/) ?? [];
  const [list, view] = ENTRIES.get(kind) ?? [[]];
  return +id < list.length ? view(+id) : ["Not found"];
}

// The frame

const search = document.getElementById("search");

function show() {
  const address = location.hash.slice(1);
  const [heading, ...content] = viewOf(address);
  document.getElementById("view").replaceChildren(html("div", {}, html("h1", {}, heading), content));
  document.title = `${heading} · ${data.title}`;
  const tab = `#${(address || "conflicts").replace(/-\d+$/, "s")}`;
  for (const link of document.querySelectorAll("nav a")) link.toggleAttribute("aria-current", link.hash === tab);
  scrollTo(0, 0);
}

search.oninput = () => {
  const address = search.value ? `#${new URLSearchParams({ search: search.value })}` : "#conflicts";
  // One search is one step of the history, however many keys it took.
  history[location.hash.startsWith("#search=") ? "replaceState" : "pushState"](null, "", address);
  show();
};
search.onkeydown = event => {
  if (event.key === "Enter" && search.value) document.querySelector("#view a")?.click();
};
addEventListener("keydown", event => {
  if (event.key !== "/" || event.target === search) return;
  event.preventDefault();
  search.focus();
});
document.getElementById("theme").onclick = () => {
  const style = document.documentElement.style;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
};
addEventListener("hashchange", show);
show();
