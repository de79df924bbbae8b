from typing import ClassVar

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Provider
from trunkline.billing.base_models import ProvidersOwn
from trunkline.infrastructure.encryption.fields import EncryptedTextField


class KsefConnection(ProvidersOwn):
    """How one provider signs in to KSeF, and what its job remembers between two passes.

    A certificate is kept as PEM, followed by its private key.
    """

    class Environment(models.TextChoices):
        TEST = "test", _("Test, without legal force")
        DEMO = "demo", _("Demo, without legal force")
        PRODUCTION = "production", _("Production")

    class Outage(models.TextChoices):
        UNAVAILABLE = "unavailable", _("Unavailability: send by the next working day")
        FAILURE = "failure", _("Failure: send within 7 working days")

    WORKING_DAYS_AFTER: ClassVar[dict[str, int]] = {Outage.UNAVAILABLE: 1, Outage.FAILURE: 7}

    provider = models.OneToOneField(Provider, models.PROTECT, related_name="ksef_connection")
    is_on = models.BooleanField(default=False)
    environment = models.CharField(max_length=10, choices=Environment, default=Environment.TEST)
    sends_from = models.DateField()
    token = EncryptedTextField(blank=True)
    secret_certificate = EncryptedTextField(blank=True)
    secret_offline_certificate = EncryptedTextField(blank=True)

    # A `KsefMemory`, as JSON.
    secret_memory = EncryptedTextField(blank=True)
    # One pass at a time has it, and keeps moving this ahead while it lives.
    busy_until = models.DateTimeField(null=True)
    last_contact = models.DateTimeField(null=True)
    problem = models.TextField(blank=True)

    class Meta:
        ordering = ["provider__name"]

    def __str__(self) -> str:
        return f"KSeF {self.provider}"

    def get_absolute_url(self) -> str:
        return reverse("ksef-connection", args=[self.provider_id])

    @property
    def nip(self) -> str:
        return self.provider.vat_number.removeprefix("PL")
