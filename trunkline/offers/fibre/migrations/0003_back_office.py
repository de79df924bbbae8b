"""Appointments are no longer fibre's alone. They keep their ids, which their charges name."""

from typing import Any

from django.core.management.color import no_style
from django.db import migrations


def hand_over_appointments(apps: Any, schema_editor: Any) -> None:
    connection, model = schema_editor.connection, apps.get_model("sla", "Appointment")
    columns = "id, order_id, starts_at, status"
    schema_editor.execute(
        f"INSERT INTO sla_appointment ({columns}) SELECT {columns} FROM fibre_appointment"
    )
    for statement in connection.ops.sequence_reset_sql(no_style(), [model]):
        schema_editor.execute(statement)
    connection.check_constraints(["sla_appointment"])


class Migration(migrations.Migration):
    dependencies = [
        ("fibre", "0002_called_off"),
        ("sla", "0004_back_office"),
    ]

    operations = [
        migrations.RunPython(hand_over_appointments),
        migrations.DeleteModel(name="Appointment"),
    ]
