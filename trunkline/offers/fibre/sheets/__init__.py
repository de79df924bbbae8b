"""All that this offer takes from spreadsheets, as French offices write them."""
