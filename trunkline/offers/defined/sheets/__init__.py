"""The tariff sheet of a version, as a page and a PDF to hand to customers."""
