from decimal import Decimal

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.accounts.models import Customer, UnderAgreement, User
from trunkline.billing.base_models import FINAL
from trunkline.core import clock, formatting
from trunkline.core.fields import AnyMoneyField, ExactField, PhraseField
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.orders.services.models import Service
from trunkline.usage.meters.terms import MeterKind


class MeterReading(UnderAgreement):
    """What was recorded of one meter for one day: a `value`, or some of the day's `samples`.

    A later row corrects an earlier one. A row with neither withdraws all that the day had.
    """

    seals = FINAL
    changes_with = ()

    service = models.ForeignKey(Service, models.PROTECT, related_name="readings", db_index=False)
    meter = models.CharField(max_length=60)
    day = models.DateField()
    value = ExactField(null=True)
    # The inbound and outbound rates as text, by the instant in UTC.
    samples = models.JSONField(default=dict)
    sample_count = models.PositiveSmallIntegerField(default=0)
    reason = models.TextField(blank=True)
    recorded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    recorded_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["service", "meter", "day"], name="readings_of_a_meter")]

    def __str__(self) -> str:
        return f"{self.service} {self.meter} {self.day}"

    @property
    def is_withdrawal(self) -> bool:
        return self.value is None and not self.sample_count

    @property
    def samples_counted(self) -> Phrase:
        return Phrase("Samples: {count}", count=self.sample_count)


class MeteredMonth(UnderAgreement):
    """One meter of one service in one calendar month, for the days on which one customer had it.

    It follows from the service's versions and its `MeterReading`s, but for `is_accepted`.
    """

    class Status(models.TextChoices):
        RUNNING = "running", pgettext_lazy("metered month", "Running")
        MISSING = "missing", _("Readings missing")
        INCOMPLETE = "incomplete", _("Readings incomplete")
        SETTLED = "settled", pgettext_lazy("metered month", "Settled")
        VOID = "void", pgettext_lazy("metered month", "Not in service")

    FLAGGED = (Status.MISSING, Status.INCOMPLETE)
    tones = {
        Status.RUNNING: "blue",
        Status.MISSING: "red",
        Status.INCOMPLETE: "orange",
        Status.SETTLED: "green",
    }
    changes_with = ("agreement__customer__name",)

    service = models.ForeignKey(Service, models.PROTECT, related_name="metered_months")
    meter = models.CharField(max_length=60)
    label = PhraseField()
    kind = models.CharField(max_length=10, choices=[(each.value, each.value) for each in MeterKind])
    unit = models.TextField()
    month = models.DateField()
    first_day = models.DateField()
    last_day = models.DateField()
    status = models.CharField(max_length=10, choices=Status, default=Status.RUNNING, db_index=True)
    quantity = ExactField(null=True)
    sample_count = models.PositiveIntegerField(default=0)
    amount = AnyMoneyField(null=True)
    # Staff expect no more readings, so it is not flagged.
    is_accepted = models.BooleanField(default=False)

    class Meta:
        ordering = ["-month", "-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["service", "meter", "month", "agreement"], name="one_month_per_meter"
            )
        ]

    def __str__(self) -> str:
        return f"{self.service} · {self.label} · {formatting.month(self.month)}"

    def get_absolute_url(self) -> str:
        return reverse("metered-month", args=[self.pk])

    @property
    def customer(self) -> Customer:
        return self.agreement.customer

    @property
    def days(self) -> Span:
        return Span(self.first_day, self.last_day)

    @property
    def period(self) -> str:
        return formatting.span(self.first_day, self.last_day)

    @property
    def takes_samples(self) -> bool:
        return self.kind == MeterKind.SAMPLES

    @property
    def measured(self) -> Phrase | None:
        if self.sample_count:
            return Phrase("Samples: {count}", count=self.sample_count)
        return None if self.quantity is None else with_unit(self.quantity, self.unit)

    @property
    def source_prefix(self) -> str:
        """Of its charges."""
        return f"meter:{self.pk}:"


def with_unit(value: Decimal, unit: str) -> Phrase:
    return Phrase("{value} {unit}", value=value, unit=unit)


def titled(label: object, unit: str) -> str:
    """A meter that counts things may have no unit."""
    return f"{label} ({unit})" if unit else str(label)
