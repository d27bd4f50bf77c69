// The module of ../foreign.rl. It and `parts.js` import each other.

export * from "./parts.js";

export const same = (value) => value;

export const describe = (value) =>
  JSON.stringify(value, (_, part) => (typeof part === "bigint" ? `bigint ${part}` : part));

export async function later(milliseconds, text) {
  await new Promise((resolve) => setTimeout(resolve, milliseconds));
  return (await import("./parts.js")).twice(text);
}

export function throws(isLate) {
  if (isLate) return Promise.reject("rejected");
  throw new TypeError("thrown");
}

export default () => {};

export function feed(name, send) {
  globalThis[name] = { send, isStopped: false };
  return () => Object.assign(globalThis[name], { isStopped: true });
}
