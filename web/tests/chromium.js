// Opens pages in a real Chromium. `RPCC` names the compiler.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { after } from "node:test";
import { fileURLToPath } from "node:url";
import puppeteer from "puppeteer-core";

const browser = await puppeteer.launch({
  executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
  pipe: true,
  // Chromium's sandbox does not start as root. The rule keeps the browser off every network but loopback.
  args: [
    ...(process.getuid() === 0 ? ["--no-sandbox"] : []),
    "--host-resolver-rules=MAP rebound.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  ],
});
after(() => browser.close());

export async function startServer(context, folder, listen, flags = []) {
  const args = ["--listen", listen, "--store", `sqlite:${join(folder, "store.db")}`, ...flags];
  const child = spawn(join(folder, "server"), args, { env: { RPCC_KEY: "ab".repeat(32) } });
  const exited = once(child, "exit");
  const stop = () => {
    child.kill("SIGKILL");
    return exited;
  };
  context.after(stop);
  for await (const line of createInterface(child.stderr)) {
    const address = /^listening on http:\/\/(.*)/.exec(line)?.[1];
    if (address) return { address, stop };
  }
  throw new Error("the server did not start");
}

export function build(program, folder) {
  execFileSync(process.env.RPCC, ["build", "--web", fileURLToPath(new URL(program, import.meta.url)), "-o", folder]);
}

/** Builds a program, serves it and opens its page. A script error or a breach of the policy fails the test. */
export async function open(context, program) {
  const folder = mkdtempSync(join(tmpdir(), "rpcc-browser-"));
  context.after(() => rmSync(folder, { recursive: true }));
  build(program, folder);
  const server = await startServer(context, folder, "127.0.0.1:0");
  const page = await browser.newPage();
  page.on("pageerror", assert.ifError);
  page.on("console", (message) => assert.doesNotMatch(message.text(), /Content Security Policy/));
  await page.goto(`http://${server.address}/`);
  return { page, server, folder };
}

export const texts = (page, selector) => page.$$eval(selector, (nodes) => nodes.map((node) => node.textContent));

export async function shows(page, selector, expected) {
  const matches = (selector, expected) =>
    JSON.stringify([...document.querySelectorAll(selector)].map((node) => node.textContent)) === expected;
  await page.waitForFunction(matches, { timeout: 20_000 }, selector, JSON.stringify(expected)).catch(() => {});
  assert.deepEqual(await texts(page, selector), expected);
}

export const failure = async (page) =>
  (await page.waitForSelector(".rpcc-failure")).evaluate((node) => node.textContent);
