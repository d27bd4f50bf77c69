// From JSON text to a tree. `JSON.parse` would round large whole numbers, and words its errors differently in
// each browser.

import { stringLength, wellFormed } from "./strings.js";

/**
 * @typedef {object} JsonNode
 * @property {"null" | "a boolean" | "a number" | "a string" | "an array" | "an object"} kind
 * @property {string} text A scalar's.
 * @property {JsonNode[]} items An array's items, or an object's values.
 * @property {string[]} names An object's.
 */

/** What is wrong with a text. */
export class JsonError extends Error {}

/** @type {(kind: JsonNode["kind"], text?: string) => JsonNode} */
export const jsonNode = (kind, text = "") => ({ kind, text, items: [], names: [] });

class JsonScanner {
  at = 0;

  /** @param {string} text */
  constructor(text) {
    this.text = text;
  }

  /** @param {RegExp} pattern A sticky one. */
  take(pattern) {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0] ?? "";
    this.at += found.length;
    return found;
  }

  /** @param {string} mark */
  punctuation(mark) {
    this.take(/[ \t\n\r]*/y);
    if (!this.text.startsWith(mark, this.at)) return false;
    this.at += mark.length;
    return true;
  }

  /**
   * @param {string} what
   * @returns {never}
   */
  expected(what) {
    const lines = this.text.slice(0, this.at).split("\n");
    const column = stringLength(lines[lines.length - 1]) + 1;
    throw new JsonError(`invalid JSON at line ${lines.length}, column ${column}: expected ${what}`);
  }

  /** A scalar, or the opening of a container. */
  value() {
    if (this.punctuation('"')) return jsonNode("a string", this.string());
    if (this.punctuation("[")) return jsonNode("an array");
    if (this.punctuation("{")) return jsonNode("an object");
    const word = this.take(/null|true|false/y);
    if (word) return jsonNode(word === "null" ? "null" : "a boolean", word);
    const start = this.at;
    const digits = () => this.take(/\d+/y) || this.expected("a digit");
    const sign = this.take(/-/y);
    if (!this.take(/0|\d+/y)) this.expected(sign ? "a digit" : "a value");
    if (this.take(/\./y)) digits();
    if (this.take(/[eE][+-]?/y)) digits();
    return jsonNode("a number", this.text.slice(start, this.at));
  }

  /** Reads from after the opening quote. */
  string() {
    const start = this.at - 1;
    const plain = /[ !#-[\]-\uffff]*/y;
    for (this.take(plain); this.take(/\\/y); this.take(plain)) {
      if (!this.take(/["\\/bfnrt]|u[\da-fA-F]{4}/y)) this.expected(this.take(/u/y) ? "four hex digits" : "an escape");
    }
    if (!this.take(/"/y)) this.expected("a closing quote");
    return wellFormed(JSON.parse(this.text.slice(start, this.at)));
  }

  /**
   * Reads up to the container's next value, or past its end.
   * @param {JsonNode} container
   */
  startMember(container) {
    const close = container.kind === "an array" ? "]" : "}";
    if (this.punctuation(close)) return false;
    if (container.items.length > 0 && !this.punctuation(",")) this.expected(`',' or '${close}'`);
    if (close === "]") return true;
    if (!this.punctuation('"')) this.expected("a field name");
    container.names.push(this.string());
    return this.punctuation(":") || this.expected("':'");
  }
}

/** @param {string} text */
export function parseJson(text) {
  const scanner = new JsonScanner(text);
  scanner.take(/\ufeff/y);
  const root = scanner.value();
  const open = [root];
  for (let node = open.pop(); node; node = open.pop()) {
    if ((node.kind === "an array" || node.kind === "an object") && scanner.startMember(node)) {
      const member = scanner.value();
      node.items.push(member);
      open.push(node, member);
    }
  }
  scanner.punctuation("");
  return scanner.at === text.length ? root : scanner.expected("the end of the text");
}
