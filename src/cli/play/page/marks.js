// The server's answers as an editor's marks.

import { SEVERITIES } from "./reports.js";

/** `numbers` are the language server's semantic tokens, five for each. */
export function grammarColours(editor, numbers, legend) {
  const marks = [];
  for (let at = 0, line = 0, character = 0; at < numbers.length; at += 5) {
    [line, character] = [line + numbers[at], numbers[at + 1] + (numbers[at] ? 0 : character)];
    const start = editor.offsetOf({ line, character });
    marks.push({ start, end: start + numbers[at + 2], kind: `as-${legend[numbers[at + 3]]}` });
  }
  return marks;
}

/** A grammar says nothing of colours, so a token's is guessed from how its text begins. */
function colourOf({ literal }, text) {
  if (literal?.length === text.length && literal.toLowerCase() === text.toLowerCase()) return /^\p{L}/u.test(text) ? "as-keyword" : "";
  return /^\.?\d/.test(text) ? "as-number" : /^\w{0,2}["'`]/.test(text) ? "as-string" : "as-enumMember";
}

/** What lies between the tokens has been skipped, and looks like a comment. */
export function inputColours(text, { tokens, rules }, symbols) {
  const marks = [];
  const skip = (start, end) => start < end && text.slice(start, end).trim() && marks.push({ start, end, kind: "as-comment" });
  for (let at = 0; at < tokens.length; at += 3) {
    const [start, end] = [tokens[at + 1], tokens[at + 2]];
    const kind = colourOf(symbols[tokens[at]], text.slice(start, end));
    skip(at ? tokens[at - 1] : 0, start);
    if (kind) marks.push({ start, end, kind });
  }
  if (rules) skip(tokens.at(-1) ?? 0, text.length);
  return marks;
}

export function problemMarks(editor, file, problems) {
  const own = problems.filter(it => it.place.file === file && SEVERITIES[it.severity] !== "note");
  return own.map(({ place, severity }) => ({ start: editor.offsetOf(place.start), end: editor.offsetOf(place.end), kind: SEVERITIES[severity] }));
}

export function repairMarks({ tokens, missing, deleted }) {
  const inserted = missing.map(position => ({ start: tokens[3 * position + 1], end: tokens[3 * position + 1], kind: "inserted" }));
  return [...inserted, ...deleted.map(([start, end]) => ({ start, end, kind: "deleted" }))];
}
