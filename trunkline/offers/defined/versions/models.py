from django.db import models
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models.base import Tracked
from trunkline.catalog.models import PriceList
from trunkline.infrastructure.seals import Seal


class OfferVersion(models.Model):
    """The document of one published version of an own offer. It never changes.

    Its price list has its first day and its history, and is what orders and services are pinned to.
    """

    seals = (Seal("UPDATE"), Seal("DELETE"))

    price_list = models.OneToOneField(PriceList, models.PROTECT, related_name="own_version")
    text = models.TextField()

    def __str__(self) -> str:
        return str(self.price_list)


class OfferDraft(Tracked):
    """The next version of an own offer, or its first, while admins work on it.

    Its text is well-formed YAML, but may be incomplete or have mistakes.
    """

    key = models.CharField(_("key"), max_length=40, unique=True)
    text = models.TextField(_("document"))

    class Meta:
        ordering = ["key"]
        verbose_name = _("draft of an offer")

    def __str__(self) -> str:
        return self.key
