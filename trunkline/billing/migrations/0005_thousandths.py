from django.db import migrations

from trunkline.infrastructure.widening import WidenAmounts


class Migration(migrations.Migration):
    dependencies = [("billing", "0004_former_invoices")]

    operations = [
        WidenAmounts("adjustment", ["amount"]),
        WidenAmounts("allocation", ["amount"]),
        WidenAmounts("bankentry", ["amount", "left"]),
        WidenAmounts("charge", ["amount"]),
        WidenAmounts("deposit", ["required", "held"]),
        WidenAmounts("depositmovement", ["amount"]),
        WidenAmounts("difference", ["recorded", "recomputed"]),
        WidenAmounts("dispute", ["amount", "withheld"]),
        WidenAmounts("document", ["net", "vat", "total", "stamp_duty", "payable", "set_off"]),
        WidenAmounts("fee", ["monthly"]),
        WidenAmounts("historicaltaxrule", ["stamp_threshold", "stamp_duty"]),
        WidenAmounts("line", ["amount"]),
        WidenAmounts("openitem", ["amount", "balance", "disputed"]),
        WidenAmounts("payment", ["amount"]),
        WidenAmounts("taxrule", ["stamp_threshold", "stamp_duty"]),
    ]
