// What `rpcc run --web --watch` adds to a page: it follows each build, and shows a compile error.

import { pause } from "./machine.js";
import { unmasked } from "./page/dom.js";
import { SITE_PATH } from "./site.js";

const POLL_INTERVAL = 250;

/** @param {string} build Names the build that this script is of. */
export async function followBuilds(build) {
  if (!globalThis.document) return;
  const overlay = unmasked(document).createElement("pre");
  Object.assign(overlay, { className: "rpcc-compile-error", role: "alert" });
  for (;;) {
    const status = await buildStatus();
    if (status && status.build !== build) return location.reload();
    if (status && status.errors !== overlay.textContent) {
      overlay.textContent = status.errors;
      if (status.errors) unmasked(document).body.append(overlay);
      else overlay.remove();
    }
    await pause(POLL_INTERVAL);
  }
}

/**
 * Gives nothing while one server makes way for the next.
 * @returns {Promise<{ build: string, errors: string } | undefined>}
 */
function buildStatus() {
  const answer = fetch(`${location.origin}${SITE_PATH}app.status`);
  return answer.then((response) => response.json()).catch(() => undefined);
}
