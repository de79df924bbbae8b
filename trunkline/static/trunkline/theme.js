// Loaded before the page is drawn, so that a dark system never flashes white.
document.documentElement.dataset.bsTheme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
