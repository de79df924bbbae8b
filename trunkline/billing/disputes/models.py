from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.billing.base_models import AccountSubject
from trunkline.billing.documents.models import Document, Line
from trunkline.core.fields import AnyMoneyField
from trunkline.core.phrases import Phrase


class Dispute(AccountSubject):
    """A customer's objection to a line of an invoice.

    `amount` is before VAT. `withheld` is what the customer would pay for it.
    """

    class Status(models.TextChoices):
        OPEN = "open", _("Awaiting an answer")
        ACCEPTED = "accepted", pgettext_lazy("dispute", "Accepted")
        REJECTED = "rejected", _("Rejected")
        WITHDRAWN = "withdrawn", pgettext_lazy("dispute", "Withdrawn")

    url_name = "dispute"
    tones = {Status.OPEN: "orange", Status.ACCEPTED: "green", Status.REJECTED: "red"}

    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN)
    invoice = models.ForeignKey(Document, models.PROTECT, related_name="disputes")
    line = models.ForeignKey(Line, models.PROTECT, related_name="+")
    amount = AnyMoneyField()
    withheld = AnyMoneyField()
    reason = models.TextField()
    answer = models.TextField(blank=True)
    opened_on = models.DateField()
    closed_on = models.DateField(null=True)
    credit_note = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["line"], condition=Q(status="open"), name="one_open_dispute_per_line"
            )
        ]

    @property
    def label(self) -> Phrase:
        return Phrase(
            "Line {position} of {number}",
            position=self.line.position,
            number=self.invoice.reference,
        )
