// The search box as a combobox: the arrows choose a suggestion, Enter opens it, Escape closes them.

const searchBox = document.getElementById("global-search");
const suggestions = document.getElementById("suggestions");

function choose(option) {
  for (const each of suggestions.children) each.ariaSelected = each === option;
  if (option) searchBox.setAttribute("aria-activedescendant", option.id);
  else searchBox.removeAttribute("aria-activedescendant");
}

function showSuggestions(isWanted) {
  const isShown = isWanted && suggestions.children.length > 0;
  suggestions.classList.toggle("show", isShown);
  searchBox.ariaExpanded = isShown;
  choose(null);
}

if (searchBox) {
  suggestions.addEventListener("htmx:afterSwap", () => showSuggestions(document.activeElement === searchBox));
  // Or the box would lose the focus, and hide them, before the click lands.
  suggestions.addEventListener("mousedown", (event) => event.preventDefault());
  searchBox.addEventListener("focus", () => showSuggestions(true));
  searchBox.addEventListener("blur", () => showSuggestions(false));
  searchBox.addEventListener("input", () => choose(null));
  searchBox.addEventListener("keydown", (event) => {
    const options = [...suggestions.children];
    const at = options.findIndex((option) => option.ariaSelected === "true");
    const isShown = suggestions.classList.contains("show");
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      if (!isShown) showSuggestions(true);
      choose(event.key === "ArrowDown" ? options[(at + 1) % options.length] : options.at(Math.max(at, 0) - 1));
    } else if (event.key === "Enter" && at >= 0) options[at].click();
    else if (event.key === "Escape" && isShown) showSuggestions(false);
    else return;
    event.preventDefault();
  });
}
