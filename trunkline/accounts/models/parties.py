from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.identifiers import (
    country_choices,
    time_zone_choices,
    validate_iban,
    validate_vat_number,
)
from trunkline.accounts.models.base import Tracked
from trunkline.accounts.offers import OFFERS
from trunkline.accounts.viewers import Viewer
from trunkline.core.languages import active_language, language_choices


class Party(Tracked):
    """A legal person, with what an invoice must say about them."""

    name = models.CharField(_("name"), max_length=200)
    street = models.CharField(_("street"), max_length=200)
    postcode = models.CharField(_("postcode"), max_length=12)
    city = models.CharField(_("city"), max_length=100)
    province = models.CharField(_("province"), max_length=40, blank=True)
    country = models.CharField(_("country"), max_length=2, choices=country_choices)
    vat_number = models.CharField(
        _("VAT number"),
        max_length=20,
        blank=True,
        validators=[validate_vat_number],
        help_text=_("With its country prefix."),
    )
    registration_number = models.CharField(
        _("registration number"),
        max_length=40,
        blank=True,
        help_text=_("Codice fiscale, SIREN or KRS."),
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

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name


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
    bank = models.CharField(
        _("bank"), max_length=200, blank=True, help_text=_("Its name and address, for invoices.")
    )
    offers = models.JSONField(_("offers on sale"), default=list, blank=True)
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
        return not self.offers or offer_key in self.offers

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

    class Meta:
        ordering = ["name"]
        verbose_name = _("customer")

    def get_absolute_url(self) -> str:
        return reverse("customer", args=[self.pk])

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        served = cls.objects.filter(agreements__provider__in=user.provider_ids)
        return Q(pk__in=served.values("pk"))

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return Q(pk=user.customer_id)
