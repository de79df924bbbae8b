"""The dépôt de garantie, and what follows if it or an invoice is unpaid (article 9.3)."""
