from datetime import date
from typing import Self

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement, Provider, Tracked, User
from trunkline.accounts.offers import OFFERS, Offer, offer_choices
from trunkline.accounts.roles import Permission
from trunkline.accounts.viewers import Viewer
from trunkline.catalog.agreed_terms import Address, AgreedTerms
from trunkline.core import clock
from trunkline.core.fields import ExactField
from trunkline.core.phrases import Phrase

CELL_SEPARATOR = "|"


class AgreedPrice(Tracked):
    """A percentage off or a fixed amount, for what is ordered between two days.

    It is for one agreement or, without one, for all that its provider has on the offer. An order
    keeps a copy, so nothing that happens to this row reaches a quote, an order or a service.
    """

    class Status(models.TextChoices):
        WAITING = "waiting", _("Awaiting approval")
        STANDING = "standing", _("Agreed")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    kept_by = Permission.SELL
    tones = {Status.WAITING: "orange", Status.STANDING: "green"}

    agreement = models.ForeignKey(
        Agreement,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("agreement"),
    )
    provider = models.ForeignKey(
        Provider, models.PROTECT, blank=True, related_name="+", verbose_name=_("provider")
    )
    offer_key = models.CharField(_("offer"), max_length=40, blank=True, choices=offer_choices)
    product = models.CharField(_("product"), max_length=60, blank=True)
    line = models.CharField(_("line"), max_length=60, blank=True)
    # Table, row and column, with a bar between them.
    cell = models.CharField(_("figure of a table"), max_length=1000, blank=True)
    percent_off = ExactField(_("percent off"), null=True, blank=True)
    amount = ExactField(_("fixed amount"), null=True, blank=True)
    first_day = models.DateField(_("first day"), blank=True)
    last_day = models.DateField(_("last day"), null=True, blank=True)
    reason = models.CharField(_("reason"), max_length=200)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.STANDING)
    # Set only if it needed a second person.
    proposed_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("proposed by")
    )

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("agreed price")

    def __str__(self) -> str:
        return f"{self.reason} (#{self.pk})"

    def get_absolute_url(self) -> str:
        return reverse("agreed-price", args=[self.pk])

    @property
    def offer(self) -> Offer:
        return OFFERS[self.offer_key]

    @property
    def today(self) -> date:
        return clock.today(self.offer.region.zone)

    @property
    def address(self) -> Address | None:
        if not self.cell:
            return None
        table, _bar, rest = self.cell.partition(CELL_SEPARATOR)
        row, _bar, column = rest.rpartition(CELL_SEPARATOR)
        return table, row, column

    @classmethod
    def in_force(cls, agreement: Agreement) -> models.QuerySet[Self]:
        today = agreement.today
        return cls.objects.filter(
            Q(agreement=agreement) | Q(agreement=None),
            provider=agreement.provider_id,
            offer_key=agreement.offer_key,
            status=cls.Status.STANDING,
            first_day__lte=today,
        ).exclude(last_day__lt=today)

    def terms_under(self, agreement: Agreement) -> AgreedTerms:
        source = Phrase(
            "Agreed under contract {contract} ({reason})",
            contract=agreement.reference,
            reason=self.reason,
        )
        if self.agreement_id is None:
            source = Phrase(
                "{provider}'s own price ({reason})",
                provider=agreement.provider.name,
                reason=self.reason,
            )
        return AgreedTerms(
            layer="agreement" if self.agreement_id else "provider",
            source=source,
            percent_off=self.percent_off,
            amount=self.amount,
            product=self.product,
            line=self.line,
            cell=self.address,
            shows_list_price=agreement.provider.shows_list_prices,
        )

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return Q(provider__in=user.provider_ids)

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        theirs = Agreement.visible_to(user)
        with_its_provider = theirs.filter(
            provider=OuterRef("provider"), offer_key=OuterRef("offer_key")
        )
        is_for_all = Q(Exists(with_its_provider), agreement=None)
        return Q(status=cls.Status.STANDING) & (Q(agreement__in=theirs) | is_for_all)
