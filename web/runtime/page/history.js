// The address and the history: links and Back load nothing, yet scroll and focus do what they would on a load.

import { currentBanner } from "../banner.js";
import { SITE_PATH, siteAddress } from "../site.js";
import { Failure } from "../values.js";
import { unmasked } from "./dom.js";
import { withPrefix } from "./settings.js";
import { activeSources, notify } from "./subscriptions.js";
import { afterTurn, enqueue } from "./turns.js";

/** For how many milliseconds the content to scroll to may still arrive. */
const SCROLL_PATIENCE = 10_000;

/** Names the present entry of the history, whose state it is. @type {number | undefined} */
let historyEntry;

/** The path and the query that the program knows of. */
let knownPage = "";

/** Scrolls as far as the content allows, and says whether that was far enough. @type {(() => boolean) | undefined} */
let pendingScroll;

/**
 * The primitive behind `Sub.url` and the functions of `Browser` that change the address.
 * @param {string} action `push`, `replace`, `load`, `go` or `watch`.
 * @param {string} argument
 * @param {string} [position]
 */
export function browserHistory(action, argument, position) {
  if (!globalThis.document) return 0;
  if (historyEntry === undefined) watchHistory();
  if (action === "go") history.go(Number(argument));
  if (action === "go" || action === "watch") return 0;
  const url = resolveLink(withPrefix(argument));
  if (action === "load" && /^https?:/.test(url?.href ?? "")) {
    location.assign(String(url));
  } else if (!url || !isOnSite(url)) {
    throw new Failure(`Browser.${action} cannot go to ${JSON.stringify(argument)}`, position);
  } else if (url.href !== location.href) {
    const leavesPage = action === "push" && url.pathname !== location.pathname;
    const seeksFragment = action === "push" && url.hash && url.hash !== location.hash;
    enter(url, action === "push");
    // By the turn the program may have gone on to another address, which this one must not undo.
    notify("url", siteAddress);
    if (leavesPage || seeksFragment) arrive(leavesPage ? [0, 0] : undefined, false);
  }
  return 0;
}

function watchHistory() {
  history.scrollRestoration = "manual";
  const isFresh = adoptEntry();
  arrive(isFresh ? undefined : savedPosition(), false);
  addEventListener("click", followLink);
  addEventListener("popstate", traverse);
  addEventListener("pagehide", savePosition);
}

/** The browser looks for the fragment before there is a view. After a reload or Back it restores the place itself. */
export function seekFirstFragment() {
  const [visit] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  if (historyEntry === undefined && location.hash && visit?.type === "navigate") arrive(undefined, false);
}

function goOnScrolling() {
  if (pendingScroll?.()) stopScrolling();
}

function stopScrolling() {
  pendingScroll = undefined;
}

/** Takes note of the entry that the browser is at, and says whether the page has never been there. */
function adoptEntry() {
  const isFresh = typeof history.state !== "number";
  if (isFresh) history.replaceState(Math.random(), "");
  [historyEntry, knownPage] = [history.state, location.pathname + location.search];
  return isFresh;
}

/** @type {(url: URL, isNew: boolean) => void} */
const enter = (url, isNew) => {
  savePosition();
  // Relative to the document's own address, which may hold a user name.
  history[isNew ? "pushState" : "replaceState"](null, "", url.href.slice(url.origin.length).replace(/^\/+/, "/"));
  adoptEntry();
};

/** @type {(link: string) => URL | undefined} */
const resolveLink = (link) => (URL.canParse(link, location.href) ? new URL(link, location.href) : undefined);

/** @type {(url: URL) => boolean} */
const isOnSite = (url) => url.href.startsWith(location.origin + SITE_PATH);

/** @param {MouseEvent} event */
function followLink(event) {
  const link = event.target instanceof Element && unmasked(event.target).closest("a[href], area[href]");
  const isPlain = !(event.defaultPrevented || event.button || event.ctrlKey || event.metaKey || event.shiftKey);
  if (!link || !isPlain || event.altKey || !activeSources.has("url")) return;
  const url = resolveLink(link.getAttribute("href") ?? "");
  if (
    !url ||
    !isOnSite(url) ||
    link.matches('[download], [rel~=external], [target]:not([target=_self], [target=""])')
  ) {
    return;
  }
  // The browser goes to a fragment by itself, and fires `popstate`.
  if (url.href.includes("#") && url.pathname + url.search === knownPage) return savePosition();
  event.preventDefault();
  enter(url, url.href !== location.href);
  announce([0, 0]);
}

function traverse() {
  const leavesPage = knownPage !== location.pathname + location.search;
  // Without the subscription, only `init` can hear of the address.
  if (leavesPage && !activeSources.has("url")) return location.reload();
  if (typeof history.state === "number") savePosition();
  announce(adoptEntry() ? undefined : savedPosition(), leavesPage);
}

/** @param {number[] | undefined} position */
function announce(position, resetsFocus = true) {
  const address = siteAddress();
  notify("url", () => address, currentBanner());
  arrive(position, resetsFocus);
}

/**
 * Once the view of the address is shown, scrolls to the position. From the top it goes on to any fragment.
 * @param {number[] | undefined} position
 * @param {boolean} resetsFocus
 */
function arrive(position, resetsFocus) {
  const page = unmasked(document);
  const [focused, deadline, [left, top] = []] = [page.activeElement, Date.now() + SCROLL_PATIENCE, position];
  const scroll = () => {
    if (Date.now() > deadline) return true;
    if (position) scrollTo({ left, top, behavior: "instant" });
    if (top || left || !location.hash) return !position || Math.abs(scrollY - top) < 1;
    const target = fragmentTarget();
    target?.scrollIntoView();
    if (target) startTabbingAt(target);
    return Boolean(target);
  };
  const senders = () => {
    // A focus that the new view has given stays.
    if (resetsFocus && (page.activeElement === focused || page.activeElement === page.body)) {
      startTabbingAt(page.querySelector("[autofocus]") ?? page.body);
    }
    pendingScroll = scroll;
    return [];
  };
  for (const type of ["wheel", "keydown", "pointerdown"]) addEventListener(type, stopScrolling, true);
  afterTurn.add(goOnScrolling);
  enqueue({ senders });
}

function fragmentTarget() {
  const hasFragment = (/** @type {Element} */ element) => {
    const name = unmasked(element).id || unmasked(element).getAttribute("name");
    return resolveLink(`#${name}`)?.hash === location.hash || `#${encodeURIComponent(name ?? "")}` === location.hash;
  };
  return [...unmasked(document).querySelectorAll("[id], a[name]")].find(hasFragment);
}

/**
 * Gives an element the focus if it can have that, and else has the Tab key go on from there.
 * @param {Element} node
 */
function startTabbingAt(node) {
  const element = unmasked(/** @type {HTMLElement} */ (node));
  const isFocusable = element.tabIndex >= 0 || element.hasAttribute("tabindex");
  if (!isFocusable) element.setAttribute("tabindex", "-1");
  element.focus({ preventScroll: true });
  if (!isFocusable) element.removeAttribute("tabindex");
}

// The session's storage outlives a reload. A browser may deny it, and the page then starts at its top.

function savePosition() {
  try {
    sessionStorage.setItem(`rpcc scroll ${historyEntry}`, `${scrollX} ${scrollY}`);
  } catch {}
}

function savedPosition() {
  try {
    return (sessionStorage.getItem(`rpcc scroll ${historyEntry}`) ?? "0 0").split(" ").map(Number);
  } catch {
    return [0, 0];
  }
}
