// `req`: sends an application to the server, and serves the server's calls until it has a result.

import { noticeOutOfDate } from "./banner.js";
import { checkMessageSize, illTyped, malformed } from "./bytes.js";
import { Decoder } from "./decode.js";
import { Encoder, newIdentity } from "./encode.js";
import { apply, defer, flatten, partial, pause, run, suspend } from "./machine.js";
import { SITE_PATH } from "./site.js";
import { program } from "./types.js";
import { Failure, placed } from "./values.js";

/** @import { Step } from "./machine.js" */
/** @import { Value } from "./values.js" */

export const WIRE_VERSION = 1;

const REQUEST = { start: 0, resume: 1 };

export const REPLY = { result: 0, call: 1, tailCall: 2, failure: 3 };

/** How long to keep trying a server that is out of reach, in milliseconds. */
const PATIENCE = 10_000;

/**
 * A server that is not told a request's age, because a proxy drops the header, forgets the request after ten minutes
 * by default, and would then do its writes again. So none is sent again once it is this old.
 */
const MAX_REQUEST_AGE = 130_000;

/** The statuses that another try may cure. */
const TEMPORARY = [408, 502, 503, 504];

/** What runs whenever the server has answered, and so may have written. @type {Set<() => void>} */
export const afterReply = new Set();

/**
 * Applies a function of the server's. Nothing is sent until it has all its arguments.
 * @param {Value} callee
 * @param {Value[]} args
 * @param {string} [position]
 */
export function remote(callee, args, position) {
  const application = args.reduce((applied, argument) => partial(applied, argument), callee);
  if (application.n > 0) return application;
  const [closure, all] = flatten(application);
  if (program.codes[closure.t]?.isConstructor) return defer(apply, [closure, all]);
  const rethrow = (/** @type {Error} */ error) => {
    noticeOutOfDate(error);
    throw placed(error, position);
  };
  return suspend(request(application).catch(rethrow));
}

/** @type {(error: unknown) => never} */
export const throwRemote = (error) => {
  if (error instanceof Failure) error.isRemote = true;
  throw error;
};

/**
 * @param {Value} application
 * @returns {Promise<Step>}
 */
async function request(application) {
  let message = new Encoder();
  message.bytes([WIRE_VERSION, REQUEST.start, ...newIdentity()]);
  const expected = message.application(application);
  for (;;) {
    const reply = new Decoder(await roundTrip(message.finish()).catch(throwRemote));
    for (const hook of afterReply) hook();
    const kind = reply.byte();
    if (kind === REPLY.failure) {
      throwRemote(new Failure(reply.text(reply.number()), reply.text(reply.number()) || undefined));
    }
    if (kind === REPLY.result) {
      const value = reply.value(expected);
      reply.finish();
      return () => value;
    }
    if (kind !== REPLY.call && kind !== REPLY.tailCall) throw malformed("an unknown kind of reply");
    const { callee, args, result } = reply.application();
    const continuation = kind === REPLY.call ? reply.bytes(reply.number()) : undefined;
    reply.finish();
    /** @type {Step} */
    const call = (room) => apply(room, callee, args);
    if (!continuation) {
      if (result !== expected) throw illTyped("a tail call");
      return call;
    }
    message = new Encoder();
    message.bytes([WIRE_VERSION, REQUEST.resume]);
    message.sized(continuation);
    message.value([await run(call), result]);
  }
}

/**
 * Every message has a token under which the server records its writes, so to send one again is safe. A repeat states
 * its age, since the server keeps that record only so long.
 * @param {Uint8Array<ArrayBuffer>} body
 */
async function roundTrip(body) {
  const address = new URL(`${SITE_PATH}rpc`, location.href);
  // One clock stands still while the machine sleeps, and the other can be set back.
  const [date, time] = [Date.now(), performance.now()];
  const age = () => Math.ceil(Math.max(Date.now() - date, performance.now() - time));
  let deadline;
  for (let backoff = 10; ; backoff = Math.min(2 * backoff, 1000)) {
    const answer = await post(address, body, deadline ? { "rpcc-age": `${age()}` } : {});
    if (answer?.status === 200 && !answer.isPage) return answer.bytes;
    const wait = answer ? delay(answer) : 0;
    deadline ??= performance.now() + PATIENCE;
    const mayRetry = performance.now() + wait < deadline;
    if (mayRetry) await pause(wait + Math.max(backoff, wait / 4) * (0.5 + Math.random()));
    if (!mayRetry || age() > MAX_REQUEST_AGE) {
      throw new Failure(
        answer ? `the server at ${address.origin} ${verdict(answer)}` : `cannot reach the server at ${address.origin}`,
      );
    }
  }
}

/** @typedef {{ status: number, headers: Headers, isPage: boolean, bytes: Uint8Array }} Answer */

/**
 * Gives nothing if the connection fails.
 * @param {URL} address
 * @param {Uint8Array<ArrayBuffer>} body
 * @param {Record<string, string>} age
 * @returns {Promise<Answer | undefined>}
 */
async function post(address, body, age) {
  try {
    // To follow a redirect would turn the call into a GET, or send it to someone else.
    const response = await fetch(address, { method: "POST", body, headers: age, redirect: "manual" });
    const { status, headers } = response;
    checkMessageSize(Number(headers.get("content-length")));
    const isPage = /^text\/html/.test(headers.get("content-type") ?? "");
    return { status, headers, isPage, bytes: new Uint8Array(await response.arrayBuffer()) };
  } catch (error) {
    if (error instanceof TypeError) return undefined;
    throw error;
  }
}

/**
 * The least wait before another try, in milliseconds. It is endless if no other try can help.
 * @param {Answer} answer
 */
function delay({ status, headers }) {
  const text = headers.get("retry-after") ?? "";
  const now = Date.parse(headers.get("date") ?? "") || Date.now();
  const asked = Math.max(/^\d+$/.test(text) ? 1000 * Number(text) : Date.parse(text) - now, 0);
  return TEMPORARY.includes(status) || (status === 429 && asked >= 0) ? asked || 0 : Infinity;
}

/** @param {Answer} answer */
function verdict({ status, isPage, bytes }) {
  if (status === 200) return "answered with a web page, not a reply";
  // A browser hides the status of a redirect.
  if (status === 0 || (status > 300 && status < 400)) return "answered with a redirect, which a call does not follow";
  const reason = new TextDecoder().decode(bytes).trim();
  // Anything but one short line is some proxy's page.
  return !isPage && /^\P{Cc}{1,500}$/u.test(reason)
    ? `refused the request: ${reason}`
    : `answered with HTTP status ${status}`;
}
