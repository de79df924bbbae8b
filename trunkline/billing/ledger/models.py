"""An account's ledger: what was booked, and what was set against what."""

from decimal import Decimal

from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Customer, UnderAgreement
from trunkline.accounts.viewers import Viewer
from trunkline.billing.base_models import FINAL, AccountSubject
from trunkline.billing.charges.models import Account
from trunkline.billing.documents.models import Document
from trunkline.core.fields import AnyMoneyField
from trunkline.core.money import ZERO
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.seals import Seal


class Payment(AccountSubject):
    """Money received from a customer or paid back, or an amount written off or moved in.

    `amount` is what came in, so it is negative for a refund. A mistake is reversed. It is
    `meant_for` an invoice if the payer or staff named that one alone.
    """

    class Kind(models.TextChoices):
        RECEIVED = "received", _("Payment")
        REFUND = "refund", _("Refund")
        FROM_DEPOSIT = "from_deposit", _("Taken from the deposit")
        REVERSAL = "reversal", _("Reversal")
        BAD_DEBT = "bad_debt", _("Bad debt, written off")
        SMALL_DIFFERENCE = "difference", _("Small difference, written off")
        FORMER_INVOICE = "former_invoice", _("Invoice of the former system")
        FORMER_CREDIT = "former_credit", _("Credit of the former system")

    WRITE_OFFS = (Kind.BAD_DEBT, Kind.SMALL_DIFFERENCE)
    MOVED_IN = (Kind.FORMER_INVOICE, Kind.FORMER_CREDIT)

    url_name = "payment"
    changes_with = (*AccountSubject.changes_with, "item")
    seals = FINAL

    kind = models.CharField(max_length=15, choices=Kind)
    amount = AnyMoneyField()
    value_on = models.DateField()
    remark = models.TextField(blank=True)
    reverses = models.OneToOneField("self", models.PROTECT, null=True, related_name="reversal")
    meant_for = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-value_on", "-pk"]

    @property
    def label(self) -> Phrase:
        return Phrase.of(self.Kind(self.kind).label)

    @property
    def unused(self) -> Decimal:
        return ZERO - self.item.balance

    @property
    def is_write_off(self) -> bool:
        return self.kind in self.WRITE_OFFS

    @property
    def is_reversed(self) -> bool:
        return hasattr(self, "reversal")


class OpenItem(UnderAgreement):
    """A document or a payment as the ledger sees it: positive if the customer owes it.

    `balance` is what has not been set against anything yet. It changes only under the
    account's lock.
    """

    class Status(models.TextChoices):
        DUE = "due", _("To pay")
        OVERDUE = "overdue", _("Overdue")
        DISPUTED = "disputed", _("Disputed")
        IN_CREDIT = "in_credit", _("Credit to use")
        SETTLED = "settled", _("Settled")

    tones = {
        Status.DUE: "blue",
        Status.OVERDUE: "red",
        Status.DISPUTED: "orange",
        Status.IN_CREDIT: "purple",
        Status.SETTLED: "green",
    }
    changes_with = ("account__payer__name",)
    seals = (Seal("UPDATE", when="OLD.amount <> NEW.amount"), Seal("DELETE"))

    account = models.ForeignKey(Account, models.PROTECT, related_name="items")
    reference = models.CharField(max_length=30, unique=True)
    document = models.OneToOneField(Document, models.PROTECT, null=True, related_name="item")
    payment = models.OneToOneField(Payment, models.PROTECT, null=True, related_name="item")
    # For one that was moved in: the number under which the customer knows it.
    former_number = models.CharField(max_length=60, blank=True, default="")
    booked_on = models.DateField()
    due_on = models.DateField(null=True)
    amount = AnyMoneyField()
    balance = AnyMoneyField()
    disputed = AnyMoneyField(default=ZERO)
    reminders_sent = models.PositiveSmallIntegerField(default=0)
    reminders_by_hand = models.PositiveSmallIntegerField(default=0)
    demanded_on = models.DateField(null=True)

    class Meta:
        ordering = ["booked_on", "pk"]
        indexes = [
            models.Index(fields=["account"], condition=~Q(balance=0), name="unsettled_items")
        ]
        constraints = [
            models.CheckConstraint(
                condition=Q(balance__gte=0, balance__lte=F("amount"))
                | Q(balance__lte=0, balance__gte=F("amount")),
                name="balance_within_amount",
            )
        ]

    def __str__(self) -> str:
        return self.former_number or self.reference

    def get_absolute_url(self) -> str:
        return self.source.get_absolute_url()

    @property
    def source(self) -> Document | Payment:
        source = self.document if self.document_id else self.payment
        assert source is not None
        return source

    @property
    def customer(self) -> Customer:
        return self.account.payer

    @property
    def is_write_off(self) -> bool:
        return self.payment is not None and self.payment.is_write_off

    @property
    def undisputed(self) -> Decimal:
        return max(self.balance - self.disputed, ZERO)

    @property
    def days_late(self) -> int:
        return max((self.agreement.today - self.due_on).days, 0) if self.due_on else 0

    @property
    def reminder_stage(self) -> int:
        """How many of the schedule's days have had their reminder."""
        return self.reminders_sent - self.reminders_by_hand

    @property
    def is_chased(self) -> bool:
        return bool(self.undisputed and self.days_late)

    @property
    def status(self) -> str:
        if self.balance <= 0:
            return self.Status.IN_CREDIT if self.balance else self.Status.SETTLED
        if self.is_chased:
            return self.Status.OVERDUE
        return self.Status.DISPUTED if self.disputed else self.Status.DUE

    def get_status_display(self) -> str:
        return str(self.Status(self.status).label)

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return Q(account__payer=user.customer_id)


class Allocation(models.Model):
    """An amount of a credit that was set against a debit. A negative one undoes an earlier one.

    One made `at_issue` is printed on the debit's document.
    """

    seals = FINAL

    credit = models.ForeignKey(OpenItem, models.PROTECT, related_name="set_against")
    debit = models.ForeignKey(OpenItem, models.PROTECT, related_name="reduced_by")
    amount = AnyMoneyField()
    at_issue = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]
        constraints = [models.CheckConstraint(condition=~Q(amount=0), name="allocates_something")]

    def __str__(self) -> str:
        return f"{self.credit} → {self.debit}"
