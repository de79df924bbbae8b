"""An offer's calculations. They read its document, and neither the database nor the clock."""
