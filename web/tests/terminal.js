// Runs the script of the page at an address under Node, with this process's standard streams as its console.

import { readFileSync } from "node:fs";
import { script } from "./script.js";

// Node's `fetch` keeps no cookies. The server checks their expiry itself.
const [deliver, cookies] = [fetch, new Map()];
globalThis.fetch = async (address, request) => {
  if (address instanceof Request) return deliver(address);
  const headers = { ...request.headers, cookie: [...cookies.values()].join("; ") };
  const response = await deliver(address, { ...request, headers });
  for (const line of response.headers.getSetCookie()) cookies.set(line.split("=")[0], line.split(";")[0]);
  return response;
};

const lines = new TextDecoder().decode(readFileSync(0)).match(/[^\n]*\n|[^\n]+/g) ?? [];
globalThis.rpccTerminal = {
  write: (text) => process.stdout.write(text),
  readLine: async () => lines.shift()?.replace(/\r?\n$/, ""),
  finish(failure) {
    if (failure !== undefined) console.error(`error: ${failure}`);
    // A watch would keep the process for a while.
    process.stdout.write("", () => process.exit(failure === undefined ? 0 : 1));
  },
};
script.runInThisContext();
