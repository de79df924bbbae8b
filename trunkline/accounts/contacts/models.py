from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models.base import Tracked
from trunkline.accounts.models.parties import Customer
from trunkline.accounts.roles import Permission
from trunkline.accounts.viewers import Viewer
from trunkline.core.languages import language_choices


class Purpose(models.TextChoices):
    """What a mail to a customer is about, which decides who gets it."""

    BILLING = "billing", _("Billing")
    FAULTS = "faults", _("Faults")
    WORKS = "works", _("Planned works")
    DELIVERIES = "deliveries", _("Deliveries")
    LEGAL = "legal", _("Legal notices")


class Contact(Tracked):
    """A person or mailbox at a customer that gets the mail for some purposes.

    Mail for a purpose that has no contact goes to the customer's own address.
    """

    kept_by = Permission.KEEP_CONTACTS

    customer = models.ForeignKey(
        Customer, models.PROTECT, related_name="contacts", verbose_name=_("customer")
    )
    name = models.CharField(_("name"), max_length=150)
    email = models.EmailField(_("e-mail address"))
    phone = models.CharField(_("phone"), max_length=40, blank=True)
    purposes = models.JSONField(_("gets mail about"))
    language = models.CharField(
        _("language"),
        max_length=2,
        choices=language_choices,
        blank=True,
        help_text=_("Empty for the customer's."),
    )
    is_active = models.BooleanField(_("in use"), default=True)

    class Meta:
        ordering = ["name", "pk"]
        verbose_name = _("contact")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("contact", args=[self.pk])

    @property
    def purpose_names(self) -> str:
        return ", ".join(str(Purpose(each).label) for each in self.purposes)

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return Q(customer__in=Customer.visible_to(user))

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return Q(customer=user.customer_id)


def addresses_for(customer: Customer, *wanted: str) -> list[str]:
    """Empty if there is nobody to write to."""
    contacts = Contact.objects.filter(customer=customer, is_active=True).order_by()
    rows = contacts.values_list("email", "purposes")
    chosen = [email for email, purposes in rows if set(wanted) & set(purposes)]
    return chosen or list(filter(None, [customer.email]))
