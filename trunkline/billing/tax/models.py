from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.countries import EU
from trunkline.accounts.identifiers import country_choices
from trunkline.accounts.models import Tracked
from trunkline.accounts.models.base import EVERYTHING
from trunkline.accounts.viewers import Viewer
from trunkline.core.fields import AnyMoneyField, ExactField


class TaxRule(Tracked):
    """A country's VAT rate and legal wording, from a date until its next rule."""

    country = models.CharField(_("country"), max_length=2, choices=country_choices)
    valid_from = models.DateField(_("in force from"))
    rate = ExactField(
        _("standard rate (%)"), validators=[MinValueValidator(0), MaxValueValidator(100)]
    )
    tax_name = models.CharField(
        _("name of the tax"), max_length=30, blank=True, help_text=_("Such as GST. Empty for VAT.")
    )
    days_to_send = models.PositiveSmallIntegerField(
        _("days to send an e-invoice"),
        null=True,
        blank=True,
        validators=[MaxValueValidator(365)],
        help_text=_("Empty for the usual: 12 in Italy, none in France, 1 working day in Poland."),
    )
    stamp_threshold = AnyMoneyField(
        _("stamp duty is due above"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
        help_text=_("On the total of a document's untaxed lines. Empty if there is no such duty."),
    )
    stamp_duty = AnyMoneyField(_("stamp duty"), default=0, validators=[MinValueValidator(0)])
    stamp_wording = models.TextField(_("wording for stamp duty"), blank=True)
    invoice_wording = models.TextField(_("wording on every invoice"), blank=True)
    late_payment_wording = models.TextField(_("wording on late-payment penalties"), blank=True)
    recovery_fee_wording = models.TextField(_("wording on the recovery fee"), blank=True)
    discount_wording = models.TextField(_("wording on discount for early payment"), blank=True)
    outside_vat_wording = models.TextField(_("wording for lines outside VAT"), blank=True)
    reverse_charge_wording = models.TextField(_("wording for reverse charge"), blank=True)
    reverse_charge_at_home_wording = models.TextField(
        _("wording for reverse charge within the country"),
        blank=True,
        help_text=_("Empty for the one above."),
    )
    reverse_charge_outside_eu_wording = models.TextField(
        _("wording for a business outside the EU"),
        blank=True,
        help_text=_("Empty for that of reverse charge."),
    )
    no_vat_wording = models.TextField(_("wording for an agreement without VAT"), blank=True)
    split_payment_wording = models.TextField(_("wording for split payment"), blank=True)
    penalty_wording = models.TextField(_("wording on penalty statements"), blank=True)

    class Meta:
        ordering = ["country", "-valid_from"]
        verbose_name = _("tax rule")
        constraints = [
            models.UniqueConstraint(fields=["country", "valid_from"], name="one_tax_rule_per_day")
        ]

    def __str__(self) -> str:
        return f"{self.get_country_display()} {self.valid_from}"

    def get_absolute_url(self) -> str:
        return reverse("tax-rule", args=[self.pk])

    def reverse_charge_wording_for(self, country: str) -> str:
        """By where the buyer is."""
        special = "" if country in EU else self.reverse_charge_outside_eu_wording
        if country == self.country:
            special = self.reverse_charge_at_home_wording
        return special or self.reverse_charge_wording

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return EVERYTHING
