"""An order from its draft to its acceptance, cancellation or rejection."""
