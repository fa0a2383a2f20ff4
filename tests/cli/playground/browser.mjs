// Drives Chromium by its DevTools protocol, over a pipe. Keys and clicks are real events, as a user's are.

import { spawn } from "node:child_process";

const PATIENCE = 120_000;
const KEY_CODES = { Backspace: 8, Tab: 9, Enter: 13, End: 35, Home: 36, ArrowLeft: 37, ArrowUp: 38, ArrowRight: 39, ArrowDown: 40 };
const MODIFIERS = { Alt: 1, Control: 2, Shift: 8 };

export class Page {
  #replies = new Map();
  #count = 0;
  #session;
  /** By the name of an event, what hears of it. */
  listeners = {};
  /** Exceptions in the page, and what it has tried against its own security policy. */
  faults = [];

  /** Starts a browser that can find no host but the loopback address. */
  static async start(profile) {
    const flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
      "--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      "--remote-debugging-pipe", `--user-data-dir=${profile}`, ...process.getuid() === 0 ? ["--no-sandbox"] : []];
    const page = new Page(spawn(process.env.CHROMIUM ?? "chromium", flags, { stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"] }));
    const { targetId } = await page.send("Target.createTarget", { url: "about:blank" });
    page.#session = (await page.send("Target.attachToTarget", { targetId, flatten: true })).sessionId;
    page.listeners["Runtime.exceptionThrown"] = ({ exceptionDetails: it }) => page.faults.push(it.exception?.description ?? it.text);
    page.listeners["Log.entryAdded"] = ({ entry }) => entry.source === "security" && page.faults.push(entry.text);
    page.listeners["Page.javascriptDialogOpening"] = ({ type }) =>
      [type === "beforeunload" || page.faults.push(`a dialog: ${type}`), page.send("Page.handleJavaScriptDialog", { accept: true })];
    for (const domain of ["Runtime", "Log", "Page"]) await page.send(`${domain}.enable`);
    await page.send("Emulation.setFocusEmulationEnabled", { enabled: true });
    await page.send("Emulation.setDeviceMetricsOverride", { width: 1366, height: 700, deviceScaleFactor: 1, mobile: false });
    return page;
  }

  constructor(browser) {
    this.browser = browser;
    let rest = "";
    browser.stdio[4].setEncoding("utf8").on("data", data => {
      const messages = (rest + data).split("\0");
      rest = messages.pop();
      for (const message of messages.map(text => JSON.parse(text))) (this.#replies.get(message.id) ?? this.listeners[message.method])?.(message.params ?? message);
    });
  }

  send(method, params = {}) {
    this.browser.stdio[3].write(`${JSON.stringify({ id: ++this.#count, sessionId: this.#session, method, params })}\0`);
    return new Promise((resolve, reject) =>
      this.#replies.set(this.#count, ({ error, result }) => error ? reject(new Error(`${method}: ${error.message}`)) : resolve(result)));
  }

  /** The browser ends with its pipe. */
  close() { this.browser.stdio[3].end(); }

  async open(url) {
    await this.send("Page.navigate", { url });
    await this.until("a first answer", () => document.querySelector("#grammar .lines span[class^=as-]"));
  }

  /** Runs `work` in the page. */
  async run(work, ...values) {
    const expression = `(${work})(...${JSON.stringify(values)})`;
    const { result, exceptionDetails } = await this.send("Runtime.evaluate", { expression, returnByValue: true, awaitPromise: true });
    if (exceptionDetails) throw new Error(exceptionDetails.exception.description);
    return result.value;
  }

  async until(what, test, ...values) {
    for (const began = Date.now(); !await this.run(`(...values) => Boolean((${test})(...values))`, ...values);) {
      if (Date.now() - began > PATIENCE || this.faults.length) throw new Error(`waited in vain for ${what}\n${this.faults.join("\n")}`);
      await new Promise(resolve => setTimeout(resolve, 30));
    }
  }

  /** The texts of all elements that match, between bars. */
  text(selector) {
    return this.run(selector => [...document.querySelectorAll(selector)].map(it => it.textContent).join("|"), selector);
  }

  /** Waits until that text is `wanted`, or matches it. */
  async shows(selector, wanted) {
    const pattern = wanted.source ?? `^${wanted.replace(/[^\w ]/g, c => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`)}$`;
    const test = (selector, pattern) => RegExp(pattern, "s").test([...document.querySelectorAll(selector)].map(it => it.textContent).join("|"));
    try {
      await this.until(`${wanted} in ${selector}`, test, selector, pattern);
    } catch (error) {
      throw new Error(`${error.message}\nbut there is: ${await this.text(selector)}`);
    }
  }

  /** Moves the mouse to the first element that matches and holds `text`. */
  async hover(selector, text = "") {
    const locate = (selector, text) => {
      const box = [...document.querySelectorAll(selector)].find(it => it.textContent.includes(text) && !it.disabled && it.checkVisibility())?.getBoundingClientRect();
      return box && { x: box.x + Math.min(box.width / 2, 150), y: box.y + box.height / 2 };
    };
    await this.until(`${text} in ${selector}`, locate, selector, text);
    const point = await this.run(locate, selector, text);
    await this.send("Input.dispatchMouseEvent", { type: "mouseMoved", ...point });
    return point;
  }

  async click(selector, text) {
    const point = await this.hover(selector, text);
    for (const type of ["mousePressed", "mouseReleased"]) await this.send("Input.dispatchMouseEvent", { type, ...point, button: "left", clickCount: 1 });
  }

  /** Each is like `End` or `Control+s`. */
  async press(...chords) {
    for (const chord of chords) {
      const [key, modifier] = chord.split("+").reverse();
      const event = { key, modifiers: MODIFIERS[modifier] ?? 0, windowsVirtualKeyCode: KEY_CODES[key] ?? key.toUpperCase().charCodeAt(0) };
      await this.send("Input.dispatchKeyEvent", { type: "keyDown", ...event, text: key === "Enter" ? "\r" : undefined });
      await this.send("Input.dispatchKeyEvent", { type: "keyUp", ...event });
    }
  }

  type(text) { return this.send("Input.insertText", { text }); }

  /** Types `text` into the editor of a pane, in place of `old` or else of everything. */
  async write(pane, text, old) {
    await this.run((pane, old) => {
      const area = document.querySelector(`#${pane} .editor:not([hidden]) textarea`);
      const start = area.value.indexOf(old);
      area.focus();
      if (old === null) area.select();
      else if (start < 0) throw new Error(`there is no ${old}`);
      else area.setSelectionRange(start, start + old.length);
    }, pane, old ?? null);
    await (text ? this.type(text) : this.press("Backspace"));
  }

  choose(selector, value) {
    return this.run((selector, value) => void Object.assign(document.querySelector(selector), { value }).dispatchEvent(new Event("change")), selector, value);
  }
}
