import re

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

    @property
    def prefix(self) -> str:
        """With its country code, as records hold numbers."""
        dialled = re.sub(r"^\+", "00", self.code)
        return dialled[2:] if dialled.startswith("00") else f"39{dialled}"
