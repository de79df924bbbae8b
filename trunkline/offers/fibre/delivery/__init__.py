"""Due dates, visits to the site, and what can hold a delivery up."""
