// `req`: sends an application to the server, and serves the server's calls until it has a result.

import { checkMessageSize, illTyped, malformed } from "./bytes.js";
import { Decoder } from "./decode.js";
import { Encoder, newIdentity } from "./encode.js";
import { apply, partial, pause, run, suspend } from "./machine.js";
import { Failure } from "./values.js";

/** @import { Step } from "./machine.js" */
/** @import { Value } from "./values.js" */

const WIRE_VERSION = 1;

const REQUEST = { start: 0, resume: 1 };

const REPLY = { result: 0, call: 1, tailCall: 2, failure: 3 };

/** How long to keep trying a server that is out of reach, in milliseconds. */
const PATIENCE = 10_000;

/**
 * A server forgets a request after ten minutes by default, and would then do its writes again. So none is sent again
 * once it is this old by the wall clock, which goes on while a machine sleeps.
 */
const MAX_REQUEST_AGE = 130_000;

/** The statuses that another try may cure. */
const TEMPORARY = [408, 502, 503, 504];

/**
 * Applies a function of the server's. Nothing is sent until it has all its arguments.
 * @param {Value} callee
 * @param {Value[]} args
 * @param {string} [position]
 */
export function remote(callee, args, position) {
  const application = args.reduce((applied, argument) => partial(applied, argument), callee);
  if (application.n > 0) return application;
  const placed = request(application).catch((error) => {
    if (error instanceof Failure) error.position ??= position;
    throw error;
  });
  return suspend(placed);
}

/**
 * @param {Value} application
 * @returns {Promise<Step>}
 */
async function request(application) {
  let message = new Encoder();
  message.bytes([WIRE_VERSION, REQUEST.start, ...newIdentity()]);
  const expected = message.application(application);
  for (;;) {
    const reply = new Decoder(await roundTrip(message.finish()));
    const kind = reply.byte();
    if (kind === REPLY.failure) throw new Failure(reply.text(reply.number()), reply.text(reply.number()) || undefined);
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
 * Every message has a token under which the server records its writes, so to send one again is safe.
 * @param {Uint8Array<ArrayBuffer>} body
 */
async function roundTrip(body) {
  const address = new URL("rpc", location.href);
  const firstSent = Date.now();
  let deadline;
  for (let wait = 10; ; wait = Math.min(2 * wait, 1000)) {
    const answer = await post(address, body);
    if (answer?.status === 200) return answer.bytes;
    if (answer && !TEMPORARY.includes(answer.status)) throw new Failure(refused(address, answer));
    deadline ??= performance.now() + PATIENCE;
    await pause(wait * (0.5 + Math.random()));
    if (performance.now() >= deadline || Date.now() - firstSent > MAX_REQUEST_AGE) {
      throw new Failure(answer ? refused(address, answer) : `cannot reach the server at ${address.origin}`);
    }
  }
}

/** @typedef {{ status: number, bytes: Uint8Array }} Answer */

/**
 * Gives nothing if the connection fails.
 * @param {URL} address
 * @param {Uint8Array<ArrayBuffer>} body
 * @returns {Promise<Answer | undefined>}
 */
async function post(address, body) {
  try {
    const response = await fetch(address, { method: "POST", body });
    checkMessageSize(Number(response.headers.get("content-length")));
    return { status: response.status, bytes: new Uint8Array(await response.arrayBuffer()) };
  } catch (error) {
    if (error instanceof TypeError) return undefined;
    throw error;
  }
}

/**
 * @param {URL} address
 * @param {Answer} answer
 */
function refused(address, { status, bytes }) {
  const reason = new TextDecoder().decode(bytes).trim();
  // Anything but one short line is some proxy's page.
  const verdict = /^\P{Cc}{1,500}$/u.test(reason)
    ? `refused the request: ${reason}`
    : `answered with HTTP status ${status}`;
  return `the server at ${address.origin} ${verdict}`;
}
