from datetime import date

from django.db import models
from django.utils.translation import gettext_lazy as _
from pydantic import TypeAdapter

from trunkline.activity.models import Subject
from trunkline.core.fields import ExactField, MoneyField, TypedJSONField
from trunkline.core.intervals import Interval
from trunkline.core.money import ZERO
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.offers.interconnect.rules.rate_calls import TrafficLine
from trunkline.orders.models import Service


class TrafficLinesField(TypedJSONField):
    adapter = TypeAdapter(list[TrafficLine])


class TrafficMonth(Subject):
    """A month's calls, summed up anew whenever records come or go.

    Seconds are kept as [T1, T2, T3], for a day under its ISO date.
    """

    class Status(models.TextChoices):
        OPEN = "open", _("Not yet reported")
        EXCHANGED = "exchanged", _("Reports exchanged")

    url_name = "traffic"
    tones = {Status.OPEN: "blue", Status.EXCHANGED: "green"}

    service = models.ForeignKey(Service, models.PROTECT, related_name="traffic_months")
    first_day = models.DateField()
    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN)
    exchanged_on = models.DateField(null=True)

    lines = TrafficLinesField(default=list)
    amount = MoneyField(default=ZERO)
    calls = models.PositiveBigIntegerField(default=0)
    without_a_number = models.PositiveBigIntegerField(default=0)
    # None for a month of which there are no records at all.
    erlangs = ExactField(null=True)
    our_days = models.JSONField(default=dict)

    # From the customer's records if there are any, and otherwise as they declared.
    their_days = models.JSONField(null=True)
    declared_days = models.JSONField(null=True)
    declared_totals = models.JSONField(null=True)
    # What the two sides' records show, call by call.
    lone_by_day = models.JSONField(default=dict)
    has_reversed_directions = models.BooleanField(default=False)

    class Meta:
        ordering = ["-first_day", "-pk"]
        constraints = [
            models.UniqueConstraint(fields=["service", "first_day"], name="one_report_per_month")
        ]

    @property
    def month(self) -> str:
        return f"{self.first_day:%Y-%m}"

    @property
    def label(self) -> Phrase:
        return Phrase("Traffic of {month}", month=self.month)

    @property
    def span(self) -> Span:
        return Span.period_of(self.first_day)

    @property
    def is_over(self) -> bool:
        return self.span.last < self.agreement.today

    @property
    def charged_hours(self) -> Interval:
        """Test calls before the launch cost nothing."""
        ends = filter(None, [self.service.ended_on, self.agreement.ends_on])
        in_service = Span(self.service.started_on, min(ends, default=date.max))
        return self.agreement.offer.region.whole_days(self.span.overlap(in_service))
