// Appended to a page of `--html`: clicks its links, tries its search box, and leaves what it saw in an output element.
async function crawl(limit, query) {
  const result = { faults: [], state: 0, rule: 0, symbol: 0, conflict: 0, trees: 0, mostElements: 0 };
  addEventListener("error", event => result.faults.push(event.message));
  const heading = () => document.querySelector("h1").textContent;
  const navigate = act => new Promise(done => {
    addEventListener("hashchange", done, { once: true });
    act();
  });
  const queue = new Map();
  const look = () => {
    for (const link of document.querySelectorAll("a")) {
      const address = link.getAttribute("href");
      if (!queue.has(address)) queue.set(address, link.cloneNode(true));
    }
    if (document.querySelector("b")) result.faults.push(`markup in ${location.hash}`);
    if (/undefined|NaN|\[object/.test(document.querySelector("main").innerHTML)) result.faults.push(`rubbish in ${location.hash}`);
    result.trees += document.querySelectorAll("svg").length;
    result.mostElements = Math.max(result.mostElements, document.querySelectorAll("*").length);
  };

  look();
  for (const [address, link] of queue) {
    if (limit-- === 0) break;
    const holder = link instanceof SVGElement ? document.createElementNS(link.namespaceURI, "svg") : document.createElement("p");
    document.body.appendChild(holder).append(link);
    await navigate(() => link.dispatchEvent(new MouseEvent("click")));
    holder.remove();
    const [kind, id] = address.slice(1).split("-");
    if (id) result[kind]++;
    const wanted = { state: `State ${id}`, rule: `Rule ${id}`, conflict: "Conflict", symbol: link.textContent }[kind];
    if (heading() === "Not found" || (wanted && heading() !== wanted)) result.faults.push(`${address} shows ${heading()}`);
    look();
  }

  const box = document.querySelector("input");
  box.value = query;
  box.dispatchEvent(new Event("input"));
  await navigate(() => box.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" })));
  result.found = heading();

  const background = () => getComputedStyle(document.body).backgroundColor;
  const before = background();
  document.getElementById("theme").click();
  if (background() === before) result.faults.push("the theme does not switch");

  const output = document.createElement("output");
  output.textContent = JSON.stringify(result).replace(/[<>&]/g, c => `\\u00${c.charCodeAt(0).toString(16)}`);
  document.body.replaceChildren(output);
}
