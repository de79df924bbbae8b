from typing import Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models.base import Tracked
from trunkline.accounts.models.parties import Customer
from trunkline.accounts.roles import Permission
from trunkline.accounts.viewers import Viewer

SITE_PARTS = ("street", "postcode", "city", "contact", "phone", "email")


class CustomerSite(Tracked):
    """A place for which a customer orders, with whom to ask for there."""

    kept_by = Permission.KEEP_SITES

    customer = models.ForeignKey(
        Customer, models.PROTECT, related_name="sites", verbose_name=_("customer")
    )
    name = models.CharField(_("name"), max_length=100)
    street = models.CharField(_("street and number"), max_length=200)
    postcode = models.CharField(_("postcode"), max_length=20, blank=True)
    city = models.CharField(_("city"), max_length=100)
    contact = models.CharField(_("contact on site"), max_length=100, blank=True)
    phone = models.CharField(_("phone"), max_length=40, blank=True)
    email = models.EmailField(_("e-mail address"), blank=True)
    is_active = models.BooleanField(_("in use"), default=True)

    class Meta:
        ordering = ["name", "pk"]
        verbose_name = _("site")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("site", args=[self.pk])

    def clean(self) -> None:
        others = CustomerSite.objects.filter(customer=self.customer_id).exclude(pk=self.pk)
        if self.name.casefold() in map(str.casefold, others.values_list("name", flat=True)):
            raise ValidationError({"name": _("Another site has this name.")})

    @property
    def parts(self) -> dict[str, str]:
        return {name: getattr(self, name) for name in SITE_PARTS}

    @classmethod
    def kept_for(cls, customer_id: int) -> models.QuerySet[Self]:
        return cls.objects.filter(customer=customer_id, is_active=True)

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return Q(customer__in=Customer.visible_to(user))

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return Q(customer=user.customer_id)
