from django.db import models
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.activity.models import Subject
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.changes.watching import Mention
from trunkline.offers.leased_lines.circuits import Circuit
from trunkline.orders.models import Order
from trunkline.orders.ordering.models import STANDING


class Study(Subject):
    """A feasibility study (Allegato B §1.1, §7.3-7.4). It is good for `count` orders."""

    class Kind(models.TextChoices):
        CIRCUITS = "circuits", _("Circuits above 2 Mbit/s, or many of 2 Mbit/s")
        PROTECTION = "protection", _("A protection")
        NETWORK = "network", _("A high-speed or unified RPV-D, or a change to one")

    class Status(models.TextChoices):
        REQUESTED = "requested", _("Requested")
        FEASIBLE = "feasible", _("Feasible")
        NOT_FEASIBLE = "not_feasible", _("Not feasible")
        EXPIRED = "expired", _("Expired")
        WITHDRAWN = "withdrawn", pgettext_lazy("study", "Withdrawn")

    url_name = "study"
    changes_with = (
        *Subject.changes_with,
        Mention("orders.Order", "facts ->> 'study'", ("status", "facts")),
    )
    tones = {Status.REQUESTED: "blue", Status.FEASIBLE: "green", Status.NOT_FEASIBLE: "red"}

    kind = models.CharField(max_length=12, choices=Kind)
    status = models.CharField(max_length=12, choices=Status, default=Status.REQUESTED)
    speed = models.CharField(max_length=12, blank=True)
    count = models.PositiveSmallIntegerField(default=1)
    description = models.TextField()
    requested_on = models.DateField()
    due_on = models.DateField()
    findings = models.TextField(blank=True)
    delivery_days = models.PositiveSmallIntegerField(null=True)
    valid_until = models.DateField(null=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name_plural = "studies"

    @property
    def label(self) -> Phrase:
        if self.speed:
            return Phrase(
                "{count} × {circuit}", count=self.count, circuit=Circuit(self.speed).label
            )
        return Phrase.of(self.Kind(self.kind).label)

    @property
    def orders(self) -> QuerySet[Order]:
        """Those that use it up."""
        placed = Order.objects.filter(agreement=self.agreement_id, facts__study=self.reference)
        return placed.filter(status__in=STANDING)
