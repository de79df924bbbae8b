// Behaviour that every page shares. Everything else is a link, a form or an htmx attribute.

const dialog = document.getElementById("dialog");

document.addEventListener("keydown", (event) => {
  if (event.key === "/" && !event.target.matches("input, textarea, select")) {
    event.preventDefault();
    document.getElementById("global-search")?.focus();
  }
});

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-closes-dialog]")) dialog.close();
});

document.addEventListener("input", (event) => {
  event.target.classList.remove("is-invalid");
  event.target.parentElement.querySelector(".invalid-feedback")?.remove();
});

// A double click sends a form once. A download leaves the page standing, so the guard runs out.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  if (event.timeStamp - form.sentAt < 2000) event.preventDefault();
  else form.sentAt = event.timeStamp;
});

// A reload then asks for the page, instead of sending the form that made the token again.
if (document.getElementById("new-token")) history.replaceState(null, "", location.href);

function showFieldsThatApply() {
  for (const input of document.querySelectorAll("[data-shown-by]")) {
    const chosen = new FormData(input.form).getAll(input.dataset.shownBy);
    input.disabled = !input.dataset.shownFor.split(" ").some((value) => chosen.includes(value));
    input.closest(".field").hidden = input.disabled;
  }
}
document.addEventListener("change", showFieldsThatApply);
showFieldsThatApply();

document.addEventListener("change", ({ target }) => {
  if (!target.matches("[data-reloads-form]")) return;
  const typed = [...new FormData(target.form)].filter(([name, value]) => value && name !== "csrfmiddlewaretoken");
  location.search = new URLSearchParams(typed);
});

// A control that would leave typed figures behind gives way to one that saves them.
function offerToSave(form, isChanged) {
  for (const each of document.querySelectorAll(`[data-while-unchanged="${form.id}"]`)) each.hidden = isChanged;
  for (const each of document.querySelectorAll(`[data-once-changed="${form.id}"]`)) each.hidden = !isChanged;
}
for (const control of document.querySelectorAll("[data-once-changed]")) {
  const form = document.getElementById(control.dataset.onceChanged);
  const isChanged = () => "unsaved" in form.dataset || [...form.querySelectorAll("input")].some((input) => input.value !== input.defaultValue);
  form.addEventListener("input", () => offerToSave(form, isChanged()));
  window.addEventListener("pageshow", () => offerToSave(form, isChanged()));
}

document.addEventListener("htmx:afterSwap", (event) => {
  document.getElementById("request-failed").hidden = true;
  showFieldsThatApply();
  if (event.detail.target === dialog && !dialog.open) dialog.showModal();
  event.target.querySelector(".is-invalid")?.focus();
});

for (const failure of ["htmx:responseError", "htmx:sendError"]) {
  document.addEventListener(failure, () => {
    const notice = document.getElementById("request-failed");
    if (dialog.open) dialog.querySelector(".card-body").prepend(Object.assign(notice.cloneNode(true), { hidden: false, id: "" }));
    else notice.hidden = false;
  });
}

// A link to a folded section opens it.
document.getElementById(location.hash.slice(1))?.closest("details")?.setAttribute("open", "");
