from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import ProviderRecord


class Pop(ProviderRecord):
    """A point of presence, at which a Tronc can be delivered."""

    code = models.SlugField(_("code"), max_length=20)
    city = models.CharField(_("city"), max_length=100)
    address = models.CharField(_("address"), max_length=200)

    class Meta:
        ordering = ["city", "code"]
        verbose_name = _("POP")
        constraints = [
            models.UniqueConstraint(fields=["provider", "code"], name="one_pop_per_code")
        ]

    def __str__(self) -> str:
        return f"{self.city} ({self.code})"

    def get_absolute_url(self) -> str:
        return reverse("pop", args=[self.pk])


class EligibleSite(ProviderRecord):
    """An address at which a line has the price list's access fee."""

    class Zone(models.TextChoices):
        CONNECTED = "connected", _("Site raccordé")
        ZONE_0 = "zone_0", _("Zone Forfaitaire 0")

    code = models.SlugField(_("code"), max_length=20)
    address = models.CharField(_("address"), max_length=200)
    postcode = models.CharField(
        _("postcode"), max_length=5, validators=[RegexValidator(r"^[0-9]{5}\Z")]
    )
    city = models.CharField(_("city"), max_length=100)
    zone = models.CharField(_("zone"), max_length=10, choices=Zone)

    class Meta:
        ordering = ["city", "address"]
        verbose_name = _("eligible site")
        indexes = [
            models.Index(fields=["provider", "city"], name="sites_by_town"),
            models.Index(fields=["provider", "postcode"], name="sites_by_postcode"),
        ]
        constraints = [
            models.UniqueConstraint(fields=["provider", "code"], name="one_site_per_code")
        ]

    def __str__(self) -> str:
        return f"{self.city}, {self.address}"

    def get_absolute_url(self) -> str:
        return reverse("eligible-site", args=[self.pk])
