from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from trunkline.activity.models import Subject
from trunkline.billing.base_models import FINAL
from trunkline.billing.ledger.models import Payment
from trunkline.core.fields import AnyMoneyField, StepsField
from trunkline.core.money import ZERO
from trunkline.core.phrases import Phrase


class Deposit(Subject):
    """Money that the provider holds as security. It is no sale, so it is on no invoice."""

    class Status(models.TextChoices):
        DUE = "due", _("Awaiting payment")
        HELD = "held", _("Held")
        IN_EXCESS = "in_excess", _("Refund due")
        RETURNED = "returned", _("Returned")

    url_name = "deposit"
    changes_with = (*Subject.changes_with, "movements")
    tones = {Status.DUE: "orange", Status.HELD: "green", Status.IN_EXCESS: "blue"}

    status = models.CharField(max_length=10, choices=Status, default=Status.DUE)
    required = AnyMoneyField()
    steps = StepsField()
    held = AnyMoneyField(default=ZERO)
    due_on = models.DateField(null=True)
    asked_on = models.DateField()
    next_review_on = models.DateField(null=True)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["agreement"], condition=~Q(status="returned"), name="one_live_deposit"
            )
        ]

    @property
    def label(self) -> Phrase:
        return Phrase("Deposit under {contract}", contract=self.agreement.reference)

    @property
    def difference(self) -> Decimal:
        """What is to be paid or refunded."""
        return abs(self.required - self.held)


class DepositMovement(models.Model):
    """Money paid into a deposit or, if negative, taken out of it.

    One that is `drawn_as` a payment settled an invoice.
    """

    seals = FINAL

    deposit = models.ForeignKey(Deposit, models.PROTECT, related_name="movements")
    amount = AnyMoneyField()
    moved_on = models.DateField()
    # Held by a former system already, so no money moved here.
    is_moved_in = models.BooleanField(default=False)
    drawn_as = models.OneToOneField(Payment, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["moved_on", "pk"]

    def __str__(self) -> str:
        return f"{self.deposit} {self.amount}"
