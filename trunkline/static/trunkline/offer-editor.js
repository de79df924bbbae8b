// The server works everything out. This sends it what is typed, and puts its answer in place.
(() => {
  const trial = document.getElementById("trial");
  const part = document.getElementById("part-form");
  let isUnsaved = Boolean(part && "unsaved" in part.dataset);
  let openLines = [];

  const sent = (id) => JSON.parse(document.getElementById(id)?.textContent ?? "null");
  const clauseMenuOf = (name) => part.elements[`${name}__clause`];

  function tryAgain() {
    if (!trial) return;
    trial.elements.try_edited.value = isUnsaved ? "1" : "";
    trial.dispatchEvent(new Event("try"));
  }

  function showControlsOfType() {
    for (const control of document.querySelectorAll("[data-for-types]")) {
      control.hidden = !control.dataset.forTypes.split(" ").includes(part.elements.type.value);
    }
  }

  function showOutcome() {
    const hidden = sent("trial-hidden") ?? [];
    for (const field of trial.querySelectorAll("[data-field]")) field.hidden = hidden.includes(field.dataset.field);
    for (const section of trial.querySelectorAll(".form-section")) section.hidden = !section.querySelector("[data-field]:not([hidden])");
    for (const [name, formula] of Object.entries(sent("trial-formulas") ?? {})) {
      if (clauseMenuOf(name)?.value) part.elements[name].value = formula;
    }
    const edited = part?.elements.label?.value;
    for (const line of trial.querySelectorAll(".amount-line")) {
      const label = line.querySelector("span").textContent.trim();
      line.open = label === edited || openLines.includes(label);
    }
  }

  function insert(button) {
    const box = button.closest(".formula").querySelector("textarea");
    box.setRangeText(button.dataset.inserts, box.selectionStart, box.selectionEnd, "end");
    box.focus();
    box.dispatchEvent(new Event("input", { bubbles: true }));
  }

  part?.addEventListener("input", ({ target }) => {
    if (target.type === "search") return;
    isUnsaved = true;
    // A formula that is edited by hand is no longer its clause's.
    const menu = target.matches("[data-formula]") && clauseMenuOf(target.name);
    if (menu?.value) {
      menu.value = "";
      menu.dispatchEvent(new Event("change", { bubbles: true }));
    }
    showControlsOfType();
    tryAgain();
  });
  part?.addEventListener("click", ({ target }) => {
    if (target.closest("[data-inserts]")) insert(target.closest("[data-inserts]"));
  });
  part?.addEventListener("submit", (event) => {
    // A second click would add the part twice.
    if (part.ariaBusy) event.preventDefault();
    part.ariaBusy = "true";
    isUnsaved = false;
  });
  window.addEventListener("pageshow", () => part?.removeAttribute("aria-busy"));
  window.addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());

  trial?.addEventListener("input", ({ target }) => {
    if (target.id === "try-rule") trial.elements.try_picked.value = target.value;
    tryAgain();
  });
  trial?.addEventListener("htmx:beforeSwap", () => {
    openLines = [...trial.querySelectorAll(".amount-line[open] > summary > span:first-child")].map((label) => label.textContent.trim());
  });
  trial?.addEventListener("htmx:afterSwap", () => {
    showOutcome();
    if (isUnsaved) document.getElementById("saved-faults").hidden = true;
  });

  const caret = document.querySelector("[data-caret-line]");
  for (const name of caret ? ["keyup", "click"] : []) {
    part.elements.text.addEventListener(name, ({ target }) => {
      const line = target.value.slice(0, target.selectionStart).split("\n").length;
      caret.textContent = caret.dataset.caretLine.replace("#", line);
    });
  }

  showControlsOfType();
  if (trial) showOutcome();
  if (isUnsaved) tryAgain();
})();
