// `Http.send` in a page.

import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { test } from "node:test";
import { newPage, open, shows, startServer } from "./browser.js";

test("a page reaches its own server, and another only if its policy names that one", async (context) => {
  let posts = 0;
  const other = createServer((request, response) => {
    response.setHeader("access-control-allow-origin", "*").setHeader("access-control-allow-headers", "content-type");
    posts += Number(request.method === "POST");
    request.pipe(response);
  });
  await once(other.listen(0, "127.0.0.1"), "listening");
  context.after(() => other.close().closeAllConnections());
  const host = `127.0.0.1:${other.address().port}`;
  const { root, folder } = await open(context, "pages/fetch.rl");

  const own = await newPage(context);
  await own.goto(`${root}#health`);
  await shows(own, "p", ["404 there is nothing here; calls go to /rpc\n"]);

  const refused = await newPage(context);
  // The breach of the policy is what is tested.
  refused.removeAllListeners("console").removeAllListeners("pageerror");
  await refused.goto(`${root}#http://${host}/`);
  const causes = "the connection failed, or CORS or the page's content security policy (--csp) forbids it";
  await shows(refused, "p", [`cannot reach ${host}: ${causes}`]);
  assert.equal(posts, 0);

  const widened = await startServer(context, folder, "127.0.0.1:0", ["--csp", `connect-src http://${host}`]);
  const allowed = await newPage(context);
  await allowed.goto(`http://${widened.address}/#http://${host}/`);
  await shows(allowed, "p", ["200 [1]"]);
});
