from django.db import models
from django.urls import reverse
from django.utils.translation import pgettext_lazy

from trunkline.activity.models import Subject
from trunkline.core import formatting
from trunkline.core.fields import MoneyField, PriceLinesField
from trunkline.core.money import ZERO
from trunkline.core.periods import Span
from trunkline.offers.mobile.choices import DataPlan
from trunkline.offers.mobile.product_keys import PERIOD_MONTHS
from trunkline.orders.models import Service


class FleetPeriod(Subject):
    """Two months of one administration's SIMs. It is worked out afresh at each change."""

    class Status(models.TextChoices):
        OPEN = "open", pgettext_lazy("billing period", "Open")
        CLOSED = "closed", pgettext_lazy("billing period", "Closed")

    url_name = "fleet"
    for_staff_only = ("batches", "had_unplaced_numbers", "waiting_records", "waiting")
    tones = {Status.OPEN: "blue"}

    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN)
    first_day = models.DateField()
    # The last edit of any destination before its close. Later ones place only unplaced numbers.
    last_destination_edit = models.PositiveBigIntegerField(null=True)
    had_unplaced_numbers = models.BooleanField(default=False)
    concession_tax = MoneyField(default=ZERO)
    sims = models.PositiveIntegerField(default=0)
    total = MoneyField(default=ZERO)
    lines = PriceLinesField(default=list)
    batches = models.JSONField(default=list)
    # For staff alone, since they may be of personal use.
    waiting_records = models.PositiveBigIntegerField(default=0)
    waiting = models.JSONField(default=list)

    class Meta:
        ordering = ["-first_day", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["agreement", "first_day"], name="one_fleet_period")
        ]

    @property
    def span(self) -> Span:
        return Span.period_of(self.first_day, PERIOD_MONTHS)

    @property
    def label(self) -> str:
        return formatting.span(self.span.first, self.span.last)


class SimBill(models.Model):
    """What the administration owes for one SIM in one period. It holds nothing of personal use."""

    period = models.ForeignKey(FleetPeriod, models.CASCADE, related_name="bills")
    service = models.ForeignKey(Service, models.PROTECT, related_name="sim_bills")
    number = models.CharField(max_length=20)
    holder = models.CharField(max_length=200)
    cost_centre = models.CharField(max_length=40)
    traffic = MoneyField()
    services = MoneyField()
    handset = MoneyField()
    sim_fee = MoneyField()
    total = MoneyField()
    data_kb = models.PositiveBigIntegerField()
    # Of the allowance, in the fuller month. None on metered data.
    data_percent = models.PositiveBigIntegerField(null=True)
    is_idle = models.BooleanField()
    cheaper_plan = models.CharField(max_length=10, choices=DataPlan, blank=True)
    saving = MoneyField()
    working = models.JSONField()

    class Meta:
        ordering = ["cost_centre", "holder", "pk"]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("sim-bill", args=[self.period.reference, self.service.reference])

    @property
    def currency(self) -> str:
        return self.period.currency
