// Where the site is. A proxy may put it under any path, and a visit may start at any address in it.

import { option, toList } from "./values.js";

/** The path of the site's root, with both its slashes: the folder of the script. */
export const SITE_PATH = new URL(
  ".",
  /** @type {HTMLScriptElement | undefined} */ (globalThis.document?.currentScript)?.src || location.href,
).pathname.replace(/^\/+/, "/");

/** The page's address from the site's root on. */
export function siteAddress() {
  return `/${location.pathname.slice(SITE_PATH.length).replace(/^\/+/, "")}${location.search}${location.hash}`;
}

/**
 * What `Url.parse` gives, except that a part whose percent-encoding is broken stays as it was typed.
 * @param {string} address
 */
export function browserUrl(address) {
  const [, path, query, fragment] = /^([^?#]*)([^#]*)#?(.+)?/.exec(address) ?? [];
  const decoded = (/** @type {string} */ part) => {
    try {
      return decodeURIComponent(part);
    } catch {
      return part;
    }
  };
  return option({
    t: 0,
    a: toList(path.split("/").filter(Boolean).map(decoded)),
    b: toList(Array.from(new URLSearchParams(query), ([a, b]) => ({ t: 0, a, b }))),
    c: option(fragment && decoded(fragment)),
  });
}
