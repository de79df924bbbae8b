// Form parts that hold many things: rows that grow as they are filled, and long lists of boxes.

function rowsBeside(row) {
  return [...row.form.querySelectorAll(`[data-list="${row.dataset.list}"]`)];
}

function renumber(row, index) {
  const path = new RegExp(`${row.dataset.list}\\.\\d+\\.`, "g");
  for (const element of row.querySelectorAll("*")) {
    for (const name of ["name", "id", "for", "data-field", "aria-describedby"]) {
      const value = element.getAttribute(name);
      if (value) element.setAttribute(name, value.replace(path, `${row.dataset.list}.${index}.`));
    }
  }
  row.classList.toggle("further-row", index > 0);
  const title = row.querySelector("legend span");
  title.textContent = title.textContent.replace(/\d+$/, index + 1);
}

function addBlankRowAfter(row) {
  const rows = rowsBeside(row);
  if (rows.at(-1) !== row || rows.length >= row.dataset.most) return;
  const blank = row.cloneNode(true);
  blank.querySelectorAll(".invalid-feedback").forEach((message) => message.remove());
  blank.querySelectorAll("option").forEach((option) => (option.hidden = option.disabled = false));
  for (const control of blank.querySelectorAll("input, select")) {
    if (control.type === "checkbox") control.checked = false;
    else control.value = "";
    control.classList.remove("is-invalid");
  }
  renumber(blank, rows.length);
  row.after(blank);
}

function removeRow(row) {
  addBlankRowAfter(row);
  const { form } = row;
  const others = rowsBeside(row).filter((other) => other !== row);
  row.remove();
  others.forEach(renumber);
  form.dispatchEvent(new Event("input", { bubbles: true }));
}

function showBoxesThatMatch(search) {
  const words = search.value.toLowerCase().split(/\s+/);
  for (const label of search.closest("fieldset").querySelectorAll(".form-check")) {
    label.hidden = !words.every((word) => label.textContent.toLowerCase().includes(word));
  }
}

function tickAllShown(button) {
  const boxes = [...button.closest("fieldset").querySelectorAll(".form-check:not([hidden]) input")];
  const tick = boxes.some((box) => !box.checked);
  boxes.forEach((box) => (box.checked = tick));
  button.form.dispatchEvent(new Event("input", { bubbles: true }));
}

document.addEventListener("input", ({ target }) => {
  if (target.matches("[data-filters-boxes]")) showBoxesThatMatch(target);
  else if (target.closest("[data-list]")) addBlankRowAfter(target.closest("[data-list]"));
});

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-removes-row]")) removeRow(target.closest("[data-list]"));
  if (target.matches("[data-ticks-all]")) tickAllShown(target);
});
