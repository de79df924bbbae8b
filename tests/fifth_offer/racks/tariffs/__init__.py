from pathlib import Path

from django.db import models
from django.utils.translation import gettext_lazy as _

from trunkline import sdk


class Size(models.TextChoices):
    QUARTER = "quarter", _("Quarter rack")
    FULL = "full", _("Full rack")


_GRIDS = [
    sdk.Grid(
        "racks",
        _("Racks"),
        _("Prices"),
        "§1",
        dict(Size.choices),
        (sdk.Column("set_up", _("Set-up")), sdk.Column("monthly", _("Monthly"))),
    ),
    sdk.Grid(
        "limits",
        _("Time limits"),
        _("Service levels"),
        "§2",
        {"commitment_months": _("Months of commitment"), "delivery_days": _("Days to deliver")},
        (sdk.Column.whole("value", _("Value")),),
    ),
    sdk.Grid(
        "guarantees",
        _("Guarantees"),
        _("Service levels"),
        "§3",
        {
            "late_day": _("Percent of the monthly fee for each day of late delivery"),
            "repair_hours": _("Hours to restore power, round the clock"),
            "late_repair": _("Percent of the monthly fee for a late repair"),
            "availability": _("Percent of the year with power"),
            "low_availability": _("Percent of the monthly fee for a year with less"),
        },
        (sdk.Column.figure("value", _("Value")),),
    ),
]

LAYOUT = sdk.Layout({grid.key: grid for grid in _GRIDS}, bundled=Path(__file__).parent)
