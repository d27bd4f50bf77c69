// The primitives behind `Live.watch`, `Sub.watch` and `Sub.online`.

import { noticeOutOfDate } from "../banner.js";
import { malformed } from "../bytes.js";
import { Decoder } from "../decode.js";
import { Encoder, typeArguments } from "../encode.js";
import { flatten, waitFor } from "../machine.js";
import { activeSources, notify, sourceKinds } from "../page/subscriptions.js";
import { afterReply, REPLY, throwRemote } from "../remote.js";
import { toHex } from "../strings.js";
import { Failure, option, placed } from "../values.js";
import { link, NO_FINGERPRINT, startWatch, stopWatch } from "./connection.js";

/** @import { Value } from "../values.js" */
/** @import { Watch } from "./connection.js" */

/** Nothing says when a program has dropped a stream, so only those that it has read last go on, and for a while. */
const KEPT_WATCHES = { most: 16, milliseconds: 30_000 };

/**
 * By their functions and the fingerprints of the results that the program has been given.
 * @type {Map<string, { watch: Watch, reply?: Uint8Array, timer: ReturnType<typeof setTimeout> }>}
 */
const keptWatches = new Map();

/** What the source of the present turn has to say. @type {Uint8Array | undefined} */
let turnReply;

/** @type {(hex: string) => Uint8Array} */
const bytesOfHex = (hex) => Uint8Array.from(hex.match(/../g) ?? [], (digits) => Number.parseInt(digits, 16));

/** @param {Value} query */
function queryToHex(query) {
  const encoder = new Encoder();
  const [closure, args] = flatten(query);
  encoder.value([query, typeArguments(closure, args)[1]]);
  return toHex(encoder.finish());
}

/**
 * @param {Value} query
 * @param {Uint8Array} reply
 */
function decodeWatched(query, reply) {
  const [decoder, [closure, args]] = [new Decoder(reply), flatten(query)];
  const kind = decoder.byte();
  if (kind === REPLY.failure) {
    const failure = new Failure(decoder.text(decoder.number()), decoder.text(decoder.number()) || undefined);
    noticeOutOfDate(failure);
    throwRemote(failure);
  }
  if (kind !== REPLY.result) throw malformed("an unknown kind of reply");
  const value = decoder.value(typeArguments(closure, [...args, 0])[1]);
  decoder.finish();
  return value;
}

/** @param {string} key */
function takeKept(key) {
  const kept = keptWatches.get(key);
  keptWatches.delete(key);
  clearTimeout(kept?.timer);
  return kept;
}

/** @param {string} key */
function dropKept(key) {
  const kept = takeKept(key);
  if (kept) stopWatch(kept.watch);
}

/** After a call they all start again, so that no result is older than the program's own writes. */
function dropAllKept() {
  for (const key of keptWatches.keys()) dropKept(key);
}

/**
 * Holds the latest result until the program asks for it.
 * @param {string} hex
 * @param {Watch} watch
 */
function keepWatch(hex, watch) {
  const given = toHex(watch.fingerprint);
  const key = `${hex} ${given}`;
  dropKept(key);
  if (keptWatches.size >= KEPT_WATCHES.most) dropKept([...keptWatches.keys()][0]);
  const kept = { watch, timer: setTimeout(dropKept, KEPT_WATCHES.milliseconds, key) };
  watch.onResult = (reply) => Object.assign(kept, { reply: toHex(watch.fingerprint) === given ? undefined : reply });
  keptWatches.set(key, kept);
  afterReply.add(dropAllKept);
  return given;
}

/**
 * @param {number} _room
 * @param {Value} query
 * @param {string} known
 * @param {string} [position]
 */
export function watchNext(_room, query, known, position) {
  const hex = queryToHex(query);
  const kept = takeKept(`${hex} ${known}`);
  const fingerprint = known ? bytesOfHex(known) : NO_FINGERPRINT;
  const watch = kept?.watch ?? { query: bytesOfHex(hex), fingerprint, onResult: () => {} };
  /** @type {Promise<[Uint8Array, string]>} */
  const next = new Promise((resolve) => {
    watch.onResult = (reply) => resolve([reply, keepWatch(hex, watch)]);
    if (kept?.reply) watch.onResult(kept.reply);
    if (!kept) startWatch(watch);
  });
  const result = next.then(([reply, given]) => ({ t: 0, a: decodeWatched(query, reply), b: given }));
  return waitFor(result.catch((error) => Promise.reject(placed(error, position))));
}

/** @param {Value} query */
export function watchSource(query) {
  sourceKinds.set("watch", startWatchSource);
  return option(`watch ${queryToHex(query)}`);
}

/** @param {Value} query */
export function watchResult(query) {
  try {
    return option(turnReply && { t: 0, a: decodeWatched(query, turnReply) });
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return option({ t: 1, a: error.message });
  }
}

/**
 * Results do not pile up behind a slow update: a turn takes the latest.
 * @param {string} source
 * @param {string} hex
 */
function startWatchSource(source, hex) {
  /** @type {Uint8Array | undefined} */
  let waiting;
  const take = () => {
    [turnReply, waiting] = [waiting, undefined];
    return "";
  };
  /** @type {Watch} */
  const watch = {
    query: bytesOfHex(hex),
    fingerprint: NO_FINGERPRINT,
    onResult: (reply) => {
      if (!waiting) notify(source, take);
      waiting = reply;
    },
  };
  startWatch(watch);
  return () => {
    waiting = undefined;
    stopWatch(watch);
  };
}

/** The name of the source of `Sub.online`. */
export function onlineSource() {
  link.onOnlineChange = () => {
    const said = String(link.isOnline);
    if (activeSources.has("online")) notify("online", () => said);
  };
  sourceKinds.set("online", () => {
    if (!link.isOnline) queueMicrotask(link.onOnlineChange);
    return () => {};
  });
  return option("online");
}
