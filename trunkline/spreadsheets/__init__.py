"""Reading tables as offices save them (CSV, xlsx, xls and ods), and writing them."""
