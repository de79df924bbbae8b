from collections.abc import Callable, Collection
from typing import Any, Self
from zoneinfo import ZoneInfo

from django.contrib.auth.base_user import AbstractBaseUser
from django.core.exceptions import ValidationError
from django.core.validators import (
    MaxLengthValidator,
    MaxValueValidator,
    MinValueValidator,
    RegexValidator,
)
from django.db import models, transaction
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.countries import validate_postcode, validate_tax_number
from trunkline.accounts.identifiers import (
    country_choices,
    time_zone_choices,
    validate_iban,
)
from trunkline.accounts.models.base import Tracked
from trunkline.accounts.offers import OFFERS
from trunkline.accounts.viewers import Viewer
from trunkline.core.fields import ExactField
from trunkline.core.languages import active_language, language_choices

LONGEST_TERMS = 4000
# Higher packages that hear of a customer who is new, or has a new tax number.
TAX_NUMBER_WATCHERS: list[Callable[["Customer"], None]] = []


class Party(Tracked):
    """A legal person, with what an invoice must say about them."""

    name = models.CharField(_("name"), max_length=200)
    street = models.CharField(_("street"), max_length=200)
    postcode = models.CharField(_("postcode"), max_length=12, blank=True)
    city = models.CharField(_("city"), max_length=100)
    province = models.CharField(_("province"), max_length=40, blank=True)
    country = models.CharField(_("country"), max_length=2, choices=country_choices)
    vat_number = models.CharField(
        _("VAT number"),
        max_length=20,
        blank=True,
        help_text=_("With its country prefix. Outside Europe, the tax number that invoices show."),
    )
    registration_number = models.CharField(
        _("registration number"),
        max_length=40,
        blank=True,
        help_text=_("Its number in the register of companies, or its tax code."),
    )
    e_invoice_address = models.CharField(
        _("e-invoice address"),
        max_length=200,
        blank=True,
        help_text=_("Codice destinatario, PEC or platform address."),
    )
    email = models.EmailField(_("e-mail address"))
    language = models.CharField(
        _("language of mail to it"),
        max_length=2,
        choices=language_choices,
        default=active_language,
        blank=True,
    )

    _stored_postcode: tuple[str | None, str | None] = (None, None)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name

    @classmethod
    def from_db(cls, *args: Any, **kwargs: Any) -> Self:
        party = super().from_db(*args, **kwargs)
        party._stored_postcode = vars(party).get("postcode"), vars(party).get("country")
        return party

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        """A postcode that was stored before postcodes were checked can stay."""
        faults: dict[str, Any] = {}
        try:
            super().clean_fields(exclude)
        except ValidationError as error:
            faults = error.update_error_dict(faults)
        checks: dict[str, Callable[[str, str], None]] = {"vat_number": validate_tax_number}
        if (self.postcode, self.country) != self._stored_postcode:
            checks["postcode"] = validate_postcode
        for name in checks.keys() - {*faults, *(exclude or ())}:
            try:
                checks[name](getattr(self, name), self.country)
            except ValidationError as error:
                faults[name] = error
        if faults:
            raise ValidationError(faults)


class Provider(Party):
    """A carrier that sells offers."""

    code = models.CharField(
        _("document prefix"),
        max_length=5,
        unique=True,
        validators=[RegexValidator(r"^[A-Z0-9]+\Z", _("Use capital letters and digits."))],
        help_text=_("Starts each invoice number, as in ABC-INV-2026-00001."),
    )
    time_zone = models.CharField(
        _("time zone"),
        max_length=60,
        choices=time_zone_choices,
        default="Europe/Rome",
        help_text=_("Billing periods follow the date here."),
    )
    iban = models.CharField(_("IBAN"), max_length=42, blank=True, validators=[validate_iban])
    bank_account = models.CharField(
        _("account number"),
        max_length=100,
        blank=True,
        help_text=_("Where payers use no IBAN. Add the sort code, routing number or branch."),
    )
    bank = models.CharField(
        _("bank"), max_length=200, blank=True, help_text=_("Its name and address, for invoices.")
    )
    offers = models.JSONField(_("offers on sale"), default=list, blank=True)
    sells_own_offers = models.BooleanField(
        _("sells offers of its own"),
        default=False,
        help_text=_("Those that an admin enters here, from your own tariff sheets."),
    )
    takes_applications = models.BooleanField(
        _("takes requests for interconnection"),
        default=False,
        help_text=_("Anyone can then register, to file one."),
    )
    escalation_email = models.EmailField(
        _("escalation contact"),
        blank=True,
        help_text=_("Warned before a repair deadline and at it. Empty for the address above."),
    )
    legal_footer = models.CharField(
        _("legal footer"),
        max_length=300,
        blank=True,
        help_text=_("Printed on every document: register entry, share capital."),
    )
    # The name of a `Picture`.
    logo = models.CharField(_("logo"), max_length=20, blank=True)
    colour = models.CharField(
        _("colour"),
        max_length=7,
        blank=True,
        validators=[RegexValidator(r"^#[0-9a-f]{6}\Z", _("Write it as in #0b63c5."))],
        help_text=_("As in #0b63c5. Text and buttons get a shade of it that is easy to read."),
    )
    terms_of_sale = models.TextField(
        _("terms of sale"),
        max_length=LONGEST_TERMS,
        blank=True,
        validators=[MaxLengthValidator(LONGEST_TERMS)],
        help_text=_("Shown to customers here, and at the end of each document and mail."),
    )
    shows_list_prices = models.BooleanField(
        _("shows the list price beside an agreed one"), default=True
    )
    approval_above = ExactField(
        _("discount that needs a second person (%)"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(100)],
        help_text=_("A greater discount on the list price waits for approval. Empty for no limit."),
    )
    issues_factur_x = models.BooleanField(
        _("issues e-invoices as Factur-X (ZUGFeRD)"),
        default=False,
        help_text=_(
            "EN 16931 inside the PDF. Italy, France and Poland have their own format anyway."
        ),
    )
    vat_on_debits = models.BooleanField(
        _("has opted to pay VAT on debits"),
        default=False,
        help_text=_(
            "Otherwise VAT on services is due when they are paid, and the platform is told."
        ),
    )
    first_sdi_serial = models.CharField(
        _("first serial for SdI's file names"),
        max_length=5,
        blank=True,
        validators=[RegexValidator(r"^[0-9A-Z]+\Z", _("Use capital letters and digits."))],
        help_text=_("If you have sent files before: one beyond them all, such as T0000."),
    )
    charges_interest_from = models.DateField(
        _("late-payment interest on invoices due from"),
        null=True,
        blank=True,
        help_text=_("Empty for none. It needs an interest rate, and staff charge or waive it."),
    )
    defers_revenue_from = models.DateField(
        _("spread fees billed in advance, on invoices from"),
        null=True,
        blank=True,
        help_text=_("The journal then books each month's share in that month. Empty for none."),
    )
    reminder_days = models.PositiveSmallIntegerField(
        _("days of warning before a term's last day for notice"),
        default=60,
        validators=[MaxValueValidator(365)],
        help_text=_("Both sides are then reminded. 0 for no reminder."),
    )

    class Meta:
        ordering = ["name"]
        verbose_name = _("provider")

    def get_absolute_url(self) -> str:
        return reverse("provider", args=[self.pk])

    def clean(self) -> None:
        applied_for = (self.sells(offer.key) for offer in OFFERS if offer.applications)
        if self.takes_applications and not any(applied_for):
            raise ValidationError({"takes_applications": _("Tick that offer too.")})

    def sells(self, offer_key: str) -> bool:
        """One that has not said what it sells, sells everything."""
        if not self.has_chosen_offers or offer_key in self.offers:
            return True
        offer = OFFERS.get(offer_key) if self.sells_own_offers else None
        return bool(offer and offer.is_own)

    @property
    def has_chosen_offers(self) -> bool:
        return bool(self.offers or self.sells_own_offers)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return Q(pk__in=user.provider_ids)


class Customer(Party):
    """Whoever buys, applies to buy, or pays."""

    class Kind(models.TextChoices):
        COMPANY = "company", _("Company")
        PUBLIC_BODY = "public_body", _("Public body")
        PERSON = "person", _("Private person")

    class Status(models.TextChoices):
        APPLICANT = "applicant", _("Applicant")
        ACTIVE = "active", _("Active")

    tones = {Status.APPLICANT: "orange", Status.ACTIVE: "green"}

    kind = models.CharField(_("kind"), max_length=20, choices=Kind, default=Kind.COMPANY)
    status = models.CharField(
        _("status"),
        max_length=20,
        choices=Status,
        default=Status.ACTIVE,
        help_text=_("An applicant can ask for quotes, but cannot order yet."),
    )
    custom_fields = models.JSONField(_("custom fields"), default=dict, blank=True)

    class Meta:
        ordering = ["name"]
        verbose_name = _("customer")

    def get_absolute_url(self) -> str:
        return reverse("customer", args=[self.pk])

    def save_as(self, author: AbstractBaseUser | None, **options: Any) -> None:
        stored = Customer.objects.filter(pk=self.pk).values_list(
            "vat_number", "registration_number"
        )
        before = stored.first() if self.pk else ("", "")
        with transaction.atomic():
            super().save_as(author, **options)
            if before != (self.vat_number, self.registration_number):
                for watch in TAX_NUMBER_WATCHERS:
                    watch(self)

    @property
    def awaits_first_user(self) -> bool:
        """A prospect, for whom staff may send the first invitation."""
        return self.status == self.Status.APPLICANT and not self.users.exists()

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        served = cls.objects.filter(agreements__provider__in=user.provider_ids)
        return Q(pk__in=served.values("pk"))

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return Q(pk=user.customer_id)
