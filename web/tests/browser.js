// Opens pages in a real browser, which is Chromium unless `RPCC_BROWSER` is `firefox`. `RPCC` names the compiler, and
// `RPCC_BUILDS` perhaps a folder in which two runs share their builds.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { createInterface } from "node:readline";
import { after } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { launchChromium, launchFirefox } from "./launch.js";

const browser = await (process.env.RPCC_BROWSER === "firefox" ? launchFirefox() : launchChromium());
after(() => browser.close());

export function scratch(context) {
  const folder = mkdtempSync(join(tmpdir(), "rpcc-browser-"));
  context.after(() => rmSync(folder, { recursive: true }));
  return folder;
}

const builds = process.env.RPCC_BUILDS ?? scratch({ after });

export async function startServer(context, folder, listen, flags = []) {
  const args = ["--listen", listen, "--store", `sqlite:${join(folder, "store.db")}`, ...flags];
  const child = spawn(join(folder, "server"), args, { env: { RPCC_KEY: "ab".repeat(32) } });
  const exited = once(child, "exit");
  const stop = (signal = "SIGKILL") => {
    child.kill(signal);
    return exited;
  };
  context.after(() => stop());
  for await (const line of createInterface(child.stderr)) {
    const address = /^listening on http:\/\/(.*)/.exec(line)?.[1];
    if (address) return { address, stop };
  }
  throw new Error("the server did not start");
}

/** Puts the server under `/plain/app/`, and under `/named/` with a header that says so. Gives the proxy's origin. */
export function startNginx(context, upstream) {
  const pass = `proxy_pass http://${upstream}/; proxy_set_header Host $http_host;`;
  const locations = `location /plain/app/ { ${pass} }
    location /named/ { ${pass} proxy_set_header X-Forwarded-Prefix /named; }`;
  return startNginxWith(context, "", locations);
}

/** The same with any directives, for its `http` block and for its `server`. */
export async function startNginxWith(context, outer, inner) {
  const folder = scratch(context);
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path ${kind};`);
  const configuration = `daemon off; master_process off; pid nginx.pid; events {}
    http {
      access_log off; ${temporary.join(" ")}
      ${outer}
      server { listen 127.0.0.1:${port}; ${inner} }
    }`;
  writeFileSync(join(folder, "nginx.conf"), configuration);
  const program = existsSync("/usr/sbin/nginx") ? "/usr/sbin/nginx" : "nginx";
  const child = spawn(program, ["-p", folder, "-c", "nginx.conf", "-e", "stderr"], { stdio: "inherit" });
  context.after(() => child.kill("SIGKILL"));
  const origin = `http://127.0.0.1:${port}`;
  while (!(await fetch(`${origin}/named/health`).catch(() => undefined))) {
    assert.equal(child.exitCode, null, "nginx has stopped");
    await sleep(20);
  }
  return origin;
}

export function build(program, folder) {
  const built = join(builds, basename(program));
  const args = ["build", "--web", fileURLToPath(new URL(program, import.meta.url)), "-o", built];
  if (!existsSync(join(built, "server"))) execFileSync(process.env.RPCC, args);
  copyFileSync(join(built, "server"), join(folder, "server"));
}

/** A script error or a breach of the policy fails the test. An `isolated` page has cookies of its own. */
export async function newPage(context, { isolated = false } = {}) {
  const page = await (isolated ? await browser.createBrowserContext() : browser).newPage();
  page.setDefaultTimeout(10_000);
  const faults = [];
  // Firefox reports each failed try of a WebSocket as an error of the page.
  page.on("pageerror", (error) => /establish a connection/.test(error.message) || faults.push(error));
  page.on("console", (message) => /Content.Security.Policy/.test(message.text()) && faults.push(message.text()));
  context.after(async () => {
    await page.close();
    // Cookies go by host and not by port, so they would reach the next test's server.
    await browser.deleteCookie(...(await browser.cookies()));
    assert.deepEqual(faults, []);
  });
  return page;
}

/** Builds a program, serves it and opens its page. */
export async function open(context, program) {
  const folder = scratch(context);
  build(program, folder);
  const server = await startServer(context, folder, "127.0.0.1:0");
  const [page, root] = [await newPage(context), `http://${server.address}/`];
  await page.goto(root);
  return { page, root, server, folder };
}

/** Waits for two frames, by when every event so far has had its turn, unless `update` itself waits. */
export const settled = (page) =>
  page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));

export const texts = (page, selector) => page.$$eval(selector, (nodes) => nodes.map((node) => node.textContent));

export async function shows(page, selector, expected) {
  const matches = (selector, expected) =>
    JSON.stringify([...document.querySelectorAll(selector)].map((node) => node.textContent)) === expected;
  await page.waitForFunction(matches, {}, selector, JSON.stringify(expected)).catch(() => {});
  assert.deepEqual(await texts(page, selector), expected);
}

export const failure = async (page) =>
  (await page.waitForSelector(".rpcc-failure")).evaluate((node) => node.textContent);
