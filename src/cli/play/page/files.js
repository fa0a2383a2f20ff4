// The files, each with its editor: their tabs, changes on the disk, and saving.

import { brief, button, find, html, selectTab, steerTabs } from "./dom.js";
import { Editor } from "./editor.js";
import { ask } from "./server.js";

/** The places of the main grammar and of the input among the files. */
export const [MAIN, INPUT] = [0, 1];

export class Files {
  /** Each has `name`, `editor`, the `saved` text and its `version`, and perhaps a `rival` from the disk. */
  list = [];
  #tabs = find("#grammar .tabs");
  /** A look at the disk must not overtake a save, or it would take that for another's change. */
  #queue = Promise.resolve();

  /** `on` has what an editor's has, with the file's index first, and `notice(key, ...content)`. */
  constructor(on) {
    this.on = on;
    steerTabs(this.#tabs);
  }

  get texts() { return this.list.map(file => file.editor.text); }
  /** The index of the file that has the caret, or -1. */
  get focused() { return this.list.findIndex(file => file.editor.area === document.activeElement); }
  get edited() { return this.list.filter(file => file.editor.text !== file.saved); }

  show(index) {
    if (index === INPUT) return;
    selectTab(this.#tabs, this.list[index].tab);
    this.list.forEach((file, other) => other !== INPUT && (file.editor.element.hidden = other !== index));
  }

  #inTurn(work) {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => {});
    return done;
  }

  /** Takes in what has changed on the disk. */
  refresh() {
    return this.#inTurn(async () => {
      const news = await ask("files", { versions: this.list.map(file => (file.rival ?? file).version) });
      const changed = [...news.keys()].filter(index => news[index].text !== null);
      for (const index of changed) this.#receive(this.list[index] ?? this.#add(index, news[index]), index, news[index]);
      if (changed.length) this.#label();
      changed.forEach(this.on.change);
    });
  }

  #add(index, { name, canBeSaved }) {
    const editor = new Editor(index === INPUT ? "Input" : name, {
      change: () => [this.#label(), this.on.change(index)],
      caret: (start, end) => this.on.caret(index, start, end),
      hover: offset => this.on.hover(index, offset),
    });
    const tab = index === INPUT ? find("#input .name") : this.#tabs.appendChild(html("button", { type: "button", role: "tab", onclick: () => this.show(index) }));
    tab.title = canBeSaved ? name : "";
    const shortName = index === INPUT && !canBeSaved ? "" : brief(name.split(/[\\/]/).pop());
    this.list[index] = { name: shortName, canBeSaved, editor, tab, saved: "" };
    find(index === INPUT ? "#input .editors" : "#grammar .editors").append(editor.element);
    if (index === INPUT) editor.area.placeholder = "Type some input here";
    this.show(this.list.findIndex((file, at) => at !== INPUT && !file.editor.element.hidden));
    return this.list[index];
  }

  #receive(file, index, { text, version, trouble }) {
    const settle = () => {
      Object.assign(file, { saved: text, version, rival: undefined });
      this.on.notice(`disk ${index}`, trouble && `${trouble}. The page keeps its last text.`);
      this.#label();
    };
    if (file.editor.text === file.saved) file.editor.load(text);
    if (file.editor.text === text || text === file.saved) return settle();
    file.rival = { version };
    const take = () => [this.show(index), file.editor.edit(0, file.editor.text.length, text), settle()];
    this.on.notice(`disk ${index}`, `${file.name} has changed on disk, and you have changed it here too.`,
      button("", take, "Take the text from the disk"), button("", settle, "Keep mine"));
  }

  /** Resolves to the names of the files that it has saved. */
  save() {
    return this.#inTurn(async () => {
      const files = this.edited.filter(file => file.canBeSaved);
      const changes = files.map(file => ({ file: this.list.indexOf(file), version: file.version, text: file.editor.text }));
      const versions = await ask("save", { files: changes });
      files.forEach((file, at) => Object.assign(file, { saved: changes[at].text, version: versions[at] }));
      for (const { file } of changes) this.on.notice(`disk ${file}`);
      this.#label();
      return files.map(file => file.name);
    });
  }

  #label() {
    const unsaved = this.edited.filter(file => file.canBeSaved);
    for (const file of this.list) file.tab.textContent = file.name + (unsaved.includes(file) ? " ●" : "");
    const save = find("#save");
    save.disabled = !unsaved.length;
    save.title = this.list[MAIN].canBeSaved ? "Write the changed files (Ctrl-S)" : "The sample has no file. Run gen play with a grammar of your own.";
    document.title = `${this.list[MAIN].name} · lrgen playground`;
  }
}
