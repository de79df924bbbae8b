import csv
from pathlib import Path

from trunkline.billing.models import TaxRule

TAX_RULES = Path(__file__).with_name("tax_rules.csv")


def install_bundled_tax_rules() -> None:
    """Once: after that the rules are the admin's."""
    if TaxRule.objects.exists():
        return
    with TAX_RULES.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            rule = TaxRule(**{name: value for name, value in row.items() if value})
            rule.full_clean()
            rule.save()
