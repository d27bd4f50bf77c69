// The cache of `Html.lazy`: a trie of cells, keyed by the parts of a function and its argument.

import { fieldName, option } from "../values.js";
import { TXT } from "./html.js";
import { shownView } from "./patch.js";
import { afterTurn } from "./turns.js";

/** @import { Value } from "../values.js" */

/**
 * It is a reference too, whose content `v` is an optional view.
 * @typedef {{ v: Value, next: Map<unknown, LazyCell> | undefined, usedAfter: Value }} LazyCell
 */

/** A closure or a tuple is made afresh by each view, so this many levels are compared by their parts. */
const KEY_DEPTH = 2;

/** @type {() => LazyCell} */
const newCell = () => ({ v: 0, next: undefined, usedAfter: undefined });

const lazyRoot = newCell();

/** How many more cells may be made before the next sweep. */
let cellBudget = 0;

/** The view that was shown when the last cell was used. @type {Value} */
let lastUsedAfter;

/**
 * @param {Value} view
 * @param {Value} argument
 * @returns {Value} An optional reference.
 */
export function lazyCell(view, argument) {
  const cell = descend(descend(lazyRoot, view, KEY_DEPTH), argument, KEY_DEPTH);
  lastUsedAfter = shownView();
  cell.usedAfter = lastUsedAfter;
  if (cellBudget < 0) afterTurn.add(sweepCells);
  return option(cell);
}

/**
 * @param {LazyCell} from
 * @param {Value} value
 * @param {number} depth
 * @returns {LazyCell}
 */
function descend(from, value, depth) {
  // Only constructors, tuples and closures have `t`. The rest of a list is known by its identity.
  const hasParts = depth > 0 && typeof value === "object" && value.t >= -1;
  const key = hasParts ? value.t : Object.is(value, -0) ? "-0" : value;
  from.next ??= new Map();
  let cell = from.next.get(key);
  if (!cell) {
    cell = newCell();
    from.next.set(key, cell);
    cellBudget--;
  }
  for (let index = 0; hasParts && value[fieldName(index)] !== undefined; index++) {
    cell = descend(cell, value[fieldName(index)], depth - 1);
  }
  return cell;
}

/** Keeps the cells that the last view used, and those inside what it reused. */
function sweepCells() {
  afterTurn.delete(sweepCells);
  const shown = new Set([shownView()]);
  for (const html of shown) {
    if (html && html.t !== TXT) for (let rest = html.c; rest !== 0; rest = rest.b) shown.add(rest.a);
  }
  cellBudget = 100;
  /** @type {(cell: LazyCell) => boolean} */
  const isKept = (cell) => {
    for (const [key, next] of cell.next ?? []) if (!isKept(next)) cell.next?.delete(key);
    const isLive =
      Boolean(cell.next?.size) || (cell.v !== 0 && (cell.usedAfter === lastUsedAfter || shown.has(cell.v.a)));
    cellBudget += Number(isLive);
    return isLive;
  };
  isKept(lazyRoot);
}
