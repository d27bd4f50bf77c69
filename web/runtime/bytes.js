// The numbers and strings of bytes that messages are made of.

import { Failure } from "./values.js";

/** Why a reply is not accepted. */
export class Refusal extends Failure {
  /** @param {string} reason */
  constructor(reason) {
    super(`cannot accept the server's reply: ${reason}`);
  }
}

/** @type {(what: string) => Refusal} */
export const malformed = (what) => new Refusal(`the message is malformed: it has ${what}`);

/** @type {(what: string) => Refusal} */
export const illTyped = (what) => new Refusal(`the message is ill-typed: it has ${what} of the wrong type`);

const MAX_MESSAGE = 64 << 20;

/** @param {number} size */
export function checkMessageSize(size) {
  if (size > MAX_MESSAGE) throw new Failure("the message is too large (a page's limit is 64 MiB)");
}

export const utf8 = new TextEncoder();

const strictUtf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

export class Writer {
  #buffer = new Uint8Array(256);
  #length = 0;

  /** @param {number} count */
  #reserve(count) {
    if (this.#length + count <= this.#buffer.length) return;
    checkMessageSize(this.#length + count);
    const larger = new Uint8Array(Math.min(2 * (this.#length + count), MAX_MESSAGE));
    larger.set(this.#buffer);
    this.#buffer = larger;
  }

  /** @param {number} byte */
  byte(byte) {
    this.#reserve(1);
    this.#buffer[this.#length++] = byte;
  }

  /** @param {ArrayLike<number>} bytes */
  bytes(bytes) {
    this.#reserve(bytes.length);
    this.#buffer.set(bytes, this.#length);
    this.#length += bytes.length;
  }

  /**
   * LEB128: seven bits to a byte, lowest first.
   * @param {number | bigint} number
   */
  number(number) {
    let rest = number;
    while (rest >= 128) {
      this.byte(128 + (typeof rest === "number" ? rest % 128 : Number(rest % 128n)));
      rest = typeof rest === "number" ? Math.floor(rest / 128) : rest / 128n;
    }
    this.byte(Number(rest));
  }

  /** @param {Uint8Array} bytes */
  sized(bytes) {
    this.number(bytes.length);
    this.bytes(bytes);
  }

  /** @param {number} number */
  float(number) {
    this.#reserve(8);
    new DataView(this.#buffer.buffer).setFloat64(this.#length, number, true);
    this.#length += 8;
  }

  finish() {
    return this.#buffer.subarray(0, this.#length);
  }
}

export class Reader {
  #message;
  #at = 0;

  /** @param {Uint8Array} message */
  constructor(message) {
    this.#message = message;
  }

  /** @param {number} count */
  #advance(count) {
    this.#at += count;
    if (this.#at > this.#message.length) throw new Refusal("the message is truncated");
    return this.#at - count;
  }

  byte() {
    return this.#message[this.#advance(1)];
  }

  /** @param {number} count */
  bytes(count) {
    return this.#message.slice(this.#advance(count), this.#at);
  }

  rest() {
    return this.#message.subarray(this.#at);
  }

  /** A number if it has at most 49 bits, and else a BigInt. */
  wide() {
    let small = 0;
    for (let scale = 1; scale < 2 ** 49; scale *= 128) {
      const byte = this.byte();
      small += (byte & 127) * scale;
      if (byte < 128) return small;
    }
    let large = BigInt(small);
    for (let shift = 49n; shift < 64n; shift += 7n) {
      const byte = this.byte();
      large |= BigInt(byte & 127) << shift;
      if (byte < 128 && large < 2n ** 64n) return large;
    }
    throw malformed("a number of more than 64 bits");
  }

  /** A count or an index, where one too large to be exact is too large in any case. */
  number() {
    return Number(this.wide());
  }

  float() {
    return new DataView(this.bytes(8).buffer).getFloat64(0, true);
  }

  /** @param {number} count */
  text(count) {
    const bytes = this.bytes(count);
    try {
      return strictUtf8.decode(bytes);
    } catch {
      throw malformed("a string that is not UTF-8");
    }
  }

  finish() {
    if (this.#at < this.#message.length) throw malformed("bytes after its end");
  }
}
