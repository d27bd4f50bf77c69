// @ts-check
// Narrows every stage to the binding that the address names after its `#`.

const choice = /** @type {HTMLSelectElement} */ (document.getElementById("choice"));
const parts = /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-name]"));

/** @param {string} name */
function choose(name) {
  location.hash = encodeURIComponent(name);
}

/** @returns {void} */
function show() {
  const named = [...choice.options].find((option) => `#${encodeURIComponent(option.value)}` === location.hash);
  choice.value = named?.value ?? "";
  document.body.classList.toggle("narrowed", choice.value !== "");
  for (const part of parts) {
    const chosen = choice.value !== "" && part.dataset.name === choice.value;
    part.classList.toggle("chosen", chosen);
    part.hidden = part.tagName === "PRE" && choice.value !== "" && !chosen;
  }
  document.querySelector("#source .chosen")?.scrollIntoView({ block: "nearest" });
}

for (const part of parts) {
  // A click that ends a selection of text is not a choice.
  part.addEventListener("click", () => getSelection()?.isCollapsed && choose(part.dataset.name ?? ""));
}
choice.addEventListener("change", () => choose(choice.value));
addEventListener("hashchange", show);
show();
