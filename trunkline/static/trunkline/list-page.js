// A list's filters, columns and ticked rows. Its state is its address, which is kept short.

document.addEventListener("htmx:configRequest", ({ target, detail: { parameters } }) => {
  if (target.id !== "filters") return;
  for (const name of Object.keys(parameters)) if (parameters[name] === "") delete parameters[name];
  const boxes = [...target.querySelectorAll("[name=columns][type=checkbox]")];
  if (!boxes.length) return;
  if (boxes.every((box) => "usual" in box.dataset && box.checked === box.defaultChecked)) delete parameters.columns;
  else parameters.columns = boxes.filter((box) => box.checked).map((box) => box.value).join(",");
});

// On a dashboard, a period takes the place of days that were typed.
document.addEventListener("input", ({ target }) => {
  if (target.matches(".selection [name=period]")) target.form.first_day.value = target.form.last_day.value = "";
});

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-toggles]")) {
    const opens = target.ariaExpanded !== "true";
    target.ariaExpanded = opens;
    document.getElementById(target.getAttribute("aria-controls")).hidden = !opens;
  }
  if (target.matches("[data-ticks-rows]")) {
    for (const box of target.closest("table").querySelectorAll(".tick input")) box.checked = target.checked;
  }
});

// Rather than scroll sideways, a list that is too wide wraps its cells, and then its words.
function fitLists() {
  for (const table of document.querySelectorAll(".record-list")) {
    table.classList.remove("is-tight", "is-tighter");
    for (const step of ["is-tight", "is-tighter"]) {
      if (table.offsetWidth > table.parentElement.clientWidth) table.classList.add(step);
    }
  }
}
window.addEventListener("resize", fitLists);
document.addEventListener("htmx:afterSettle", fitLists);
document.fonts.ready.then(fitLists);

// A list that keeps itself up to date waits while rows are ticked.
document.addEventListener("htmx:beforeRequest", (event) => {
  const isTimed = event.target.matches("[data-refreshes]") && event.detail.requestConfig.triggeringEvent?.type !== "rows-changed";
  if (isTimed && document.querySelector("#results .tick :checked")) event.preventDefault();
});
