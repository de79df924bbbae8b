from typing import Self

from django.core.cache import cache
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement, Provider, Scoped, User
from trunkline.accounts.receipts import Receipt, ReceivedBy
from trunkline.accounts.viewers import Viewer
from trunkline.core import clock
from trunkline.core.retranslating import retranslated
from trunkline.imports.importers import IMPORTS, Importer
from trunkline.imports.reports import ReportField
from trunkline.spreadsheets.problems import Problem

SECONDS_PROGRESS_IS_KEPT = 600


class Import(Scoped):
    """One file on its way in: checked, shown, and then imported whole or not at all."""

    class Status(models.TextChoices):
        CHECKING = "checking", _("Checking")
        UNCLEAR = "unclear", _("Needs an answer")
        REFUSED = "refused", _("Has problems")
        READY = "ready", _("Ready to import")
        IMPORTING = "importing", _("Importing")
        DONE = "done", _("Imported")
        UNNEEDED = "unneeded", _("Nothing to change")
        DISCARDED = "discarded", _("Discarded")

    tones = {
        Status.CHECKING: "blue",
        Status.UNCLEAR: "orange",
        Status.REFUSED: "red",
        Status.READY: "orange",
        Status.IMPORTING: "blue",
        Status.DONE: "green",
    }

    changes_with = ()

    kind = models.CharField(max_length=60)
    status = models.CharField(max_length=10, choices=Status, default=Status.CHECKING)
    provider = models.ForeignKey(Provider, models.PROTECT, null=True, related_name="+")
    agreement = models.ForeignKey(Agreement, models.PROTECT, null=True, related_name="+")
    filename = models.CharField(max_length=255)
    file = models.FileField(max_length=200, blank=True)
    language = models.CharField(max_length=10)
    decimal_mark = models.CharField(max_length=12, blank=True)
    date_order = models.CharField(max_length=12, blank=True)
    skips_preview = models.BooleanField(default=False)

    uploaded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    uploaded_at = models.DateTimeField(default=clock.now)
    # For a customer's file that staff sent for them: how and when it came.
    received_by = models.CharField(max_length=10, choices=ReceivedBy, blank=True)
    received_at = models.DateTimeField(null=True)
    confirmed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    imported_at = models.DateTimeField(null=True)

    report = ReportField(null=True)
    message = models.TextField(blank=True)
    # The one of `decimal_mark` and `date_order` that the file leaves open.
    question = models.CharField(max_length=12, blank=True)
    problem_count = models.PositiveIntegerField(default=0)
    problem_rows = models.JSONField(default=list)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.filename

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.pk])

    @property
    def reference(self) -> str:
        return self.filename

    @property
    def importer(self) -> Importer:
        return IMPORTS[self.kind]

    @property
    def receipt(self) -> Receipt | None:
        return Receipt(self.received_by, self.received_at) if self.received_by else None

    @property
    def problems(self) -> list[Problem]:
        return [Problem._make([*place, retranslated(fault)]) for *place, fault in self.problem_rows]

    @property
    def is_running(self) -> bool:
        return self.status in (self.Status.CHECKING, self.Status.IMPORTING)

    @property
    def percent_done(self) -> int:
        return cache.get(self._progress_key, 0) if self.is_running else 100

    def tell_progress(self, percent: int) -> None:
        """Through the cache, since nobody sees what an import writes until it is all there."""
        cache.set(self._progress_key, percent, SECONDS_PROGRESS_IS_KEPT)

    @property
    def _progress_key(self) -> str:
        return f"import:{self.pk}:{self.status}"

    @classmethod
    def visible_to(cls, user: Viewer) -> models.QuerySet[Self]:
        """Only to those who could have uploaded it."""
        kinds = [each.key for each in IMPORTS if user.has_perm(each.permission)]
        return super().visible_to(user).filter(kind__in=kinds)

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return Q(provider__in=user.provider_ids) | Q(agreement__provider__in=user.provider_ids)

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return Q(agreement__customer=user.customer_id)
