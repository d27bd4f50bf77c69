// Copies from an event what the record of `Html.on` or `Sub.event` asks for. That happens at once, since the event's
// target changes while the event waits for its turn. The copy is JSON, which `Json.decode` then reads.

import { Failure, option } from "../values.js";
import { eventReaders } from "./events.js";

/** @import { Type } from "../types.js" */

/** As for a message to the server. */
const MAX_FILE = 64 << 20;

/** @type {Map<Type, string>} */
const readerNames = new Map();

/**
 * The name under which a binding finds the reader for a record, as an `Option`.
 * @param {Type} optional The record's `Option` type.
 */
export function eventReader({ args: [type] }) {
  const name = readerNames.get(type) ?? `r${readerNames.size}`;
  if (!readerNames.has(type)) {
    readerNames.set(type, name);
    eventReaders.set(name, (event, node) => {
      const copy = readEvent(event, node, type);
      // An event that gets no turn has nobody to tell of a failure.
      copy.catch(() => {});
      return copy;
    });
  }
  return option(name);
}

/**
 * @param {Event} event
 * @param {EventTarget} node The one that has the binding.
 * @param {Type} root
 */
async function readEvent(event, node, root) {
  /** @type {Promise<unknown>[]} */
  const reads = [];
  /** @type {(source: any, type: Type) => unknown} */
  const copy = (source, type) => {
    if (type.kind === "Unit") return null;
    if (typeof source !== "object" || source === null) return source;
    if (type.kind === "Option" || type.kind === "JsonField") return copy(source, type.args[0]);
    const isSequence = (type.kind === "List" || type.kind === "Array") && typeof source.length === "number";
    if (isSequence) return Array.from(source, (item) => copy(item, type.args[0]));
    const [only, second] = type.constructors;
    if (!only?.labels.length || second) return source;
    /** @type {Record<string, unknown>} */
    const record = Object.create(null);
    for (const [index, label] of (only.json ?? only).labels.entries()) {
      const field = only.fields[index];
      if (source instanceof Blob && field.kind === "Bytes") {
        reads.push(base64Of(source).then((text) => Object.assign(record, { [label]: text })));
      } else {
        record[label] = copy(source === event ? eventMember(event, node, label) : source[label], field);
      }
    }
    return record;
  };
  const whole = copy(event, root);
  await Promise.all(reads);
  return JSON.stringify(whole);
}

/**
 * @param {Event} event
 * @param {EventTarget} node The one that has the binding.
 * @param {string} name
 */
function eventMember(event, node, name) {
  if (name === "currentTarget") return node;
  // When Chromium fills a field in, it sends a `keydown` and a `keyup` that have none of a key's members.
  const isKeyless = !(name in event) && /^key(down|up)$/.test(event.type);
  return Reflect.get(isKeyless ? new KeyboardEvent(event.type, { key: "Unidentified" }) : event, name);
}

/**
 * @param {Blob} file
 * @returns {Promise<string>}
 */
function base64Of(file) {
  return new Promise((resolve, reject) => {
    const refuse = (/** @type {unknown} */ cause) =>
      reject(new Failure(`cannot read the file ${Reflect.get(file, "name")}: ${cause}`));
    if (file.size > MAX_FILE) return refuse("it is larger than 64 MiB");
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split("base64,").slice(1).pop() ?? "");
    reader.onerror = () => refuse(reader.error?.message);
    reader.readAsDataURL(file);
  });
}
