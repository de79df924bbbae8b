from collections.abc import Callable
from datetime import date
from typing import Any, Self
from zoneinfo import ZoneInfo

from django.contrib.auth.base_user import AbstractBaseUser
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models, transaction
from django.db.models import Q
from django.urls import reverse
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models.base import EVERYTHING, Scoped, Tracked
from trunkline.accounts.models.parties import Customer, Provider
from trunkline.accounts.offers import OFFERS, FeeTiming, Offer, offer_choices
from trunkline.accounts.receipts import time_of_receipt
from trunkline.accounts.roles import Permission
from trunkline.accounts.viewers import Viewer
from trunkline.core.calendars import start_of
from trunkline.core.languages import language_choices
from trunkline.core.periods import DAY
from trunkline.core.schemas import YEARS

# Higher packages that act when an agreement's end is changed, or refuse it. Each is given the
# agreement and its former last day.
LAST_DAY_WATCHERS: list[Callable[["Agreement", date | None], None]] = []


class VatTreatment(models.TextChoices):
    STANDARD = "standard", _("Standard")
    REVERSE_CHARGE = "reverse_charge", _("Reverse charge")
    SPLIT_PAYMENT = "split_payment", _("Split payment")
    NO_VAT = "no_vat", _("No VAT")


class RepricingRight(models.TextChoices):
    """When the provider may change the price of a service that is running."""

    NEVER = "never", _("Never")
    AFTER_TERM = "after_term", _("Once its term is over")
    ANY_TIME = "any_time", _("At any time")


def _code_of(length: int) -> RegexValidator:
    message = format_lazy(_("Give {length} capital letters or digits."), length=length)
    return RegexValidator(rf"^[A-Z0-9]{{{length}}}\Z", message)


class Agreement(Tracked):
    """The contract under which one customer buys one offer from one provider."""

    reference = models.CharField(_("contract number"), max_length=40, unique=True)
    provider = models.ForeignKey(
        Provider, models.PROTECT, related_name="agreements", verbose_name=_("provider")
    )
    customer = models.ForeignKey(
        Customer, models.PROTECT, related_name="agreements", verbose_name=_("customer")
    )
    offer_key = models.CharField(_("offer"), max_length=40, choices=offer_choices)
    is_signed = models.BooleanField(_("signed"), default=True)
    starts_on = models.DateField(_("first day"))
    ends_on = models.DateField(_("last day"), null=True, blank=True)
    ends_services = models.BooleanField(
        _("its services end with it"),
        default=False,
        help_text=_(
            "No day after the last is billed. Tick this to end whatever still runs then, without"
            " an exit fee. Otherwise each must be ended or taken over by an order before."
        ),
    )
    quote_days = models.PositiveSmallIntegerField(
        _("days a quote is valid"),
        default=30,
        validators=[MinValueValidator(1), MaxValueValidator(365)],
    )
    billing_months = models.PositiveSmallIntegerField(
        _("billing period"),
        default=1,
        choices=[(1, _("Monthly")), (2, _("Two-monthly")), (3, _("Quarterly"))],
    )
    fee_timing = models.CharField(
        _("monthly fees are billed"), max_length=10, choices=FeeTiming, default=FeeTiming.ARREARS
    )
    bills_at_once = models.BooleanField(
        _("bill without waiting for the period to close"), default=False
    )
    usage_invoiced_apart = models.BooleanField(_("invoice usage separately"), default=False)
    days_to_pay = models.PositiveSmallIntegerField(
        _("days to pay"), default=30, validators=[MaxValueValidator(365)]
    )
    vat_treatment = models.CharField(
        _("VAT treatment"), max_length=20, choices=VatTreatment, default=VatTreatment.STANDARD
    )
    language = models.CharField(
        _("language of its documents"),
        max_length=2,
        choices=language_choices,
        blank=True,
        help_text=_("Empty for the offer's. Documents that are issued stay as they are."),
    )
    cig = models.CharField(
        _("CIG"),
        max_length=10,
        blank=True,
        validators=[_code_of(10)],
        help_text=_("The tender's code. Invoices to an Italian public body need it."),
    )
    cup = models.CharField(
        _("CUP"),
        max_length=15,
        blank=True,
        validators=[_code_of(15)],
        help_text=_("The public project's code, if there is one."),
    )
    credits_without_claim = models.BooleanField(
        _("credit penalties without a claim"), default=False
    )
    repricing = models.CharField(
        _("running services may be repriced"),
        max_length=10,
        choices=RepricingRight,
        default=RepricingRight.NEVER,
    )
    repricing_notice_days = models.PositiveSmallIntegerField(
        _("days of notice for repricing"), default=30, validators=[MaxValueValidator(365)]
    )
    terms = models.JSONField(_("the offer's own terms"), default=dict, blank=True)

    class Meta:
        ordering = ["reference"]
        verbose_name = _("agreement")

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("agreement", args=[self.pk])

    def save_as(self, author: AbstractBaseUser | None, **options: Any) -> None:
        stored = Agreement.objects.filter(pk=self.pk).values_list("ends_on", "ends_services")
        before = stored.first() if self.pk else None
        with transaction.atomic():
            super().save_as(author, **options)
            if before and before != (self.ends_on, self.ends_services):
                self.announce_last_day(before[0])

    def announce_last_day(self, former: date | None) -> None:
        for watch in LAST_DAY_WATCHERS:
            watch(self, former)

    def clean(self) -> None:
        is_new = self._state.adding and self.provider_id and self.offer_key
        if is_new and not self.provider.sells(self.offer_key):
            message = _("The provider does not sell this offer. Tick it on the provider's page.")
            raise ValidationError({"offer_key": message})
        if self.starts_on and self.starts_on.year not in YEARS:
            raise ValidationError({"starts_on": _("Check the year.")})
        if self.ends_on and self.starts_on and self.ends_on < self.starts_on:
            raise ValidationError({"ends_on": _("The last day comes before the first.")})

    @property
    def offer(self) -> Offer:
        return OFFERS[self.offer_key]

    @property
    def document_language(self) -> str:
        return self.language or self.offer.language

    @property
    def offer_terms(self) -> Any:
        return self.offer.terms.parse(self.terms)

    def offer_terms_on(self, day: date) -> Any:
        """As they stood when that day ended, so that a change does not reach the past."""
        versions, end = self.history.order_by("history_id"), start_of(day + DAY, self.zone)
        later = versions.filter(history_date__gte=end).first()
        if later is None:
            return self.offer_terms
        then = versions.filter(history_date__lt=end).last() or later
        return self.offer.terms.parse(then.terms)

    @property
    def services_end_with_it(self) -> bool:
        return self.ends_services or self.offer.billing.ends_services

    @property
    def zone(self) -> ZoneInfo:
        return self.offer.region.zone

    @property
    def today(self) -> date:
        """Or the day of its receipt, while staff key in a customer's step."""
        zone = self.zone
        return time_of_receipt(zone).astimezone(zone).date()

    @property
    def is_in_force(self) -> bool:
        return self.is_signed and self.starts_on <= self.today <= (self.ends_on or date.max)

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return Q(provider__in=user.provider_ids)

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return Q(customer=user.customer_id, is_signed=True)


class UnderAgreement(Scoped):
    """A record of one agreement, which its two sides see, and nobody else."""

    agreement = models.ForeignKey(Agreement, models.PROTECT, related_name="+")

    class Meta:
        abstract = True

    # What a list's totals are grouped by.
    currency_path = "agreement__offer_key"

    @staticmethod
    def currency_for(offer_key: str) -> str:
        return OFFERS[offer_key].currency

    @property
    def currency(self) -> str:
        return self.agreement.offer.currency

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        # Most installations have one provider, and the join would triple the time of a count.
        if user.serves_every_provider:
            return EVERYTHING
        return Q(agreement__provider__in=user.provider_ids)

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return Q(agreement__customer=user.customer_id)


class ProviderRecord(Tracked):
    """A list that a provider's staff keep, and from which its customers choose."""

    kept_by = Permission.PROCESS

    provider = models.ForeignKey(
        Provider, models.PROTECT, related_name="+", verbose_name=_("provider")
    )
    is_active = models.BooleanField(_("offered for new orders"), default=True)

    class Meta:
        abstract = True

    @classmethod
    def offered_under(cls, agreement: Agreement) -> models.QuerySet[Self]:
        return cls._default_manager.filter(provider=agreement.provider_id, is_active=True)

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return Q(provider__in=user.provider_ids)

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return Q(provider__in=Agreement.visible_to(user).values("provider"), is_active=True)
