from typing import Any

from django.db import migrations


def describe_lines(apps: Any, editor: Any) -> None:
    lines = apps.get_model("billing", "Line").objects.filter(
        document__agreement__offer_key="mobile"
    )
    for pk, heading in list(lines.values_list("pk", "heading")):
        if heading.text == "Cost centre {name}":
            lines.filter(pk=pk).update(
                product_key="mobile.sims", cost_centre=heading.values["name"][1]
            )


class Migration(migrations.Migration):
    dependencies = [
        ("mobile", "0002_notices_and_closed_periods"),
        ("billing", "0009_details_on_lines"),
    ]
    operations = [migrations.RunPython(describe_lines, migrations.RunPython.noop)]
