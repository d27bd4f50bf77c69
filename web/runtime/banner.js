// The banner that shows a failure on the page.

import { unmasked } from "./page/dom.js";
import { Failure } from "./values.js";

/** @type {HTMLElement | undefined} */
let banner;

let isOutOfDate = false;

export function currentBanner() {
  return banner;
}

/** @param {string | undefined} message */
export function showFailure(message) {
  if (message === undefined) return;
  const page = unmasked(document);
  banner?.remove();
  banner = page.body.appendChild(page.createElement("div"));
  Object.assign(banner, { className: "rpcc-failure", role: "alert", textContent: message });
  if (!isOutOfDate) return;
  const offer = banner.appendChild(page.createElement("button"));
  Object.assign(offer, { textContent: "Reload", onclick: () => location.reload() });
}

/**
 * The offer to reload stays, since nothing else mends the page.
 * @param {Element | undefined} seen
 */
export function dismissFailure(seen) {
  if (!isOutOfDate) seen?.remove();
}

/**
 * Offers to reload if a call has failed because the server runs another build, even if the program catches that.
 * @param {Error} failure
 */
export function noticeOutOfDate({ message }) {
  if (!globalThis.document || !/the client (is|may be) out of date/.test(message)) return;
  isOutOfDate = true;
  showFailure("This page is out of date.");
}

/** @param {unknown} error */
export function describeFailure(error) {
  if (!(error instanceof Failure)) return String(error);
  // A single call says no more than the position.
  return error.position ? `${error.message}\n  at ${error.position.replace(/^(.*)\n.*$/, "$1")}` : error.message;
}
