// `Http.send`. The browser decides where a page may connect, and follows redirects.

import { waitFor } from "./machine.js";
import { construct, fromList, option, toList } from "./values.js";

/** @import { Value } from "./values.js" */

const OUTBOUND_SECONDS = 30;

const OUTBOUND_BYTES = 16 << 20;

/**
 * @param {string} method
 * @param {string} url
 * @param {Value} headers
 * @param {Uint8Array<ArrayBuffer>} body
 */
export function httpSend(method, url, headers, body) {
  const result = fetchValue(method, url, headers, body).then(
    (response) => construct(0, [response]),
    (error) => construct(1, [error.message]),
  );
  return waitFor(result.then(option));
}

/** @type {(...request: Parameters<typeof httpSend>) => Promise<Value>} */
async function fetchValue(method, url, headers, body) {
  const signal = AbortSignal.timeout(1000 * OUTBOUND_SECONDS);
  let request;
  try {
    request = new Request(new URL(url, location.href), {
      method: method.toUpperCase(),
      headers: fromList(headers).map((header) => /** @type {[string, string]} */ ([header.a, header.b])),
      body: body.length > 0 ? new Blob([body]) : null,
      signal,
    });
  } catch {
    // The browser's own words may quote a secret.
    throw new Error("cannot send the request: its method, its URL or a header is not valid, or a GET has a body");
  }
  const { host, protocol } = new URL(request.url);
  if (!/^https?:$/.test(protocol)) {
    throw new Error("cannot send the request: its URL does not start with http:// or https://");
  }
  /** @type {() => never} */
  const lost = () => {
    // A browser does not tell a page which of these it was.
    const causes = "the connection failed, or CORS or the page's content security policy (--csp) forbids it";
    throw new Error(
      signal.aborted
        ? `the request to ${host} timed out (a page's limit is ${OUTBOUND_SECONDS} seconds)`
        : `cannot reach ${host}: ${causes}`,
    );
  };
  const response = await fetch(request).catch(lost);
  const bytes = await limitedBody(response).catch(lost);
  if (!bytes) throw new Error(`the response from ${host} is too large (a page's limit is 16 MiB)`);
  const pairs = [...response.headers].map((pair) => construct(0, pair));
  return construct(0, [response.status, toList(pairs), bytes]);
}

/**
 * Gives nothing if the body is too large.
 * @param {Response} response
 */
async function limitedBody(response) {
  const reader = response.body?.getReader();
  const parts = [];
  for (let size = 0; reader; ) {
    const { value } = await reader.read();
    if (!value) break;
    size += value.length;
    if (size > OUTBOUND_BYTES) return void reader.cancel();
    parts.push(value);
  }
  return new Uint8Array(await new Blob(parts).arrayBuffer());
}
