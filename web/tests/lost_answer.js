// Runs a script that prints a count of its server's writes, and loses the first answer of each run.

import assert from "node:assert/strict";
import { script } from "./script.js";

const [deliver, now] = [fetch, Date.now];

const run = (minutesAsleep) =>
  new Promise((finish) => {
    const seen = { sent: 0, output: "" };
    Date.now = now;
    globalThis.fetch = async (...args) => {
      const response = await deliver(...args);
      if (++seen.sent > 1) return response;
      Date.now = () => now() + minutesAsleep * 60_000;
      throw new TypeError("the connection is lost");
    };
    globalThis.rpccTerminal = {
      write: (text) => Object.assign(seen, { output: seen.output + text }),
      finish: (failure) => finish({ ...seen, failure }),
    };
    script.runInThisContext();
  });

assert.deepEqual(await run(0), { sent: 2, output: "1\n", failure: undefined });

const late = await run(11);
assert.equal(late.sent, 1);
assert.match(late.failure, /cannot reach the server/);
