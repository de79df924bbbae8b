from babel.numbers import is_currency
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.identifiers import country_choices
from trunkline.accounts.models import Agreement, Tracked
from trunkline.accounts.models.base import NOTHING
from trunkline.accounts.viewers import Viewer
from trunkline.billing.base_models import FINAL
from trunkline.billing.documents.models import Document
from trunkline.billing.ledger.models import OpenItem
from trunkline.core import clock
from trunkline.core.fields import AnyMoneyField, ExactField
from trunkline.core.money import ZERO, rounded


class InterestRate(Tracked):
    """What paying late costs in a country or under an agreement, until the next rate."""

    country = models.CharField(
        _("country"),
        max_length=2,
        choices=country_choices,
        blank=True,
        help_text=_("The seller's. It holds for companies and public bodies, not for people."),
    )
    agreement = models.ForeignKey(
        Agreement,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("or else one agreement"),
        help_text=_("Its rate comes before the country's."),
    )
    valid_from = models.DateField(_("in force from"))
    rate = ExactField(
        _("interest (% a year)"), validators=[MinValueValidator(0), MaxValueValidator(100)]
    )
    recovery_fee = AnyMoneyField(
        _("recovery fee"),
        default=0,
        validators=[MinValueValidator(0)],
        help_text=_("Once for each late invoice: at least 40 EUR in the EU. 0 for none."),
    )
    currency = models.CharField(
        _("currency of the fee"),
        max_length=3,
        default="EUR",
        help_text=_("Nothing is converted, so an invoice in another currency gets no fee."),
    )

    class Meta:
        ordering = ["country", "agreement_id", "-valid_from"]
        verbose_name = _("interest rate")
        constraints = [
            models.UniqueConstraint(
                fields=["country", "valid_from"],
                condition=Q(agreement=None),
                name="one_interest_rate_per_day",
            ),
            models.UniqueConstraint(
                fields=["agreement", "valid_from"], name="one_agreed_rate_per_day"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.holder} {self.valid_from}"

    def get_absolute_url(self) -> str:
        return reverse("interest-rate", args=[self.pk])

    def clean(self) -> None:
        if bool(self.country) == bool(self.agreement_id):
            raise ValidationError({"country": _("Choose a country or an agreement, not both.")})
        self.currency = self.agreement.offer.currency if self.agreement else self.currency.upper()
        if not is_currency(self.currency):
            raise ValidationError({"currency": _("Give a currency's three letters, as in EUR.")})
        if self.recovery_fee and rounded(self.recovery_fee, self.currency) != self.recovery_fee:
            raise ValidationError(
                {"recovery_fee": _("This has too many decimals for its currency.")}
            )

    @property
    def holder(self) -> str:
        return str(self.agreement or self.get_country_display())

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return Q(agreement=None) | Q(agreement__provider__in=user.provider_ids)


class InterestDecision(models.Model):
    """What staff charged or waived of the interest on one invoice, or of its recovery fee.

    A negative amount takes an earlier one back. One that `is_final` was taken when the invoice
    had nothing left to pay.
    """

    class Part(models.TextChoices):
        INTEREST = "interest", _("Late-payment interest")
        FEE = "fee", _("Recovery fee")

    seals = FINAL
    rows_for_customers = NOTHING

    item = models.ForeignKey(OpenItem, models.PROTECT, related_name="interest_decisions")
    part = models.CharField(max_length=10, choices=Part)
    charged = AnyMoneyField(default=ZERO)
    waived = AnyMoneyField(default=ZERO)
    statement = models.ForeignKey(
        Document, models.PROTECT, null=True, related_name="interest_decisions"
    )
    withdraws = models.OneToOneField("self", models.PROTECT, null=True, related_name="withdrawal")
    is_final = models.BooleanField(default=False)
    decided_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.item} {self.part}"
