// What gen says in its own words: the lists of problems, the HTML report in a frame, and the tables of `gen analyze`.

import { button, find, html, replace } from "./dom.js";

/** By the numbers of the Language Server Protocol. */
export const SEVERITIES = [, "error", "warning", "note"];
const [MOST_LISTED, MOST_PLAIN_LINES] = [50, 4];

/** Sets what stands between backquotes as code, unless one of them is the user's own. */
export function prose(text) {
  const parts = text.split("`");
  return parts.length % 2 ? parts.map((part, index) => index % 2 ? html("code", {}, part) : part) : text;
}

const listed = new Map();

export const isConflict = problem => /^conflicts-/.test(problem.code);

/** `on` has `visit(place)`, `apply(fix)` and `showConflicts()`. */
export function listProblems(list, problems, on) {
  // Drawing the same again would close the details that the user has opened.
  const content = JSON.stringify([problems.slice(0, MOST_LISTED), problems.length]);
  if (listed.get(list) === content) return;
  listed.set(list, content);
  const item = problem => {
    const [{ place, severity, message, fixes }, [title, ...notes]] = [problem, problem.message.split("\n")];
    const where = `${place.file > 1 || place.file === null ? `${place.name}:` : ""}${place.start.line + 1}:${place.start.character + 1}`;
    // A few notes are wrapped to the pane. More hold drawings, whose lines must stay as they are.
    const [text, isLong] = [message.slice(title.length + 1), notes.length > MOST_PLAIN_LINES];
    const body = text && html("pre", {}, isLong ? text : text.replace(/\n +/g, " "));
    const offers = [isConflict(problem) && body && on.showConflicts && button("", on.showConflicts, "Show the readings"), ...fixButtons(fixes, on)].filter(Boolean);
    return html("li", { class: SEVERITIES[severity] },
      button("place", () => on.visit(place), where), prose(title),
      isLong ? html("details", {}, html("summary", {}, "Details"), body) : body,
      offers.length > 0 && html("div", { class: "offers" }, offers));
  };
  replace(list, problems.slice(0, MOST_LISTED).map(item),
    problems.length > MOST_LISTED && html("li", {}, `and ${problems.length - MOST_LISTED} more`));
}

/** A fix for a file that the page does not hold is left out. */
export function fixButtons(fixes, on) {
  const usable = fixes.filter(fix => fix.edits.every(edit => edit.place.file !== null));
  return usable.map(fix => html("button",
    { type: "button", class: "main fix", title: fix.edits.map(edit => edit.text.trim()).join("\n"), onclick: () => on.apply(fix) },
    "Fix: ", prose(fix.title)));
}

export class Report {
  #frame = find("#report iframe");
  #loads = 0;
  #address = "#conflicts";

  /** Keys that are pressed in the frame do not reach the page by themselves, so they go to `onKey`. */
  constructor(onKey) {
    this.#frame.onload = () => {
      const page = this.#frame.contentDocument;
      // The playground has a title and a switch of its own, and less room.
      page.head.append(html("style", {}, `header > strong, #theme { display: none } header { padding: 0.35rem 0.75rem; font-size: 13px }
        main { padding: 0 0.75rem 1rem; font-size: 14px } h1 { font-size: 1.1rem; margin: 0.6rem 0 0 } h2 { font-size: 1rem }
        .conflict { margin-top: 0.5rem; padding: 0 0.6rem 0.6rem } .readings { gap: 0.4rem } .row { font-size: 12.5px }
        figure { padding: 0.4rem } figure svg { zoom: 0.85 } figure > :not(svg) { display: block; width: 0; min-width: 100% }`));
      this.#frame.contentWindow.onhashchange = () => this.#address = this.#frame.contentWindow.location.hash;
      page.addEventListener("keydown", onKey);
      this.matchTheme();
    };
  }

  matchTheme() {
    const style = this.#frame.contentDocument?.documentElement?.style;
    if (style) style.colorScheme = document.documentElement.style.colorScheme;
  }

  goTo(address) {
    this.#address = address;
    if (this.#loads) this.#navigate();
  }

  /** Shows the report that the server has made last. */
  reload() {
    this.#loads++;
    this.#navigate();
  }

  #navigate() { this.#frame.contentWindow.location.replace(new URL(`report?${this.#loads}${this.#address}`, location.href)); }
}

/** The text has a heading wherever a line is not indented. The sets come first, since they are what is mostly wanted. */
export function showTables(text) {
  const box = find("#tables .text");
  const parts = text.split(/^(\S.*)\n\n/m).slice(1);
  const sections = Array.from({ length: parts.length / 2 }, (_, at) => ({ title: parts[2 * at], body: parts[2 * at + 1] }));
  sections.push(...sections.splice(0, Math.max(0, sections.findIndex(it => it.title === "FIRST"))));
  for (const it of sections) it.heading = html("h2", {}, it.title);
  replace(box, sections.map(it => [it.heading, html("pre", {}, it.body.replace(/^  /gm, "").trimEnd())]));
  replace(find("#tables nav"), sections.map(it => button("", () => box.scrollTo(0, it.heading.offsetTop), it.title.split(/[:,]/)[0])));
}
