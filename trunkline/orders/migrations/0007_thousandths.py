from django.db import migrations

from trunkline.infrastructure.widening import WidenAmounts


class Migration(migrations.Migration):
    dependencies = [("orders", "0006_accepted_prices_and_moments")]

    operations = [
        WidenAmounts("movedin", ["monthly_fee"]),
        WidenAmounts("order", ["one_off", "monthly", "cancellation_fee"]),
        WidenAmounts("proposal", ["one_off", "monthly"]),
        WidenAmounts("service", ["monthly"]),
    ]
