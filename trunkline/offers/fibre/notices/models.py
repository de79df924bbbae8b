from datetime import date

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.activity.models import Subject
from trunkline.core.phrases import Phrase


class TermsNotice(Subject):
    """A change of terms, as notified to one customer (article 7)."""

    class Kind(models.TextChoices):
        ORDINARY = "ordinary", _("New terms or prices")
        SUBSTANTIAL = "substantial", _("A substantial change of prices")
        SERVICE = "service", _("A change to the service")
        EXCHANGES = "exchanges", _("A major change in how orders are sent")

    class Status(models.TextChoices):
        NOTIFIED = "notified", _("Notified")
        REFUSED = "refused", _("Refused")
        SETTLED = "settled", _("Refusal withdrawn")

    url_name = "terms-notice"
    tones = {Status.NOTIFIED: "blue", Status.REFUSED: "red"}

    kind = models.CharField(max_length=12, choices=Kind)
    status = models.CharField(max_length=10, choices=Status, default=Status.NOTIFIED)
    text = models.TextField()
    notified_on = models.DateField()
    effective_on = models.DateField()
    # To give notice without a fee, or to refuse a change to the service.
    answer_until = models.DateField(null=True)

    class Meta:
        ordering = ["-pk"]

    @property
    def label(self) -> Phrase:
        return Phrase.of(self.Kind(self.kind).label)

    @classmethod
    def refused_under(cls, agreement: Agreement) -> "TermsNotice | None":
        return cls.objects.filter(agreement=agreement, status=cls.Status.REFUSED).first()

    @classmethod
    def allows_free_exit(cls, agreement: Agreement) -> bool:
        return cls.freeing(agreement, agreement.today).exists()

    @classmethod
    def freeing(cls, agreement: Agreement, day: date) -> "models.QuerySet[TermsNotice]":
        """Those on whose ground a notice given on that day costs nothing."""
        in_time = Q(kind=cls.Kind.SUBSTANTIAL, answer_until__gte=day)
        return cls.objects.filter(
            in_time | Q(status=cls.Status.REFUSED), agreement=agreement, notified_on__lte=day
        )
