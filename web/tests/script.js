// The script of the page whose address is this process's argument, ready to run under Node.

import { Script } from "node:vm";

const page = new URL(process.argv[2]);
const [, path] = /<script defer src="([^"]+)"/.exec(await (await fetch(page)).text());

export const script = new Script(await (await fetch(new URL(path, page))).text(), { filename: path });

globalThis.location = page;
