// The time from a key to the painted tree in `gen play`. It needs Chromium.
//
//     node benches/playground.mjs target/release/gen grammars/python.y INPUT.py

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { setTimeout as pause } from "node:timers/promises";
import { Page } from "../tests/cli/playground/browser.mjs";

const KEYS = 21;
const [gen, ...files] = process.argv.slice(2);
const server = spawn(gen, ["play", ...files], { stdio: ["ignore", "pipe", "inherit"] });
const address = String(await once(server.stdout, "data")).match(/http\S+/)[0];
const profile = mkdtempSync(`${tmpdir()}/lrgen-`);
const page = await Page.start(profile);

/** In the page: notes when a key arrives, and when the frame after the next new tree has been painted. */
function timeNextKey() {
  window.took = new Promise(done => addEventListener("beforeinput", ({ timeStamp }) => {
    const observer = new MutationObserver(() => {
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => done(performance.now() - timeStamp)));
    });
    observer.observe(document.querySelector("#size"), { childList: true });
  }, { once: true }));
}

try {
  await page.open(address);
  await page.shows("#size", /nodes/);
  console.log(await page.text("#size"));
  for (const pane of ["input", "grammar"]) {
    const times = [];
    await page.run(pane => document.querySelector(`#${pane} textarea`).focus(), pane);
    await page.press("Control+End");
    for (let key = 0; key < KEYS; key++) {
      await pause(600);
      await page.run(timeNextKey);
      await page.type(" ");
      times.push(await page.run(() => window.took));
    }
    times.sort((a, b) => a - b);
    const [least, median, most] = [0, KEYS >> 1, KEYS - 1].map(at => times[at].toFixed(0));
    console.log(`a key in the ${pane}: median ${median} ms, from ${least} to ${most}`);
  }
} finally {
  server.kill();
  page.close();
  await once(page.browser, "exit");
  rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
}
