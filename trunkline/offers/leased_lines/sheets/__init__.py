"""All that this offer takes from spreadsheets, as Italian offices write them."""
