// Decides which of an element's old children shows each new one, and which of those need not move.

import { ATTRIBUTE, PROPERTY, TXT } from "./html.js";

/** @import { Value } from "../values.js" */
/** @import { Mounted } from "./html.js" */

/** The most pairs that `align` weighs. Past it, siblings without keys are matched by their order alone. */
const MAX_PAIRS = 10_000;

/**
 * For each view, the index of the old child that shows it, or -1.
 * @param {Mounted[]} old
 * @param {Value[]} views
 * @param {string[]} identities
 */
export function matchChildren(old, views, identities) {
  const sources = views.map(() => -1);
  if (old.some(({ identity }) => identity[0] !== "#")) align(old, views, identities, sources);
  const taken = new Set(sources);
  /** Each last first. A text is made again rather than moved. @type {Map<string, number[]>} */
  const spare = new Map();
  for (let index = old.length - 1; index >= 0; index--) {
    const { identity } = old[index];
    if (identity && !taken.has(index) && !spare.get(identity)?.push(index)) spare.set(identity, [index]);
  }
  return sources.map((source, index) => (source < 0 ? (spare.get(identities[index])?.pop() ?? -1) : source));
}

/**
 * Finds the pairs, in order, that are most alike in sum. So a list keeps its node when a notice with the same tag
 * appears above it. This is the longest common subsequence with weights, within a band around the diagonal.
 * @param {Mounted[]} old
 * @param {Value[]} views
 * @param {string[]} identities
 * @param {number[]} sources
 */
function align(old, views, identities, sources) {
  const growth = views.length - old.length;
  const [lowest, width] = [Math.min(growth, 0) - 1, Math.abs(growth) + 3];
  if (old.length * Math.min(width, views.length) > MAX_PAIRS) return;
  /** The best sum for the old children from `from` and the views from `to`. @type {Map<number, number>} */
  const sums = new Map();
  /** @type {(from: number, to: number) => number} */
  const best = (from, to) => sums.get(from * (views.length + 1) + to) ?? 0;
  for (let from = old.length - 1; from >= 0; from--) {
    for (let to = Math.min(from + lowest + width, views.length) - 1; to >= Math.max(from + lowest, 0); to--) {
      const fits = old[from].identity === identities[to];
      // Other things being equal, a node stays at its index.
      const paired = fits ? likeness(old[from], views[to], 3) + (from === to ? 0.5 : 0) + best(from + 1, to + 1) : 0;
      sums.set(from * (views.length + 1) + to, Math.max(paired, best(from + 1, to), best(from, to + 1)));
    }
  }
  for (let from = 0, to = 0; best(from, to) > 0; ) {
    if (best(from, to) === best(from + 1, to)) from++;
    else if (best(from, to) === best(from, to + 1)) to++;
    else sources[to++] = from++;
  }
}

/**
 * How much of a view is in a node already, to a few levels and for the first few children of each.
 * @param {Mounted} mounted
 * @param {Value} html
 * @param {number} depth
 * @returns {number}
 */
function likeness({ html: old, node, children }, html, depth) {
  if (old.t !== html.t) return 0;
  if (html.t === TXT) return old.a === html.a ? 1 : 0.25;
  if (old.a !== html.a) return 0;
  let sum = 2;
  for (let olds = old.b, attrs = html.b; olds !== 0 && attrs !== 0; olds = olds.b, attrs = attrs.b) {
    const { t: tag, a: name, b: value } = attrs.a;
    if (tag !== olds.a.t || name !== olds.a.a) continue;
    // The field that the user has typed in is the one that holds the text, whatever else has changed around it.
    if (tag === PROPERTY && name === "value") sum += value && Reflect.get(node, name) === value ? 50 : 0;
    else if (tag > ATTRIBUTE || value === olds.a.b) sum += name === "class" ? 4 : 1;
  }
  let rest = html.c;
  for (let index = 0; depth > 0 && rest !== 0 && index < Math.min(children.length, 4); index++, rest = rest.b) {
    sum += likeness(children[index], rest.a, depth - 1);
  }
  return sum;
}

/**
 * Marks a longest rising subsequence of the sources, which leaves the fewest nodes to move.
 * @param {number[]} sources
 */
export function unmoved(sources) {
  /** For each length, where the run of that length with the lowest end ends. @type {number[]} */
  const ends = [];
  const previous = sources.map((source, index) => {
    if (source < 0) return -1;
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sources[ends[middle]] < source) low = middle + 1;
      else high = middle;
    }
    ends[low] = index;
    return low > 0 ? ends[low - 1] : -1;
  });
  const stays = sources.map(() => false);
  for (let index = ends.at(-1) ?? -1; index >= 0; index = previous[index]) stays[index] = true;
  return stays;
}
