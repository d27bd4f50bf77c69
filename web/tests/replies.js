// Runs the script of the page at an address many times, each with one of its server's replies damaged. The program
// must end well or with a failure of the language's: never with an error of JavaScript's.

import assert from "node:assert/strict";
import { script } from "./script.js";

let state = 1;
function below(bound) {
  state = (state * 48271) % 2147483647;
  return state % bound;
}

function damage(bytes) {
  const at = below(bytes.length);
  return [bytes.slice(0, at), bytes.toSpliced(at, 1), bytes.toSpliced(at, 0, below(5)), bytes.with(at, below(256))][
    below(4)
  ];
}

const deliver = fetch;
const run = (victim) =>
  new Promise((finish) => {
    let count = 0;
    globalThis.fetch = async (...args) => {
      const response = await deliver(...args);
      if (count++ !== victim) return response;
      return new Response(new Uint8Array(damage([...new Uint8Array(await response.arrayBuffer())])));
    };
    globalThis.rpccTerminal = { write() {}, finish: (failure) => finish({ failure, count }) };
    script.runInThisContext();
  });

const whole = await run(-1);
assert.equal(whole.failure, undefined);
let refused = 0;
for (let round = 0; round < 400; round++) {
  const { failure = "" } = await run(below(whole.count));
  assert.doesNotMatch(failure, /^\w*Error/);
  refused += Number(failure.startsWith("cannot accept the server's reply"));
}
assert.ok(refused > 200, `only ${refused} replies were refused`);
