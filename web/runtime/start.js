// The script's first act.

import { describeFailure } from "./banner.js";
import { apply, run } from "./machine.js";
import { terminal } from "./terminal.js";
import { program } from "./types.js";

/** @import { Descriptor } from "./types.js" */
/** @import { Value } from "./values.js" */

/**
 * @param {Descriptor} descriptor
 * @param {(Function | null)[]} entries For each code, unless it never runs on the client.
 */
export function loadProgram(descriptor, entries) {
  Object.assign(program, descriptor, { entries });
}

/** @param {Value} main */
export function startProgram(main) {
  run((room) => apply(room, main, [0])).then(
    () => terminal().finish(undefined),
    (error) => terminal().finish(describeFailure(error)),
  );
}
