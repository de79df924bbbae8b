from ipaddress import ip_network
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Customer, Provider, Tracked
from trunkline.accounts.models.base import NOTHING
from trunkline.accounts.roles import Permission
from trunkline.accounts.viewers import Viewer
from trunkline.infrastructure.encryption.fields import EncryptedTextField
from trunkline.integrations.webhooks.targets import Exemption


class OfCustomerOrProvider(Tracked):
    """Something that belongs either to a customer or to a provider."""

    customer = models.ForeignKey(
        Customer,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("customer"),
    )
    provider = models.ForeignKey(
        Provider,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("provider"),
    )

    class Meta:
        abstract = True

    def clean(self) -> None:
        if (self.customer_id is None) == (self.provider_id is None):
            raise ValidationError({"customer": _("Choose either a customer or a provider.")})

    @property
    def owner(self) -> Any:
        return self.customer or self.provider

    @property
    def of_its_owner(self) -> Q:
        return Q(customer=self.customer_id, provider=self.provider_id)


class Webhook(OfCustomerOrProvider):
    """An address at which a system hears of the `topics` that it chose.

    A provider's hears of all its customers, and of what only staff may read too.
    """

    kept_by = Permission.MANAGE_USERS

    name = models.CharField(_("name"), max_length=100, help_text=_("The system that listens."))
    address = models.CharField(
        _("address"), max_length=500, help_text=_("Starts with https://. No redirect is followed.")
    )
    topics = models.JSONField(_("events about"))
    is_active = models.BooleanField(_("switched on"), default=True)
    # For a listener at a TM Forum hub: the events that it gets in the Forum's form, not ours.
    forum_events = models.JSONField(default=list, blank=True)

    class Meta:
        ordering = ["name", "pk"]
        verbose_name = _("webhook")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("webhook", args=[self.pk])

    @property
    def allowances(self) -> list[Exemption]:
        allowed = AllowedNetwork.objects.filter(self.of_its_owner, is_active=True)
        return [Exemption(ip_network(each.network), each.port) for each in allowed]

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return Q(customer=user.customer_id) if user.has_perm(cls.kept_by) else NOTHING


class SigningSecret(models.Model):
    """The key that signs a webhook's requests. It is apart, so that no history or list holds it."""

    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="secrets")
    value = EncryptedTextField()
    expires_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["webhook"], condition=Q(expires_at=None), name="one_current_secret"
            )
        ]

    def __str__(self) -> str:
        return str(self.webhook)


def validate_network(text: str) -> None:
    try:
        ip_network(text)
    except ValueError:
        raise ValidationError(
            _("Give an address such as 10.1.2.3, or a network such as 10.1.2.0/24.")
        ) from None


class AllowedNetwork(OfCustomerOrProvider):
    """An admin's leave for one owner's webhooks to reach addresses that are not public."""

    network = models.CharField(
        _("network"),
        max_length=50,
        validators=[validate_network],
        help_text=_("Such as 10.1.2.3 or 10.1.2.0/24. Keep it as narrow as you can."),
    )
    port = models.PositiveIntegerField(
        _("port"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(65535)],
        help_text=_("Empty for any."),
    )
    reason = models.CharField(_("reason"), max_length=200)
    is_active = models.BooleanField(_("allowed"), default=True)

    class Meta:
        ordering = ["network", "pk"]
        verbose_name = _("allowed network")

    def __str__(self) -> str:
        return self.network

    def get_absolute_url(self) -> str:
        return reverse("allowed-network", args=[self.pk])
