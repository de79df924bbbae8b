"""Gives lines that were issued without them the details that their services have now."""

from typing import Any

from django.db import migrations

from trunkline.orders.services.sites import site_of


def describe_lines(apps: Any, editor: Any) -> None:
    lines = apps.get_model("billing", "Line").objects
    versions = apps.get_model("orders", "ServiceVersion").objects.order_by("valid_from")
    of_service = (
        "reference",
        "agreement",
        "product_key",
        "parent__product_key",
        "circuit_id",
        "cost_centre",
    )
    names = ("agreement", "valid_from", "specification", *(f"service__{n}" for n in of_service))
    seen = set()
    for row in versions.values_list(*names).iterator():
        agreement, since, specification, reference, holder, product, whole, circuit, centre = row
        own = lines.filter(item_reference=reference, document__agreement=agreement)
        later = own.filter(last_day__gte=since) if (reference, agreement) in seen else own
        seen.add((reference, agreement))
        later.update(
            product_key=whole or product,
            site=site_of(specification),
            circuit_id=circuit,
            cost_centre=centre if holder == agreement else "",
        )
    billed = lines.filter(product_key="").values("item_reference")
    orders = apps.get_model("orders", "Order").objects.filter(reference__in=billed)
    for reference, product, centre in orders.values_list("reference", "product_key", "cost_centre"):
        lines.filter(item_reference=reference).update(product_key=product, cost_centre=centre)


class Migration(migrations.Migration):
    dependencies = [("orders", "0010_folded_words"), ("billing", "0009_details_on_lines")]
    operations = [migrations.RunPython(describe_lines, migrations.RunPython.noop)]
