// The table of `table.rl` in hand-written DOM code: rows are cloned from a template, and one listener serves them all.

export function twin() {
  const controls = ["create", "update", "swap", "clear"].map((name) => `<button id="${name}">${name}</button>`);
  document.body.innerHTML = `<div><p>${controls.join("")}</p><table><tbody></tbody></table></div>`;
  const body = document.querySelector("tbody");
  const template = document.createElement("tr");
  template.innerHTML =
    '<td class="number"> </td><td class="caption"><a class="select"> </a></td>' +
    '<td class="action"><a class="remove"><span class="icon">x</span></a></td><td class="rest"></td>';
  template.dataset.key = "";
  template.className = "";
  const caption = (row) => row.children[1].firstChild.firstChild;
  let [rows, chosen, next] = [[], undefined, 1];

  const actions = {
    create() {
      actions.clear();
      rows = Array.from({ length: 1000 }, () => {
        const row = template.cloneNode(true);
        row.setAttribute("data-key", next);
        row.firstChild.firstChild.data = next;
        caption(row).data = `row number ${next++}`;
        return body.appendChild(row);
      });
    },
    update() {
      for (let index = 0; index < rows.length; index += 10) caption(rows[index]).data += " !!!";
    },
    select(row) {
      if (chosen) chosen.className = "";
      chosen = Object.assign(row, { className: "chosen" });
    },
    swap() {
      body.insertBefore(rows[998], rows[1]);
      body.insertBefore(rows[1], rows[999]);
      [rows[1], rows[998]] = [rows[998], rows[1]];
    },
    remove(row) {
      rows.splice(rows.indexOf(row), 1)[0].remove();
    },
    clear() {
      body.textContent = "";
      rows = [];
    },
  };
  document.body.addEventListener("click", ({ target }) => actions[target.id || target.className](target.closest("tr")));
}
