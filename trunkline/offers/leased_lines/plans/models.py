from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.accounts.models import Agreement
from trunkline.activity.models import Subject
from trunkline.catalog.models import PriceList
from trunkline.core.fields import MoneyField, StepsField
from trunkline.core.phrases import Phrase
from trunkline.core.remembering import remembered
from trunkline.offers.leased_lines.circuits import Speed
from trunkline.orders.models import Order


class AnnualPlan(Subject):
    """A Piano Annuale (§1.3): how many circuits of each speed a customer will need, and where."""

    class Status(models.TextChoices):
        FILED = "filed", pgettext_lazy("plan", "Filed")
        ANSWERED = "answered", _("Answered")
        SETTLED = "settled", pgettext_lazy("plan", "Settled")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    url_name = "plan"
    changes_with = (*Subject.changes_with, "commitments", "places", "places__order__status")
    tones = {Status.FILED: "blue", Status.ANSWERED: "green"}

    status = models.CharField(max_length=10, choices=Status, default=Status.FILED)
    year = models.PositiveSmallIntegerField()
    rows = models.JSONField()
    price_list = models.ForeignKey(PriceList, models.PROTECT, related_name="+")
    filed_on = models.DateField()
    answer_due_on = models.DateField()
    concerns = models.TextField(blank=True)
    fee = MoneyField(null=True)
    steps = StepsField(default=list)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["agreement", "year"],
                condition=~Q(status="withdrawn"),
                name="one_plan_per_year",
            )
        ]

    @classmethod
    @remembered
    def of(cls, agreement: Agreement, year: int) -> "AnnualPlan | None":
        return (
            cls.objects.filter(agreement=agreement, year=year)
            .exclude(status=cls.Status.WITHDRAWN)
            .first()
        )

    @property
    def label(self) -> Phrase:
        return Phrase("Piano Annuale {year}", year=str(self.year))

    @property
    def circuits(self) -> int:
        return sum(row["count"] for row in self.rows)

    @property
    def speeds(self) -> list[Speed]:
        planned = {row["speed"] for row in self.rows}
        return [speed for speed in Speed if speed in planned]

    @property
    def has_begun(self) -> bool:
        return self.year <= self.agreement.today.year


class Commitment(models.Model):
    """A Piano di Consolidamento Trimestrale (PCT): the orders promised for one quarter."""

    plan = models.ForeignKey(AnnualPlan, models.CASCADE, related_name="commitments")
    quarter = models.PositiveSmallIntegerField()
    rows = models.JSONField()
    filed_on = models.DateField()
    drafted_on = models.DateField(null=True)

    class Meta:
        ordering = ["quarter"]
        constraints = [
            models.UniqueConstraint(fields=["plan", "quarter"], name="one_commitment_per_quarter")
        ]

    def __str__(self) -> str:
        return f"PCT {self.quarter}/{self.plan.year}"

    @property
    def circuits(self) -> int:
        return sum(row["count"] for row in self.rows)


class PlannedPlace(models.Model):
    """An order that counts towards a plan, in the order of arrival."""

    plan = models.ForeignKey(AnnualPlan, models.PROTECT, related_name="places")
    order = models.OneToOneField(Order, models.PROTECT, related_name="+")
    speed = models.CharField(max_length=12)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.order)
