from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.accounts.models import User
from trunkline.accounts.viewers import Viewer
from trunkline.activity.models import AssignedSubject
from trunkline.catalog.models import PriceList
from trunkline.core.fields import PriceLinesField
from trunkline.core.figures import total_of
from trunkline.core.phrases import Phrase
from trunkline.offers.interconnect.schemas import ProposedTerms, Wniosek
from trunkline.orders.models import Order
from trunkline.orders.prices.negotiated import NegotiatedField


class Application(AssignedSubject):
    """A wniosek, from its draft to the signed Umowa. Until then its agreement is not in force."""

    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        FILED = "filed", pgettext_lazy("request", "Filed")
        RETURNED = "returned", _("Additions needed")
        COMPLETE = "complete", _("Complete")
        PROPOSED = "proposed", _("Terms proposed")
        SIGNED = "signed", _("Signed")
        REFUSED = "refused", _("Refused")
        WITHDRAWN = "withdrawn", pgettext_lazy("request", "Withdrawn")

    EDITABLE = (Status.DRAFT, Status.RETURNED)
    WITH_STAFF = (Status.FILED, Status.COMPLETE, Status.PROPOSED)

    url_name = "application"
    tones = {
        **dict.fromkeys(WITH_STAFF, "blue"),
        Status.RETURNED: "orange",
        Status.SIGNED: "green",
        Status.REFUSED: "red",
    }

    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT)
    applicant = models.ForeignKey(User, models.PROTECT, related_name="+")
    answers = models.JSONField(default=dict)
    # The name of the attachment that serves as each required document.
    documents = models.JSONField(default=dict)
    filed_on = models.DateField(null=True)
    question = models.TextField(blank=True)
    terms = models.JSONField(null=True)
    price_list = models.ForeignKey(PriceList, models.PROTECT, null=True, related_name="+")
    negotiated = NegotiatedField(null=True)
    lines = PriceLinesField(default=list)
    order = models.ForeignKey(Order, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-pk"]

    @property
    def label(self) -> Phrase:
        return Phrase("Interconnection with {provider}", provider=self.agreement.provider.name)

    @property
    def wniosek(self) -> Wniosek:
        return Wniosek.parse(self.answers)

    @property
    def proposed(self) -> ProposedTerms | None:
        return ProposedTerms.model_validate(self.terms) if self.terms else None

    @property
    def one_off(self) -> Decimal:
        return total_of(self.lines, "one_off")

    @property
    def monthly(self) -> Decimal:
        return total_of(self.lines, "monthly")

    @property
    def is_editable(self) -> bool:
        return self.status in self.EDITABLE

    def customer_addresses(self) -> list[str]:
        return [*super().customer_addresses(), *[self.applicant.email] * self.applicant.is_active]

    @classmethod
    def admin_scope(cls, user: Viewer) -> Q:
        return Q(filed_on__isnull=False)

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return super().staff_scope(user) & cls.admin_scope(user)
