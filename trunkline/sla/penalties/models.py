from django.db import models
from django.utils.translation import gettext_lazy as _

from trunkline.activity.models import Subject
from trunkline.billing.models import Document
from trunkline.catalog.models import PriceList
from trunkline.core.fields import AnyMoneyField, PhraseField, StepsField
from trunkline.core.money import ZERO
from trunkline.orders.models import Order, Service
from trunkline.sla.tickets.models import Ticket


class Penalty(Subject):
    """What the provider owes for one missed service level. `credited` is what it has issued."""

    class Kind(models.TextChoices):
        DELIVERY = "delivery", _("Late delivery")
        REPAIR = "repair", _("Late repair")
        AVAILABILITY = "availability", _("Availability")

    class Status(models.TextChoices):
        ACCRUING = "accruing", _("Accruing")
        CLAIMABLE = "claimable", _("Claimable")
        CLAIMED = "claimed", _("Claimed")
        APPROVED = "approved", _("Approved")
        SET_OFF = "set_off", _("Set off")
        REJECTED = "rejected", _("Rejected")
        LAPSED = "lapsed", _("Lapsed")
        VOID = "void", _("No longer due")

    url_name = "penalty"
    changes_with = (*Subject.changes_with, "statements")
    tones = {
        Status.ACCRUING: "red",
        Status.CLAIMABLE: "orange",
        Status.CLAIMED: "blue",
        Status.APPROVED: "green",
        Status.SET_OFF: "green",
    }

    kind = models.CharField(max_length=15, choices=Kind)
    source = models.CharField(max_length=80, unique=True)
    status = models.CharField(max_length=10, choices=Status)
    label = PhraseField()
    order = models.ForeignKey(Order, models.PROTECT, null=True, related_name="penalties")
    service = models.ForeignKey(Service, models.PROTECT, null=True, related_name="penalties")
    ticket = models.ForeignKey(Ticket, models.PROTECT, null=True, related_name="penalties")
    arose_on = models.DateField()
    amount = AnyMoneyField()
    steps = StepsField()
    monthly_fee = AnyMoneyField()
    price_list = models.ForeignKey(PriceList, models.PROTECT, related_name="+")
    claim_until = models.DateField(null=True)
    credited = AnyMoneyField(default=ZERO)
    statements = models.ManyToManyField(Document, related_name="penalties")

    class Meta:
        ordering = ["-pk"]
        verbose_name_plural = "penalties"

    @property
    def locked_after(self) -> Service | None:
        return self.service

    @property
    def is_accruing(self) -> bool:
        return self.status == self.Status.ACCRUING

    @property
    def has_credit_left(self) -> bool:
        return self.statements.filter(item__balance__lt=0).exists()

    @property
    def is_in_time(self) -> bool:
        return self.claim_until is None or self.agreement.today <= self.claim_until
