// What main.rl needs of the library `marked` and of the browser.

import { lexer } from "marked";

/** @param {string} markdown */
export const headings = (markdown) => lexer(markdown).filter((token) => token.type === "heading");

/**
 * Sends whether the query holds, and then each change. It returns what stops that.
 * @param {string} query
 * @param {(matches: boolean) => void} send
 */
export function watchMedia(query, send) {
  const media = matchMedia(query);
  const tell = () => send(media.matches);
  tell();
  media.addEventListener("change", tell);
  return () => media.removeEventListener("change", tell);
}
