// The search of the reference pages. A call with the entries follows this text.

/** @typedef {[name: string, address: string, declaration: string, comment: string]} Entry */

/**
 * How far down the list an entry goes, or -1 if it lacks one of the words.
 * @param {Entry} entry
 * @param {string} query in small letters
 */
function rank([name, , declaration, comment], query) {
  const [full, type, prose] = [name, declaration, comment].map((text) => text.toLowerCase());
  const own = full.slice(full.lastIndexOf(".") + 1);
  const hasAll = query.split(/\s+/).every((word) => `${full} ${type} ${prose}`.includes(word));
  return [own === query || full === query, own.startsWith(query), full.includes(query), type.includes(query), hasAll].indexOf(true);
}

/** @param {Entry[]} entries */
// biome-ignore lint/correctness/noUnusedVariables: the generator adds the call
function search(entries) {
  const MOST_SHOWN = 100;
  const part = (/** @type {string} */ name) => /** @type {HTMLElement} */ (document.getElementById(`doc-${name}`));
  const [field, results] = [/** @type {HTMLInputElement} */ (part("search")), part("results")];
  const home = /** @type {HTMLAnchorElement} */ (part("home")).href;
  /** @type {(tag: string, properties: object) => HTMLElement} */
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

  function show(query = "") {
    field.value = query;
    const wanted = query.trim().toLowerCase();
    const ranked = entries.map((entry) => ({ entry, place: rank(entry, wanted) })).filter(({ place }) => place >= 0);
    ranked.sort((one, other) => one.place - other.place);
    const rows = ranked.slice(0, MOST_SHOWN).flatMap(({ entry: [name, address, declaration, comment] }) => [
      element("a", { href: new URL(address, home).href, textContent: name }),
      element("code", { textContent: declaration }),
      element("div", { textContent: comment.split("\n\n")[0].replaceAll("`", "") }),
    ]);
    results.replaceChildren(element("h1", { textContent: `${ranked.length} found` }), ...(wanted ? rows : []));
    results.hidden = !wanted;
    part("content").hidden = !!wanted;
  }

  field.addEventListener("input", () => show(field.value));
  // A result on this very page loads nothing, so the content must be back before the browser scrolls to it.
  results.addEventListener("click", (event) => event.target instanceof HTMLAnchorElement && show());
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") {
      show();
    } else if (event.key === "Enter" && event.target === field) {
      results.querySelector("a")?.click();
    } else if (event.key === "/" && event.target !== field) {
      event.preventDefault();
      field.focus();
    }
  });
  show(new URLSearchParams(location.search).get("search") ?? "");
}
