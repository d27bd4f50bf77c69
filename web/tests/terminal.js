// Runs the script of the page at an address under Node, with this process's standard streams as its console.

import { readFileSync } from "node:fs";
import { runInThisContext } from "node:vm";

const page = new URL(process.argv[2]);
const [, path] = /<script defer src="([^"]+)"/.exec(await (await fetch(page)).text());
const script = await (await fetch(new URL(path, page))).text();

const lines = new TextDecoder().decode(readFileSync(0)).match(/[^\n]*\n|[^\n]+/g) ?? [];
globalThis.location = page;
globalThis.rpccTerminal = {
  write: (text) => process.stdout.write(text),
  readLine: async () => lines.shift()?.replace(/\r?\n$/, ""),
  finish(failure) {
    if (failure !== undefined) console.error(`error: ${failure}`);
    process.exitCode = failure === undefined ? 0 : 1;
  },
};
runInThisContext(script, { filename: path });
