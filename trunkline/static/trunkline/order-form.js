// The server sends a guide with each price. Applying it here, instead of replacing the fields,
// means that nothing typed in the meantime is lost.

function refill(menu, entries) {
  const { value: chosen, selectedIndex, length } = menu;
  if (String([...menu.options].map((option) => option.value)) === String(entries.map(([value]) => value))) return;
  menu.replaceChildren(...entries.map(([value, text]) => new Option(text, value, false, value === chosen)));
  if (!chosen || menu.value === chosen) return;
  // With as many entries as before, the chosen one was only renamed.
  if (entries.length === length) menu.selectedIndex = selectedIndex;
  menu.form.dispatchEvent(new Event("input", { bubbles: true }));
}

// A guide can arrive just after the row that it was for has been removed.
function isInBlankRow(menu) {
  const row = menu.closest("[data-list]");
  return row && ![...row.querySelectorAll("input:not([type=checkbox]), select")].some((control) => control.value);
}

function applyGuide() {
  const form = document.getElementById("order-form");
  const { hidden, allowed, suggested, menus } = JSON.parse(document.getElementById("guide").textContent);
  for (const [name, entries] of Object.entries(menus)) {
    const menu = form.elements[name];
    if (menu) refill(menu, entries);
  }
  for (const field of form.querySelectorAll("[data-field]")) {
    field.hidden = hidden.includes(field.dataset.field);
  }
  for (const section of form.querySelectorAll(".form-section")) {
    section.hidden = !section.querySelector("[data-field]:not([hidden])");
  }
  for (const [name, values] of Object.entries(allowed)) {
    const menu = form.elements[name];
    if (!menu || isInBlankRow(menu)) continue;
    for (const option of menu.options) option.hidden = option.disabled = !values.includes(option.value);
    if (!values.includes(menu.value)) menu.value = values[0];
  }
  for (const [name, value] of Object.entries(suggested)) {
    const input = form.elements[name];
    const isUntouched = input.value === "" || input.value === input.dataset.suggested;
    if (isUntouched && input !== document.activeElement) input.value = input.dataset.suggested = value;
  }
}

// A new price replaces the old one whole, so what was open or had the focus in it is carried over.
const partsOfPrice = () => [...document.querySelectorAll("#live-price :is(summary, a)")];
let before = [];

document.addEventListener("htmx:beforeSwap", () => {
  before = partsOfPrice().map((part) => ({ isOpen: part.parentElement.open, hasFocus: part === document.activeElement }));
});

document.addEventListener("htmx:afterSwap", ({ target }) => {
  if (target.id !== "live-price") return;
  const parts = partsOfPrice();
  if (parts.length === before.length) {
    parts.forEach((part, at) => part.matches("summary") && (part.parentElement.open = before[at].isOpen));
  }
  const focused = before.findIndex(({ hasFocus }) => hasFocus);
  if (focused >= 0) (parts[focused] ?? parts.at(-1) ?? document.querySelector("#order-form [name=intent]")).focus();
});

// After Back, the browser puts back what was typed, beside the price of the empty form.
window.addEventListener("pageshow", ({ persisted }) => {
  if (!persisted && performance.getEntriesByType("navigation")[0]?.type === "navigate") return;
  setTimeout(() => document.getElementById("order-form").dispatchEvent(new Event("input", { bubbles: true })));
});

function fillIn(answers) {
  const form = document.getElementById("order-form");
  for (const [name, value] of Object.entries(answers)) {
    const control = form.elements[name];
    // A long menu lists only the entries near what was typed.
    if (control.options && ![...control.options].some((option) => option.value === value)) control.add(new Option(value, value));
    control.value = value;
  }
  form.dispatchEvent(new Event("input", { bubbles: true }));
}

document.addEventListener("click", ({ target }) => {
  if (target.dataset.fills) fillIn(JSON.parse(target.dataset.fills));
});

// A menu of the customer's saved sites goes above each address, and shows and hides with it.
function offerSavedSites() {
  const template = document.getElementById("saved-site-menu");
  if (!template) return;
  const { menus } = JSON.parse(document.getElementById("saved-sites").textContent);
  for (const [street, sites] of Object.entries(menus)) {
    const field = template.content.firstElementChild.cloneNode(true);
    field.dataset.field = street;
    field.addEventListener("change", ({ target }) => target.value && fillIn(sites[target.value]));
    document.querySelector(`[data-field="${street}"]`).parentElement.prepend(field);
  }
  template.remove();
}

function prepareForm() {
  offerSavedSites();
  applyGuide();
}

document.addEventListener("htmx:afterSwap", prepareForm);
prepareForm();
