"""An LPSS, a change of its size, and the notice that ends it."""
