// Calls of the exports of ES modules. Values pass in their JSON shape, and what comes back is checked as JSON would be.

import { showFailure } from "./banner.js";
import { jsonDecode, jsonEncode, jsonString } from "./json.js";
import { parseJson } from "./json_syntax.js";
import { waitFor } from "./machine.js";
import { notify, sourceKinds } from "./page/subscriptions.js";
import { startProgram } from "./start.js";
import { wellFormed } from "./strings.js";
import { terminal } from "./terminal.js";
import { Failure } from "./values.js";

/** @import { JsonNode } from "./json_syntax.js" */
/** @import { Type } from "./types.js" */
/** @import { Value } from "./values.js" */

/** The export of each `foreign` item, by the item's number. @type {Map<number, any>} */
const foreignExports = new Map();

/** The items that give a `Sub`. @type {Set<number>} */
const sourceItems = new Set();

/** @type {Promise<unknown>[]} */
const moduleLoads = [];

/**
 * @param {number} item
 * @param {string} path From the script's folder.
 * @param {string} name
 */
export function importFunction(item, path, name) {
  moduleLoads.push(import(path).then((module) => foreignExports.set(item, module[name])));
}

/** The same for an item that gives a `Sub`. @type {typeof importFunction} */
export const importSource = (item, path, name) => {
  importFunction(item, path, name);
  sourceItems.add(item);
  sourceKinds.set("js", startForeignSource);
};

/**
 * The modules load first, so that a call need not wait, and a custom element is defined before a view has it.
 * @param {Value} main
 */
export function startAfterModules(main) {
  Promise.all(moduleLoads).then(
    () => startProgram(main),
    (error) => terminal().finish(`cannot load the page's modules: ${error}`),
  );
}

/**
 * The primitive. For an item that gives a `Sub`, its result is the name of the source.
 * @param {Type} tupleType
 * @param {Type} resultType
 * @param {Value} tuple The arguments, and then `()`.
 * @param {number | bigint} item
 * @param {string} name
 * @param {string} [position]
 * @returns {Value | undefined}
 */
export function foreign(tupleType, resultType, tuple, item, name, position) {
  if (sourceItems.has(Number(item))) return `js ${item} ${jsonEncode(tupleType, tuple)}`;
  // JSON has no NaN and no infinity, but a `Float` that stands alone can be either, as in C.
  const args = tupleType
    .parts(tuple)
    .slice(0, -1)
    .map(([value, type]) => (type.kind === "Float" ? value : plainValue(parseJson(jsonEncode(type, value)))));
  /** @param {unknown} result */
  const checked = (result) => {
    if (resultType.kind === "Unit") return 0;
    if (resultType.kind === "Float" && typeof result === "number") return result;
    const decoded = jsonDecode(/** @type {Type} */ ({ args: [resultType] }), plainText(result));
    if (decoded.t === 0) return decoded.a;
    throw new Error(`the foreign function \`${name}\` returned a value of another type: ${decoded.a}`);
  };
  /** @type {(error: unknown) => never} */
  const fail = (error) => {
    throw new Failure(thrownMessage(error), position);
  };
  try {
    const result = foreignExports.get(Number(item))(...args);
    return typeof result?.then === "function"
      ? waitFor(Promise.resolve(result).then(checked).catch(fail))
      : checked(result);
  } catch (error) {
    return fail(error);
  }
}

/** @type {(error: any) => string} */
const thrownMessage = (error) => wellFormed(String(error?.message ?? error));

/**
 * Calls the export with its arguments and a function that sends a message. The export may return what stops it.
 * @param {string} source
 * @returns {() => void}
 */
function startForeignSource(source) {
  const [, item, args] = /^js (\d+) (.*)/s.exec(source) ?? [];
  let isActive = true;
  /** @param {unknown} message */
  const send = (message) => {
    const text = plainText(message);
    if (isActive) notify(source, () => text);
  };
  /** @param {unknown} error */
  const report = (error) => showFailure(thrownMessage(error));
  const start = async () => foreignExports.get(Number(item))(...plainValue(parseJson(args)).slice(0, -1), send);
  const started = start().catch(report);
  return () => {
    isActive = false;
    started.then((stop) => typeof stop === "function" && stop()).catch(report);
  };
}

/**
 * What `JSON.parse` gives, but with a `bigint` for each `Int` that a number would round.
 * @param {JsonNode} node
 * @returns {any}
 */
function plainValue({ kind, text, items, names }) {
  if (kind === "an array") return items.map(plainValue);
  if (kind === "an object") return Object.fromEntries(names.map((name, index) => [name, plainValue(items[index])]));
  if (kind === "a string") return text;
  return /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text)) ? BigInt(text) : JSON.parse(text);
}

/**
 * What `JSON.stringify` gives, but with the digits of a `bigint`, and with `null` for `undefined`.
 * @param {any} given
 * @returns {string}
 */
function plainText(given) {
  const value = typeof given?.toJSON === "function" ? given.toJSON() : given;
  if (typeof value === "bigint") return String(value);
  if (Array.isArray(value)) return `[${Array.from(value, plainText).join()}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "null";
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{${members.map(([name, member]) => `${jsonString(name)}:${plainText(member)}`).join()}}`;
}
