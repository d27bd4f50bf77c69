// A page in Chromium against what may stand between it and its server.

import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer, request as forward } from "node:http";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { open, shows, startServer } from "./browser.js";

/** Serves the page through a proxy. `answer` gets each call, its number, and a function that delivers it. */
async function throughProxy(page, server, answer) {
  let calls = 0;
  const paths = [];
  const proxy = createServer((request, response) => {
    const { method, url, headers } = request;
    paths.push(url);
    const deliver = async () => {
      const upstream = request.pipe(forward(`http://${server.address}${url}`, { method, headers }));
      return (await once(upstream, "response"))[0];
    };
    const relay = async () => {
      const reply = await deliver();
      reply.pipe(response.writeHead(reply.statusCode, reply.headers));
    };
    if (url === "/rpc") answer({ call: ++calls, response, deliver, relay });
    else relay();
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  await page.goto(`http://127.0.0.1:${proxy.address().port}/`);
  await page.waitForFunction(() => document.querySelector(".rpcc-console")?.textContent.endsWith(".\n"));
  const text = await page.$eval(".rpcc-console", (node) => node.textContent);
  proxy.close().closeAllConnections();
  return { text, paths };
}

test("a page through proxies", async (context) => {
  const { page, server: first, folder } = await open(context, "pages/writes.rl");
  await shows(page, ".rpcc-console", ["Ok 1, then 1.\n"]);
  await first.stop();
  const server = await startServer(context, folder, "127.0.0.1:0", ["--max-answer-age", "100ms"]);
  /** Answers the program's first call itself, and relays the others. */
  const answering = (status, headers) =>
    throughProxy(page, server, ({ call, response, relay }) =>
      call === 1 ? response.writeHead(status, headers).end("<p>Log in") : relay(),
    );

  await context.test("follows no redirect of a call", async () => {
    for (const status of [301, 302, 303, 307, 308]) {
      const { text, paths } = await answering(status, { location: "/login" });
      assert.match(text, /^Err ".*a redirect.*", then 1\./);
      assert.ok(!paths.includes("/login"));
    }
  });

  await context.test("tells a login page from a reply", async () => {
    assert.match((await answering(200, { "content-type": "text/html" })).text, /^Err ".*a web page/);
  });

  await context.test("gives up if it is told to wait longer than it would", async () => {
    assert.match((await answering(503, { "retry-after": "3600" })).text, /^Err ".*", then 1\./);
  });

  await context.test("does not write again once the server may have forgotten the call", async () => {
    const { text } = await throughProxy(page, server, async ({ call, response, deliver, relay }) => {
      if (call > 1) return relay();
      (await deliver()).resume();
      await sleep(500);
      response.writeHead(504).end();
    });
    // If the sweep is late, the record is still there to answer.
    assert.match(text, /^(Err ".*--max-answer-age.*"|Ok 2), then 2\./);
  });

  await context.test("waits as long as Retry-After says", async () => {
    const times = [];
    await throughProxy(page, server, ({ call, response, relay }) => {
      times.push(performance.now());
      return call === 1 ? response.writeHead(429, { "retry-after": "1" }).end() : relay();
    });
    assert.ok(times.length === 3 && times[1] - times[0] >= 990, `${times}`);
  });

  await context.test("on a name that resolves to loopback needs --allow-host", async () => {
    const visit = ({ address }) => page.goto(`http://rebound.test:${address.split(":")[1]}/`);
    assert.equal((await visit(server)).status(), 403);
    const call = () => fetch("/rpc", { method: "POST", body: "" }).then((response) => response.text());
    assert.match(await page.evaluate(call), /--allow-host/);
    await visit(await startServer(context, folder, "127.0.0.1:0", ["--allow-host", "rebound.test"]));
    await shows(page, ".rpcc-console", ["Ok 3, then 3.\n"]);
  });
});
