import re
from datetime import datetime

from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import ProviderRecord
from trunkline.offers.mobile.choices import Zone


class Destination(ProviderRecord):
    """Where the numbers that begin in some way lead. It overrides the numbering plan."""

    code = models.CharField(
        _("numbers beginning"),
        max_length=20,
        validators=[RegexValidator(r"^\+?[0-9]+\Z", _("Use digits only."))],
        help_text=_("As dialled in Italy: 800, 41919 or +88299."),
    )
    zone = models.CharField(_("lead to"), max_length=10, choices=Zone)
    name = models.CharField(_("note"), max_length=100, blank=True)

    class Meta:
        ordering = ["code"]
        verbose_name = _("destination")
        constraints = [
            models.UniqueConstraint(fields=["provider", "code"], name="one_destination_per_prefix")
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("destination", args=[self.pk])

    @classmethod
    def last_edit(cls, before: datetime | None = None) -> int:
        edits = cls.history.filter(history_date__lt=before) if before else cls.history.all()
        return edits.aggregate(last=models.Max("history_id"))["last"] or 0

    @classmethod
    def listed_after(cls, provider_id: int, last_edit: int) -> list["Destination"]:
        edits = cls.history.filter(history_id__lte=last_edit).order_by("history_id")
        latest = {edit.id: edit for edit in edits}
        return [
            cls(code=edit.code, zone=edit.zone)
            for edit in latest.values()
            if edit.provider_id == provider_id and edit.is_active and edit.history_type != "-"
        ]

    @property
    def prefix(self) -> str:
        """With its country code, as records hold numbers."""
        dialled = re.sub(r"^\+", "00", self.code)
        return dialled[2:] if dialled.startswith("00") else f"39{dialled}"
