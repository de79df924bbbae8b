from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.billing.base_models import ProvidersOwn
from trunkline.billing.deposits.models import Deposit, DepositMovement
from trunkline.billing.ledger.models import Payment
from trunkline.core import clock
from trunkline.core.fields import AnyMoneyField


class BankEntry(ProvidersOwn):
    """Money that a statement shows coming in. `left` has not been booked to anything."""

    class Status(models.TextChoices):
        UNMATCHED = "unmatched", _("To match")
        MATCHED = "matched", _("Matched")
        SET_ASIDE = "set_aside", _("Not for these books")

    changes_with = ("payments",)
    tones = {Status.UNMATCHED: "orange", Status.MATCHED: "green"}

    status = models.CharField(max_length=10, choices=Status, default=Status.UNMATCHED)
    value_on = models.DateField()
    amount = AnyMoneyField()
    currency = models.CharField(max_length=3)
    payer_name = models.TextField(blank=True)
    text = models.TextField(blank=True)
    bank_reference = models.TextField(blank=True)
    payer_iban = models.CharField(max_length=34, blank=True, default="")
    end_to_end = models.TextField(blank=True, default="")
    booked_on = models.DateField(null=True)
    batch_amount = AnyMoneyField(null=True)
    source = models.CharField(max_length=10, blank=True, default="")
    filename = models.CharField(max_length=255)
    imported_at = models.DateTimeField(default=clock.now)
    left = AnyMoneyField()
    payments = models.ManyToManyField(Payment, related_name="bank_entries")
    deposit = models.ForeignKey(Deposit, models.PROTECT, null=True, related_name="+")
    deposit_movements = models.ManyToManyField(DepositMovement, related_name="bank_entries")
    remark = models.TextField(blank=True)
    handled_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-value_on", "-pk"]
        indexes = [models.Index(fields=["provider", "value_on"], name="bank_entries_by_day")]

    def __str__(self) -> str:
        return f"{self.value_on} {self.amount} {self.currency}"

    def get_absolute_url(self) -> str:
        return reverse("bank-entry", args=[self.pk])

    @property
    def wording(self) -> str:
        """All that the payer wrote. No number runs on from one part into the other."""
        return f"{self.text} and {self.end_to_end}"

    def book_as(self, booking: Payment | DepositMovement) -> None:
        """Note that this much of it is in the books. The caller holds the entry's lock."""
        if isinstance(booking, Payment):
            self.payments.add(booking)
        else:
            self.deposit_movements.add(booking)
            self.deposit = booking.deposit
        self.left -= booking.amount
        self.status = self.Status.UNMATCHED if self.left else self.Status.MATCHED
        self.save(update_fields=["left", "status", "deposit", "handled_by"])


class BankLayout(ProvidersOwn):
    """What staff said that each column holds, in the spreadsheets that have one header."""

    signature = models.CharField(max_length=64)
    roles = models.JSONField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["provider", "signature"], name="one_layout_per_header")
        ]

    def __str__(self) -> str:
        return ",".join(self.roles)
