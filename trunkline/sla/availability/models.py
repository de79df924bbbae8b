from django.db import models

from trunkline.accounts.models import UnderAgreement
from trunkline.core.fields import ExactField, StepsField
from trunkline.orders.models import Service


class ClosedYear(UnderAgreement):
    """A service's availability over a year, or over the part of one for which it was in use."""

    service = models.ForeignKey(Service, models.PROTECT, related_name="closed_years")
    first_day = models.DateField()
    last_day = models.DateField()
    closed_at = models.DateTimeField()
    percent = ExactField()
    guaranteed = ExactField()
    downtime = models.DurationField()
    steps = StepsField()

    class Meta:
        ordering = ["-first_day"]
        constraints = [
            models.UniqueConstraint(fields=["service", "first_day"], name="one_year_per_start")
        ]
