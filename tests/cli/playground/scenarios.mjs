// What a user does on the page. Run as `node scenarios.mjs SCENARIO ADDRESS`, in the folder of the playground's files.

import assert from "node:assert/strict";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { Page } from "./browser.mjs";

/** In one step, or the page could see the emptied file, and rightly take that for a change of its own. */
function replaceFile(path, text) {
  writeFileSync(`${path}.new`, text);
  renameSync(`${path}.new`, path);
}

const [page, address] = [await Page.start(`${process.cwd()}/profile`), process.argv[3]];
const [ROWS, ACTION] = ["#outline [data-row] > :not(.toggle)", "#steps dd:nth-of-type(3)"];
const marked = async (pane, kind) => (await page.text(`#${pane} .editor:not([hidden]) .lines .${kind}`)).replaceAll("|", "");
const count = selector => page.run(selector => document.querySelectorAll(selector).length, selector);
const textOf = pane => page.run(pane => document.querySelector(`#${pane} .editor:not([hidden]) textarea`).value, pane);
const inReport = (selector, pattern) => page.until(`${pattern} in the report`, (selector, pattern) =>
  RegExp(pattern).test(document.querySelector("iframe").contentDocument.querySelector(selector)?.textContent), selector, pattern.source);

const scenarios = {
  async typeAndPoint() {
    await page.write("input", "print 1 + 2 * 3;");
    await page.shows(ROWS, `program|statement|"print"|expr|expr|NUMBER|1|'+'|expr|expr|NUMBER|2|'*'|expr|NUMBER|3|';'`);
    assert.equal(await marked("input", "as-keyword"), "print");

    await page.hover("#outline [data-row='7']");
    assert.deepEqual([await marked("input", "pointed"), await marked("grammar", "pointed")], ["2 * 3", "expr '*' expr"]);
    await page.hover("#input .as-number", "1");
    await page.shows("#outline .pointed", "NUMBER 1");
    await page.hover("#grammar .as-string", `"print"`);
    await page.shows("#outline .pointed", /^.statement$/);
    assert.equal(await marked("input", "pointed"), "print 1 + 2 * 3;");
    await page.click("#grammar .as-enumMember", "NUMBER");
    await page.shows("#outline .pointed", "NUMBER 1|NUMBER 2|NUMBER 3");
    await page.shows("#hover", /NUMBER/);

    // By the keyboard alone: fold and unfold, go to a node's text, and walk through the drawing.
    await page.press("Alt+1", "Home", "ArrowDown", "ArrowLeft");
    await page.shows(ROWS, "program|statement");
    await page.press("ArrowRight", "ArrowRight", "ArrowDown", "Enter");
    await page.type("(4 - 5)");
    assert.equal(await textOf("input"), "print (4 - 5);");
    await page.shows(ROWS, /'-'/);
    await page.press("Alt+2", "Home", "ArrowDown", "ArrowDown", "ArrowRight");
    await page.shows("#drawing .pointed", "expr");
    assert.equal(await marked("input", "pointed"), "(4 - 5)");

    await page.press("Alt+1");
    await page.write("input", "print (4 - 5; x = = 1;");
    await page.shows("#input .problems li", /^1:13.*'\)'.*\|1:\d+/);
    assert.equal(await page.text("#outline .missing"), "')'| inserted by a repair");
    assert.deepEqual([await count("#input .gap.inserted"), await marked("input", "deleted")], [1, "="]);

    // The tree stays while the grammar has an error, and the error's fix brings the parser back.
    await page.write("grammar", "statment*", "statement*");
    await page.shows("#excuse", /This is the last tree/);
    assert.equal(await marked("grammar", "error"), "statment");
    await page.click("#grammar .fix", "statement");
    await page.shows("#excuse", "");
    await page.write("grammar", `"show"`, `"print"`);
    await page.write("input", "show 1;");
    await page.shows(ROWS, `program|statement|"show"|expr|NUMBER|1|';'`);
  },

  async step() {
    await page.write("input", "1 + 2");
    await page.shows(ROWS, /NUM\|2/);
    await page.press("Alt+3");
    const actions = async (...wanted) => {
      await page.press("Home");
      for (const action of wanted) [await page.shows(ACTION, action), await page.press("ArrowRight")];
    };
    const stacks = () => page.run(() => [...document.querySelectorAll("#steps dd:first-of-type .chips")]
      .map(stack => [...stack.querySelectorAll(".token, .nonterminal")].map(it => it.textContent).join(" ")));
    await actions(/^Shift NUM/, /^Reduce by e: NUM/, /^Shift '\+'/, /^Shift NUM/, /^Reduce by e: NUM/, /^Reduce by e: e '\+' e/, /^Accept/);
    assert.equal(await count("#steps .growth .nonterminal"), 3);
    await page.click("[data-move=back]");
    await page.shows("#steps .item.handle", "e: e '+' e •");
    assert.deepEqual([await stacks(), await count("#steps .growth .nonterminal")], [["e '+' e"], 2]);
    assert.deepEqual([await page.text("#steps .chip.ahead"), await marked("input", "handle")], ["$end", "1 + 2"]);
    const state = await page.text("#steps dt a");
    await page.click("#steps dt a");
    await inReport("h1", RegExp(`^${state}$`));

    await page.choose("#algorithm", "ll1");
    await page.shows("#grammar .problems", /left-recursive/);
    await page.write("grammar", "e: NUM rest;\nrest: '+' NUM rest | %empty;", "e: e '+' e | NUM;");
    await page.press("Alt+6");
    await page.shows("#tables pre", /^e +NUM\nrest +%empty, '\+'\|e +\$end\nrest +\$end\|/);
    await page.press("Alt+3");
    await page.shows("#steps dt", /In the rule/);
    await actions("Predict e: NUM rest", "Match NUM", "Predict rest: '+' NUM rest");
    assert.deepEqual(await stacks(), ["$end rest NUM '+'"]);
    assert.equal(await page.text("#steps .growth g:not(.future, .ahead) text:first-of-type"), "e|NUM|rest");

    await page.write("grammar", "%%\ne: e '+' e | 'n';");
    await page.write("input", "n+n+n");
    await page.choose("#algorithm", "glr");
    await page.shows("#readings span", /tree 1 of 2/);
    await page.press("Alt+3");
    await page.shows("#steps output", /of 9/);
    await actions(/^Shift/, /^Reduce/, /^Shift/, /^Shift/, /^Reduce/);
    await page.shows(ACTION, "Shift '+' on each of the 2 stacks");
    assert.deepEqual((await stacks()).sort(), ["e", "e '+' e"]);
    await page.press("Alt+1");
    await page.shows(ROWS, "e|e|e|'n'|'+'|e|'n'|'+'|e|'n'");
    await page.click("#readings button", "›");
    await page.shows(ROWS, "e|e|'n'|'+'|e|e|'n'|'+'|e|'n'");
  },

  async fix() {
    const before = await textOf("grammar");
    await page.click("#grammar .problems button", "Show the readings");
    await inReport(".readings", /If it shifts.*If it reduces/);
    assert.equal(await page.run(() => document.querySelector("iframe").contentDocument.querySelectorAll(".readings svg").length), 2);
    await page.click("#fixes .fix");
    await inReport("h1", /No conflicts/);
    await page.shows("#grammar .problems", "");
    await page.press("Control+z");
    assert.equal(await textOf("grammar"), before);
    await page.click("#grammar .fix");
    await page.click("#save");
    await page.shows("#status", "Saved g.y");
  },

  async saveAndFollow() {
    await page.shows("#grammar .tabs button", "g.y|sums.y");
    await page.write("input", "3", "2");
    await page.shows("#input .name", "in ●");
    assert.equal(readFileSync("in", "utf8"), "1 + 2\r\n");
    await page.press("Control+s");
    await page.shows("#input .name", "in");
    assert.equal(readFileSync("in", "utf8"), "1 + 3\r\n");

    replaceFile("sums.y", readFileSync("sums.y", "utf8").replace("e: e '+' e", "sum: sum '+' sum"));
    await page.shows(ROWS, "sum|sum|NUM|1|'+'|sum|NUM|3");
    await page.click("#outline [data-row='0']");
    assert.equal(await marked("grammar", "pointed"), "sum '+' sum");

    // Both sides change the input. Nothing is lost before the user has chosen.
    await page.write("input", "4");
    replaceFile("in", "5");
    await page.press("Control+s");
    await page.shows("#notices", /Cannot save in: it has changed on disk/);
    await page.shows("#notices button", /Keep mine/);
    assert.deepEqual([readFileSync("in", "utf8"), await textOf("input")], ["5", "4"]);
    await page.click("#notices button", "Keep mine");
    await page.click("#save");
    await page.shows("#notices", "");
    assert.equal(readFileSync("in", "utf8"), "4");

    await page.write("input", "6");
    replaceFile("in", "7");
    await page.click("#notices button", "Take the text");
    await page.shows(ROWS, "sum|NUM|7");
    await page.shows("#input .name", "in");
  },

  async markup() {
    const markup = "</script></textarea><b><img src=x onerror=alert(1)>";
    await page.write("grammar", `/* ${markup} */\n%token TEXT /~[^~]*~/\n%skip / /\n%%\ns: s s | TEXT | "${markup}";\n`);
    await page.write("input", `~${markup}\u202e~ ~\u202e~ ${markup} <b>`);
    await page.shows("#outline .lexeme", /^~<\/script><\/textarea><b>.*\|~\\u\{202e\}~/);
    await page.shows("#input .problems", /<\/script>/);
    await page.shows("#grammar .problems", /<b>/);
    assert.deepEqual([await page.text("#grammar .tabs"), await page.text("#input .name")], ["<b>.y ●", "<i> ●"]);
    const views = { drawing: "#drawing", steps: "#steps dl", tables: "#tables pre" };
    for (const [view, selector] of Object.entries(views)) [await page.click(`[data-view=${view}]`), await page.shows(selector, /<b>/)];
    await page.click("[data-view=conflicts]");
    await inReport("main", /<b><img/);
    const elements = () => [document, document.querySelector("iframe").contentDocument].map(it => it.querySelectorAll("b, i, img").length);
    assert.deepEqual(await page.run(elements), [0, 0]);
  },

  async large() {
    await page.shows("#size", /^1\d\d,\d\d\d nodes$/);
    await page.press("Alt+1", "End", "ArrowUp");
    await page.shows("#outline .pointed", "NUMBER 1");
    assert.match(await page.text("#input .lines div"), /last = 1/);
    await page.press("Alt+2");
    await page.shows("#drawing .pointed", "NUMBER1");
    await page.press("Alt+3");
    await page.shows("#steps output", /^1 of/);
    await page.press("End");
    await page.shows(ACTION, /^Accept/);
    assert.ok(await count("*") < 3000);
  },
};

try {
  await page.open(address);
  await scenarios[process.argv[2]]();
  assert.deepEqual(page.faults, []);
} finally {
  page.close();
}
