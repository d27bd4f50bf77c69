// Standard input and output, and the other things that a browser has of module `Sys`.

import { showFailure } from "./banner.js";
import { utf8 } from "./bytes.js";
import { pause, waitFor } from "./machine.js";
import { toInt } from "./numbers.js";
import { unmasked } from "./page/dom.js";
import { toHex, wellFormed } from "./strings.js";
import { Failure, option } from "./values.js";

/** @import { Int } from "./numbers.js" */

/**
 * A script that runs first may put its own in `globalThis.rpccTerminal`.
 * @typedef {object} Terminal
 * @property {(text: string) => void} write
 * @property {() => Promise<string | undefined>} readLine Gives nothing at the end of input.
 * @property {(failure: string | undefined) => void} finish
 */

/** @type {Terminal | undefined} */
let chosenTerminal = Reflect.get(globalThis, "rpccTerminal");

/** The console is put on the page only when a program first needs it. */
export function terminal() {
  chosenTerminal ??= pageConsole();
  return chosenTerminal;
}

/** A page that has a view sends its output to the browser's own console. */
export function useDeveloperConsole() {
  chosenTerminal ??= { write: console.log, readLine: async () => prompt() ?? undefined, finish: () => {} };
}

/** @returns {Terminal} */
function pageConsole() {
  const screen = document.body.appendChild(document.createElement("pre"));
  screen.className = "rpcc-console";
  const readLine = () =>
    new Promise((resolve) => {
      const input = screen.appendChild(unmasked(document).createElement("input"));
      input.ariaLabel = "Input";
      input.focus();
      input.addEventListener("keydown", (event) => {
        const isEnd = event.ctrlKey && event.key === "d";
        if (!isEnd && (event.key !== "Enter" || event.isComposing)) return;
        event.preventDefault();
        input.replaceWith(isEnd ? "" : `${input.value}\n`);
        resolve(isEnd ? undefined : input.value);
      });
    });
  return { write: (text) => screen.append(text), readLine, finish: showFailure };
}

/** @type {(text: string) => number} */
export const print = (text) => {
  terminal().write(text);
  return 0;
};

/** @type {(text: string) => number} */
export const println = (text) => print(`${text}\n`);

export function readLine() {
  const line = terminal().readLine();
  return waitFor(line.then((text) => option(text === undefined ? text : wellFormed(text))));
}

/** @type {(text: string) => number} */
export const sysPrintError = (text) => {
  console.error(text);
  return 0;
};

export function sysRandom() {
  return toInt(crypto.getRandomValues(new BigInt64Array(1))[0]);
}

/** @param {Int} milliseconds */
export function sysSleep(milliseconds) {
  // A longer timer would ring at once.
  return waitFor(pause(Math.min(Number(milliseconds), 2 ** 31 - 1)).then(() => 0));
}

/** @param {string} text */
export function sha256(text) {
  if (!crypto.subtle) throw new Failure("a browser has Crypto.sha256 only on HTTPS and on localhost");
  return waitFor(crypto.subtle.digest("SHA-256", utf8.encode(text)).then((digest) => toHex(new Uint8Array(digest))));
}
