// Keeps one timer or listener for each source that the model subscribes to.
//
// A `Sub` is the name of its source, and a function from what the source says, as text, to an optional message.

import { fromList } from "../values.js";
import { bannerBefore, eventReaders, stoppedEvents } from "./events.js";
import { enqueue, invoke } from "./turns.js";

/** @import { Value } from "../values.js" */

/** @type {Value[]} */
let subscriptions = [];

/** What ends each source. @type {Map<string, () => void>} */
export const activeSources = new Map();

/**
 * What starts a source of a kind that few pages have, and gives what ends it.
 * @type {Map<string, (source: string, detail: string) => () => void>}
 */
export const sourceKinds = new Map();

/** @param {Value} list */
export function subscribe(list) {
  subscriptions = fromList(list);
  const wanted = new Set(subscriptions.map((subscription) => subscription.a));
  for (const [source, stop] of activeSources) if (!wanted.has(source) && activeSources.delete(source)) stop();
  for (const source of wanted) if (!activeSources.has(source)) activeSources.set(source, startSource(source));
}

/**
 * Gives a turn to the subscriptions that a source has by then.
 * @param {string} source
 * @param {() => string | Promise<string>} said Is asked when the turn comes.
 * @param {Element} [banner]
 */
export function notify(source, said, banner) {
  const senders = () => {
    const text = said();
    return subscriptions
      .filter(({ a }) => a === source)
      .map(
        ({ b }) =>
          async () =>
            (await invoke(b, await text)).a,
      );
  };
  enqueue({ senders, banner });
}

/**
 * @param {string} source `every` and milliseconds, `on` with an event's type and its reader, `url`, or another kind.
 * @returns {() => void}
 */
function startSource(source) {
  const [kind, detail, reader] = source.split(" ");
  const start = sourceKinds.get(kind);
  if (start) return start(source, detail);
  if (kind === "every") {
    // Ticks do not pile up behind a slow update. A longer timer would ring at once.
    let isWaiting = false;
    const now = () => {
      isWaiting = false;
      return String(Date.now());
    };
    const tick = () => {
      if (!isWaiting) notify(source, now);
      isWaiting = true;
    };
    const timer = setInterval(tick, Math.min(Math.max(Number(detail), 1), 2 ** 31 - 1));
    return () => clearInterval(timer);
  }
  /** @param {Event} event */
  const listener = (event) => {
    const copy = stoppedEvents.has(event) ? undefined : eventReaders.get(reader)?.(event, window);
    if (copy) notify(source, () => copy, bannerBefore(event));
  };
  if (kind === "on") addEventListener(detail, listener);
  return () => removeEventListener(detail, listener);
}
