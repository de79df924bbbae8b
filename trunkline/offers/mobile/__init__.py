"""Mobile services for Italian public bodies, at the prices of 2011."""
