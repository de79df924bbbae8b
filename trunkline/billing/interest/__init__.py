"""Late-payment interest and the fixed fee for recovering a debt."""
