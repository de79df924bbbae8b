import re

from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import ProviderRecord
from trunkline.activity.models import Subject
from trunkline.core import formatting
from trunkline.core.fields import ExactField, MoneyField, PriceLinesField, StepsField
from trunkline.core.money import ZERO
from trunkline.core.periods import Span
from trunkline.offers.mobile.choices import DataPlan, Zone
from trunkline.offers.mobile.keys import PERIOD_MONTHS
from trunkline.orders.models import Service


class Destination(ProviderRecord):
    """Where the numbers that begin in some way lead. It overrides the numbering plan."""

    code = models.CharField(
        _("numbers beginning"),
        max_length=20,
        validators=[RegexValidator(r"^\+?[0-9]+\Z", _("Use digits only."))],
        help_text=_("As dialled in Italy: 800, 41919 or +88299."),
    )
    zone = models.CharField(_("lead to"), max_length=10, choices=Zone)
    name = models.CharField(_("note"), max_length=100, blank=True)

    class Meta:
        ordering = ["code"]
        verbose_name = _("destination")
        constraints = [
            models.UniqueConstraint(fields=["provider", "code"], name="one_destination_per_prefix")
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("destination", args=[self.pk])

    @property
    def prefix(self) -> str:
        """With its country code, as records hold numbers."""
        dialled = re.sub(r"^\+", "00", self.code)
        return dialled[2:] if dialled.startswith("00") else f"39{dialled}"


class FleetPeriod(Subject):
    """Two months of one administration's SIMs. It is worked out afresh at each change."""

    class Status(models.TextChoices):
        OPEN = "open", _("Open")
        CLOSED = "closed", _("Closed")

    url_name = "fleet"
    tones = {Status.OPEN: "blue"}

    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN)
    first_day = models.DateField()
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


class BundleUse(models.Model):
    service = models.OneToOneField(Service, models.PROTECT, related_name="bundle_use")
    size = ExactField()
    remaining = ExactField()
    notified_on = models.DateField(null=True)
    overflow = MoneyField()
    steps = StepsField()

    def __str__(self) -> str:
        return str(self.service)
