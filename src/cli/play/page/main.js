// The page's state, and what follows from an edit or from an answer of the server.

import { find, html, replace, selectTab, steerDivider, steerTabs } from "./dom.js";
import { Drawing } from "./drawing.js";
import { Files, INPUT } from "./files.js";
import { grammarColours, inputColours, problemMarks, repairMarks } from "./marks.js";
import { Outline } from "./outline.js";
import { Pointing } from "./pointing.js";
import { Report, SEVERITIES, fixButtons, isConflict, listProblems, prose, showTables } from "./reports.js";
import { Refusal, afterPause, ask, oneAtATime } from "./server.js";
import { Stepper } from "./stepper.js";
import { DETAIL, Shape, Tree } from "./tree.js";

// In milliseconds.
const [DISK_INTERVAL, TYPING_PAUSE, NOTICEABLE_WAIT] = [500, 250, 400];

/** The server's latest word on the grammar, with the `draft` that it is about. */
let grammar = null;
/** The same for the input. While the grammar has an error, this and the tree are those from before. */
let parse = null;
let [tree, shape] = [null, null];
/** The problems that a whole check has found, with their `draft`. */
let check = null;
let [view, chosenTree] = ["outline", 0];

// Asking

const draft = () => ({ texts: files.texts, algorithm: find("#algorithm").value || null, start: find("#start").value || null, tree: chosenTree });
const hasSameGrammar = (one, other = draft()) => one.algorithm === other.algorithm && one.texts.length === other.texts.length
  && one.texts.every((text, index) => index === INPUT || text === other.texts[index]);
const isTopDown = () => grammar.draft.algorithm === "ll1" || grammar.parser?.algorithm === "LL(1)";
const editorOf = index => files.list[index].editor;
const notices = new Map();

/** Shows a line under the header in place of the last one with this key, or takes that away. */
function notice(key, ...content) {
  notices.get(key)?.remove();
  if (content[0]) notices.set(key, find("#notices").appendChild(html("div", {}, html("span", {}, content[0]), content.slice(1))));
}

/** Runs `work`, and tells the user if the server refuses. Then the result is undefined. */
async function attempt(key, work) {
  try {
    const result = await work();
    notice(key);
    return result;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const text = `${error.message}.`.replace(/^c/, "C");
    if (![...notices.values()].some(line => line.isConnected && line.textContent === text)) notice(key, text);
  }
}

/** The questions whose answers are noticeably late. */
const late = new Set();

async function slowly(question, request) {
  const timer = setTimeout(() => find("#busy").hidden = !late.add(question).size, NOTICEABLE_WAIT);
  const answer = await attempt(question, () => ask(question, request));
  clearTimeout(timer);
  late.delete(question);
  find("#busy").hidden = !late.size;
  return answer;
}

const reparse = oneAtATime(async () => {
  const asked = draft();
  const answer = await slowly("parse", { ...asked, revision: grammar?.revision });
  if (!answer) return;
  // The grammar on disk names a file of which the page has not heard yet. Getting that asks again.
  if (answer.grammar?.highlights.length > asked.texts.length) return attempt("files", () => files.refresh());
  grammar = { ...answer.grammar ?? grammar, draft: asked };
  if (answer.input) {
    parse = { ...answer.input, draft: asked };
    const isUntouched = asked.texts[INPUT] === "" && parse.problems.length > 0;
    if (isUntouched) Object.assign(parse, { problems: [], missing: [], tokens: [], rules: null, ambiguity: null });
    tree = parse.rules && new Tree(grammar.parser, parse, asked.texts[INPUT]);
    shape = null;
  }
  // While only the input changes, so that the grammar's marks are all in place, this work is spared.
  if (answer.grammar || !grammar.isShown) showGrammar();
  showInput();
  showView();
  pointing.followCaret();
});

const recheck = oneAtATime(async () => {
  const asked = draft();
  const problems = await slowly("check", asked);
  if (problems) check = { problems, draft: asked };
  showProblems();
});

/** The drafts that the report and the tables show, each with whether there was one. */
const shown = { report: null, tables: null };

const refetch = oneAtATime(async () => {
  const [kind, asked] = [{ conflicts: "report", states: "report", tables: "tables" }[view], draft()];
  if (!kind || shown[kind] && hasSameGrammar(shown[kind].draft, asked)) return;
  const answer = await slowly(kind, asked);
  if (answer === undefined) return;
  if (answer) kind === "report" ? report.reload() : showTables(answer);
  shown[kind] = { draft: asked, exists: Boolean(answer) };
  showView();
});

const recheckSoon = afterPause(TYPING_PAUSE, () => [recheck(), refetch()]);

const explainCaret = afterPause(TYPING_PAUSE, async () => {
  const file = files.focused;
  const { line, character: column } = file >= 0 && editorOf(file).positionOf(editorOf(file).area.selectionStart);
  const text = file >= 0 && file !== INPUT && await attempt("hover", () => ask("hover", { ...draft(), file, line, column }));
  find("#hover").hidden = !text;
  replace(find("#hover"), text && prose(text.replaceAll("\n\n", "\n")));
});

function changed(index) {
  [chosenTree, find("#status").textContent] = [0, ""];
  reparse();
  if (index === INPUT) return;
  if (grammar) grammar.isShown = false;
  recheckSoon();
  showProblems();
}

// Showing

function showGrammar() {
  const { parser, highlights, legend } = grammar;
  grammar.isShown = hasSameGrammar(grammar.draft);
  for (const [index, numbers] of highlights.entries()) {
    if (numbers && grammar.isShown) editorOf(index).mark("colours", grammarColours(editorOf(index), numbers, legend));
  }
  showProblems();
  if (!parser) return;
  const [algorithm, start] = [find("#algorithm"), find("#start")];
  if (!grammar.draft.algorithm) algorithm.options[0].textContent = `As the grammar says: ${parser.algorithm}`;
  const chosen = start.value;
  replace(start, parser.starts.map(name => html("option", { value: name, selected: name === chosen ? "" : undefined }, name)));
  start.parentElement.hidden = parser.starts.length < 2;
  find("#reads-names").hidden = !parser.readsNames;
}

/** A check takes longer than a parse, so until it is done, that of an earlier text stands in for it, without its fixes. */
function showProblems() {
  if (!grammar) return;
  const [isChecked, isParsed] = [check && hasSameGrammar(check.draft), hasSameGrammar(grammar.draft)];
  const isNew = problem => !check.problems.some(other => other.message === problem.message);
  const problems = isChecked ? [...isParsed ? grammar.problems.filter(isNew) : [], ...check.problems]
    : grammar.parser && check ? check.problems.filter(it => SEVERITIES[it.severity] !== "error") : grammar.problems;
  const isCurrent = isChecked || isParsed && problems === grammar.problems;
  const on = { visit, apply, showConflicts: !isTopDown() && (() => chooseView("conflicts")) };
  const fixes = new Map(problems.filter(isConflict).flatMap(it => it.fixes).map(fix => [JSON.stringify(fix), fix]));
  listProblems(find("#grammar .problems"), problems, on);
  replace(find("#fixes"), fixButtons([...fixes.values()], on));
  for (const fix of document.querySelectorAll(".fix")) fix.disabled = !isCurrent;
  find("#conflict-mark").hidden = !problems.some(isConflict);
  if (isCurrent) files.list.forEach((file, index) => index !== INPUT && file.editor.mark("problems", problemMarks(file.editor, index, problems)));
}

function showInput() {
  const editor = editorOf(INPUT);
  const isCurrent = grammar.parser && parse;
  listProblems(find("#input .problems"), isCurrent ? parse.problems : [], { visit, apply });
  if (!isCurrent) return editor.mark("problems", []);
  if (parse.draft.texts[INPUT] !== editor.text) return;
  editor.mark("colours", inputColours(editor.text, parse, grammar.parser.symbols));
  editor.mark("problems", [...problemMarks(editor, INPUT, parse.problems), ...repairMarks(parse)]);
}

/** Why the view is empty or out of date, if it is. */
function excuse(panel) {
  if (panel in shown) {
    if (shown[panel]?.exists !== false) return "";
    return panel === "report" && isTopDown() ? "An LL(1) parser has no states. Its conflicts are listed under the grammar, and its table is in Tables."
      : "There is nothing to show until the error under the grammar is mended.";
  }
  if (!grammar.parser) return `There is no parser: see the error under the grammar.${tree ? " This is the last tree." : ""}`;
  if (!tree) return parse?.problems.length ? "There is no tree: see the error under the input." : "Type some input, and its tree appears here.";
  return panel === "steps" && parse.problems.some(it => SEVERITIES[it.severity] === "error") ? "These are the steps for the input with its errors repaired." : "";
}

function showView() {
  const panel = view === "conflicts" || view === "states" ? "report" : view;
  const isTree = panel === "outline" || panel === "drawing";
  for (const box of document.querySelectorAll(".view")) box.hidden = box.id !== panel || shown[panel]?.exists === false;
  find("#tree-tools").hidden = !isTree;
  find("#zoom").hidden = panel !== "drawing";
  find("#fixes").hidden = view !== "conflicts";
  if (!grammar) return;
  Object.assign(find("#excuse"), { textContent: excuse(panel), hidden: !excuse(panel) });
  find(`#${panel}`).classList.toggle("stale", !(panel in shown) && !grammar.parser);

  const count = grammar.parser && !(panel in shown) && parse?.ambiguity;
  const [label, previous, next] = find("#readings").children;
  label.parentElement.hidden = !count;
  label.textContent = count ? `The input is ambiguous. This is tree ${parse.draft.tree + 1} of ${count}.` : "";
  [previous.disabled, next.disabled] = [chosenTree === 0, chosenTree + 1 >= Math.min(+count || Infinity, parse?.mostTrees)];

  if (isTree) {
    shape ??= tree && new Shape(tree, find("#helpers").checked ? DETAIL.shorthand : DETAIL.written);
    treeViews[panel].show(shape);
    find("#size").textContent = shape ? `${shape.count.toLocaleString("en")} nodes` : "";
  }
  if (panel === "steps") stepper.show(tree);
  else pointing.markStep([], []);
}

function chooseView(name, address = `#${name}`) {
  view = name;
  selectTab(find("#result .tabs"), find(`[data-view="${name}"]`));
  if (name === "conflicts" || name === "states") report.goTo(address);
  showView();
  pointing.showAgain();
  refetch();
}

// Acting

function selectText(index, start, end) {
  files.show(index);
  editorOf(index).select(start, end);
  editorOf(index).reveal(start, end);
}

function visit({ file, start, end }) {
  if (file !== null) selectText(file, editorOf(file).offsetOf(start), editorOf(file).offsetOf(end));
}

/** All the edits to one file are made as one, so that one undo takes them back. */
function apply({ edits }) {
  for (const index of new Set(edits.map(edit => edit.place.file))) {
    const [editor, own] = [editorOf(index), edits.filter(edit => edit.place.file === index)];
    const start = editor.offsetOf(own[0].place.start);
    let [text, done] = ["", start];
    for (const { place, text: added } of own) {
      // gen ends the last line, where the text may not.
      text += editor.text.slice(done, editor.offsetOf(place.start)) + (place.start.line >= editor.lineCount ? "\n" : "") + added;
      done = editor.offsetOf(place.end);
    }
    files.show(index);
    editor.edit(start, done, text);
    selectText(index, start, start + text.length);
  }
}

async function save() {
  const names = await attempt("save", () => files.save());
  if (names?.length) find("#status").textContent = `Saved ${names.join(" and ")}`;
}

// Putting it together

const files = new Files({
  notice,
  change: changed,
  caret: (index, start, end) => [pointing.selectText(index, start, end, index === INPUT || grammar?.isShown), explainCaret()],
  hover: (index, offset) => pointing.hoverText(index, offset),
});
const currentTree = () => grammar?.parser && parse?.draft.texts.every((text, index) => text === editorOf(index).text) ? tree : null;
const pointing = new Pointing(files, { tree: currentTree, view: () => view === "steps" ? stepper : treeViews[view] });
const onNodes = {
  select: node => pointing.selectNode(node),
  hover: node => pointing.hoverNode(node),
  open: node => currentTree() && selectText(INPUT, tree.place(node).start, tree.place(node).end),
};
const treeViews = { outline: new Outline(find("#outline"), onNodes), drawing: new Drawing(find("#drawing"), onNodes).steer() };
const stepper = new Stepper(find("#steps"), {
  ...onNodes,
  fetch: from => slowly("steps", { ...parse.draft, from }),
  mark: (marks, rules) => view === "steps" && pointing.markStep(marks, rules),
  showState: state => chooseView("states", `#state-${state}`),
});
const report = new Report(takeShortcut);

const tabs = [...find("#result .tabs").children];
const focusView = tab => (find(".view:not([hidden])[tabindex], #steps:not([hidden]) [data-move=next]") ?? tab).focus();
for (const [index, tab] of tabs.entries()) {
  tab.title = `Alt-${index + 1}`;
  // After a click of the mouse, the arrow keys are meant for the view, and not for the tabs.
  tab.onclick = event => [chooseView(tab.dataset.view), event.detail > 0 && focusView(tab)];
}
steerTabs(find("#result .tabs"));
document.querySelectorAll(".divider").forEach(steerDivider);
find("#algorithm").onchange = find("#start").onchange = () => changed();
find("#helpers").onchange = () => [shape = null, chooseView(view)];
find("#save").onclick = save;
for (const [index, button] of find("#readings").querySelectorAll("button").entries()) button.onclick = () => [chosenTree += 2 * index - 1, reparse()];
for (const [index, button] of [...find("#zoom").children].entries()) button.onclick = () => treeViews.drawing.zoom(2 * index - 1);
find("#theme").onclick = () => {
  const style = document.documentElement.style;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
  report.matchTheme();
};
function takeShortcut(event) {
  if ((event.ctrlKey || event.metaKey) && event.key === "s") return [event.preventDefault(), save()];
  // On some keyboards Alt and a digit type a bracket, which must go into the text.
  const tab = event.altKey && !event.ctrlKey && tabs[event.key - 1];
  if (!tab) return;
  event.preventDefault();
  tab.click();
  focusView(tab);
}
addEventListener("keydown", takeShortcut);
addEventListener("beforeunload", event => files.edited.some(file => file.canBeSaved || file !== files.list[INPUT]) && event.preventDefault());

async function watchDisk() {
  await attempt("files", () => files.refresh());
  setTimeout(watchDisk, DISK_INTERVAL);
}

selectTab(find("#result .tabs"), tabs[0]);
showView();
await watchDisk();
files.list[INPUT]?.editor.area.focus();
