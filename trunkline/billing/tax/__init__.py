"""VAT, stamp duty and the wording that the law asks for."""
