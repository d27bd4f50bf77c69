// The WebSocket that carries all of a page's watches. It is open while there are any, and finds its way back to some
// replica whenever it is lost. `docs/internals/wire.md` specifies its messages.

import { Reader, utf8, Writer } from "../bytes.js";
import { afterReply, REPLY, WIRE_VERSION } from "../remote.js";
import { SITE_PATH } from "../site.js";

/**
 * @typedef {object} Watch
 * @property {Uint8Array} query A function of the server's, with its bindings.
 * @property {Uint8Array} fingerprint That of its last result.
 * @property {(reply: Uint8Array) => void} onResult
 * @property {number} [number]
 */

const WATCH_COMMAND = { start: 2, stop: 3 };

/** That of no result. With a failure, it says that the server has not taken the watch on. */
export const NO_FINGERPRINT = new Uint8Array(16);

/** In milliseconds. A connection that ends sooner counts as a failure to connect, and an unused one lasts as long. */
const LASTING = 5000;

/** From so many failures in a row, the page is offline. Fewer are usual when a replica is replaced. */
const OFFLINE_FROM = 4;

export const link = {
  /** @type {Map<number, Watch>} */
  watches: new Map(),
  lastNumber: 0,
  /** @type {WebSocket | undefined} */
  socket: undefined,
  /** It is 0 until the socket's first heartbeat. */
  largestQuery: 0,
  longestSilence: 0,
  opened: 0,
  failures: 0,
  cookies: "",
  isOnline: true,
  onOnlineChange: () => {},
  /** When to connect, or while there is a socket, when to give that up. */
  deadline: 0,
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  timer: undefined,
  lastNeeded: 0,
};

/** The server changes this cookie together with any that the page cannot see. */
const cookieMark = () => /rpcc-cookies=\w+/.exec(globalThis.document?.cookie)?.[0] ?? "";

/** @param {Watch} watch */
export function startWatch(watch) {
  watch.number = ++link.lastNumber;
  link.watches.set(watch.number, watch);
  afterReply.add(tendLink);
  globalThis.addEventListener?.("online", hurryLink);
  globalThis.addEventListener?.("offline", hurryLink);
  tendLink();
  sendStart(watch);
}

/** @param {Watch} watch */
export function stopWatch({ number = 0 }) {
  if (link.watches.delete(number)) sendCommand(WATCH_COMMAND.stop, number);
}

/** @param {Watch} watch */
function sendStart(watch) {
  const { number = 0, fingerprint, query } = watch;
  if (!link.largestQuery || !link.watches.has(number)) return;
  if (query.length <= link.largestQuery) return sendCommand(WATCH_COMMAND.start, number, fingerprint, query);
  const reply = new Writer();
  reply.byte(REPLY.failure);
  reply.sized(utf8.encode("the watched function is too large (the limit is set by --max-watch-size)"));
  reply.number(0);
  watch.onResult(reply.finish());
}

/** @type {(kind: number, number: number, ...parts: Uint8Array[]) => void} */
const sendCommand = (kind, number, ...parts) => {
  const command = new Writer();
  command.bytes([WIRE_VERSION, kind]);
  command.number(number);
  for (const part of parts) command.bytes(part);
  if (link.largestQuery) link.socket?.send(command.finish());
};

/** Does whatever is due, and looks again within a second, since another tab may change the cookies. */
function tendLink() {
  const now = Date.now();
  if (link.watches.size > 0) link.lastNeeded = now;
  if (link.largestQuery && now - link.opened > LASTING) link.failures = 0;
  const isNeeded = now - link.lastNeeded < LASTING;
  if (link.socket && (!isNeeded || link.cookies !== cookieMark())) dropSocket(0);
  if (link.socket && now >= link.deadline) loseSocket();
  if (!link.socket && link.watches.size > 0 && now >= link.deadline) openSocket();
  clearTimeout(link.timer);
  const wait = link.deadline > now ? Math.min(link.deadline - now, 1000) : 1000;
  if (isNeeded) link.timer = setTimeout(tendLink, wait);
}

/** When the network comes or goes, neither a pause nor a socket is worth keeping. */
function hurryLink() {
  dropSocket(0);
  tendLink();
}

/** @param {number} pause */
function dropSocket(pause) {
  const { socket } = link;
  if (socket) Object.assign(socket, { onmessage: null, onclose: null }).close();
  Object.assign(link, { socket: undefined, largestQuery: 0, deadline: pause && Date.now() + pause });
}

function loseSocket() {
  link.failures++;
  // With jitter, so that the clients of a dead replica do not all come back together.
  dropSocket(Math.min(50 * 2 ** link.failures, 5000) * (0.25 + 0.75 * Math.random()));
  if (link.failures >= OFFLINE_FROM) setOnline(false);
}

/** @param {boolean} isOnline */
function setOnline(isOnline) {
  if (link.isOnline === isOnline) return;
  link.isOnline = isOnline;
  link.onOnlineChange();
}

function openSocket() {
  const socket = new WebSocket(new URL(`${SITE_PATH}rpc/watch`, location.href).href.replace("http", "ws"));
  Object.assign(link, { socket, cookies: cookieMark(), opened: Date.now(), deadline: Date.now() + 2 * LASTING });
  socket.binaryType = "arraybuffer";
  socket.onclose = () => {
    loseSocket();
    tendLink();
  };
  socket.onmessage = ({ data }) => (link.cookies === cookieMark() ? receiveNotice(new Uint8Array(data)) : tendLink());
}

/** @param {Uint8Array} message */
function receiveNotice(message) {
  const reader = new Reader(message);
  const number = reader.number();
  const watch = link.watches.get(number);
  if (number === 0) link.longestSilence = 2 * reader.number() + 1000;
  link.deadline = Date.now() + link.longestSilence;
  if (number === 0 && !link.largestQuery) {
    link.largestQuery = reader.number();
    link.watches.forEach(sendStart);
    setOnline(true);
  } else if (watch) {
    const fingerprint = reader.bytes(NO_FINGERPRINT.length);
    const isRefused = !fingerprint.some(Boolean);
    const isNews = isRefused || fingerprint.some((byte, index) => byte !== watch.fingerprint[index]);
    watch.fingerprint = fingerprint;
    if (isRefused) setTimeout(sendStart, LASTING * (1 + Math.random()), watch);
    if (isNews) watch.onResult(reader.rest());
  }
}
