from django.db import migrations

from trunkline.infrastructure.widening import WidenAmounts


class Migration(migrations.Migration):
    dependencies = [("sla", "0001_initial")]

    operations = [
        WidenAmounts("penalty", ["amount", "monthly_fee", "credited"]),
    ]
