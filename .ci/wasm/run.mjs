// Calls the functions of lib.rs in the module that the argument names.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

const TOO_DEEP = -1;
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]));

for (const engine of ["lalr", "repair", "glr", "ll1"]) {
  const parse = instance.exports[engine];
  assert.equal(parse(0, 0), 3, engine);
  assert.equal(parse(300, 300), 303, engine);
  assert.equal(parse(2, 3), -10, engine);
  // Recursive descent must give up before the stack of Node.js overflows, which would throw.
  for (const depth of [15_000, 200_000]) {
    assert.equal(parse(depth, depth), engine === "ll1" ? TOO_DEEP : depth + 3, engine);
  }
  console.log(`${engine}: ok`);
}
