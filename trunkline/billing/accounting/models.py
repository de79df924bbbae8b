from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Provider, Tracked, User
from trunkline.accounts.models.base import NOTHING
from trunkline.accounts.viewers import Viewer
from trunkline.billing.base_models import FINAL, ProvidersOwn
from trunkline.billing.deposits.models import DepositMovement
from trunkline.billing.ledger.models import OpenItem
from trunkline.core import clock
from trunkline.core.fields import AnyMoneyField, ExactField


class LedgerRole(models.TextChoices):
    """What a ledger account is for. Where it has no number, the journal gives this key."""

    RECEIVABLES = "receivables", _("Receivables")
    REVENUE = "revenue", _("Revenue")
    DEFERRED_REVENUE = "deferred_revenue", _("Revenue billed in advance")
    PENALTIES = "penalties", _("Penalties")
    INTEREST = "interest", _("Late-payment interest")
    VAT_PAYABLE = "vat_payable", _("VAT payable")
    VAT_SPLIT_PAYMENT = "vat_split_payment", _("VAT paid by the customer to the state")
    STAMP_DUTY_EXPENSE = "stamp_duty_expense", _("Stamp duty, as an expense")
    STAMP_DUTY_PAYABLE = "stamp_duty_payable", _("Stamp duty payable")
    BANK = "bank", _("Bank")
    DEPOSITS_HELD = "deposits_held", _("Deposits held")
    BAD_DEBTS = "bad_debts", _("Bad debts")
    SMALL_DIFFERENCES = "small_differences", _("Small differences")


class RevenueKind(models.TextChoices):
    RECURRING = "recurring", _("Monthly fees")
    OTHER = "other", _("Other charges")
    USAGE = "usage", _("Usage")
    MANUAL = "manual", _("Manual charges and minimums")
    DISCOUNT = "discount", _("Discounts")


class LedgerAccount(Tracked):
    """The provider's own number for one role. Revenue can have one for each product and kind."""

    provider = models.ForeignKey(
        Provider, models.PROTECT, related_name="+", verbose_name=_("provider")
    )
    role = models.CharField(_("it is for"), max_length=20, choices=LedgerRole)
    sold = models.CharField(_("only this offer or product"), max_length=60, blank=True)
    kind = models.CharField(
        _("only this kind of line"), max_length=10, choices=RevenueKind, blank=True
    )
    number = models.CharField(_("account number"), max_length=40)

    class Meta:
        ordering = ["provider__name", "role", "sold", "kind"]
        verbose_name = _("ledger account")
        constraints = [
            models.UniqueConstraint(
                fields=["provider", "role", "sold", "kind"],
                name="one_number_per_role",
                violation_error_message=_("This has a number already. Change that one."),
            )
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("ledger-account", args=[self.pk])

    def clean(self) -> None:
        if self.role != LedgerRole.REVENUE and (self.sold or self.kind):
            raise ValidationError(
                {"role": _("Only revenue is told apart by product or kind of line.")}
            )

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return Q(provider__in=user.provider_ids)


class ClosedMonth(ProvidersOwn):
    """The journal is fixed up to `last_day`. What is booked later for those days comes after it."""

    seals = FINAL

    last_day = models.DateField()
    closed_at = models.DateTimeField(default=clock.now)
    closed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-last_day"]
        constraints = [models.UniqueConstraint(fields=["provider", "last_day"], name="closed_once")]

    def __str__(self) -> str:
        return f"{self.provider} {self.last_day:%Y-%m}"

    def get_absolute_url(self) -> str:
        first = self.last_day.replace(day=1)
        asked = {"provider": self.provider_id, "first_day": first, "last_day": self.last_day}
        return reverse("journal", query=asked | {"export": "xlsx"})


class JournalRow(models.Model):
    """One side of an entry: a debit or, if negative, a credit.

    It is saved when its month is closed, together with the later shares of what it deferred.
    """

    seals = FINAL

    rows_for_customers = NOTHING

    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+", db_index=False)
    item = models.ForeignKey(OpenItem, models.PROTECT, null=True, related_name="journal_rows")
    movement = models.ForeignKey(
        DepositMovement, models.PROTECT, null=True, related_name="journal_rows"
    )
    day = models.DateField()
    reference = models.CharField(max_length=30)
    customer_name = models.CharField(max_length=200)
    vat_number = models.CharField(max_length=20, blank=True)
    ledger_account = models.CharField(max_length=40)
    vat_rate = ExactField(null=True)
    amount = AnyMoneyField()
    currency = models.CharField(max_length=3)

    class Meta:
        ordering = ["day", "pk"]
        indexes = [models.Index(fields=["provider", "day"], name="journal_by_day")]

    def __str__(self) -> str:
        return f"{self.reference} {self.ledger_account}"
