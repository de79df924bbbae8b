from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.accounts.models import Agreement, Tracked, User
from trunkline.accounts.roles import Permission, Role
from trunkline.accounts.viewers import Viewer
from trunkline.core.errors import InvalidInput
from trunkline.core.fields import AnyMoneyField
from trunkline.core.money import require_payable


class Approval(models.TextChoices):
    """Where a colleague's approval of an order stands."""

    ASKED = "asked", _("Awaiting a colleague")
    GIVEN = "given", _("Approved")
    REFUSED = "refused", _("Sent back")
    WITHDRAWN = "withdrawn", pgettext_lazy("approval", "Withdrawn")


class PurchasingRule(Tracked):
    """What a customer requires of its own people's orders under one agreement."""

    kept_by = Permission.MANAGE_USERS

    agreement = models.OneToOneField(
        Agreement, models.PROTECT, related_name="+", verbose_name=_("contract")
    )
    needs_order_number = models.BooleanField(
        _("needs a purchase-order number"),
        default=False,
        help_text=_("No order is placed without “Your reference”, which invoices then show."),
    )
    approval_above = AnyMoneyField(
        _("needs a colleague's approval above"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
        help_text=_(
            "All that the order costs before VAT in its term, or in 12 months if it has none."
            " Leave it empty for no approval."
        ),
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("purchasing rule")

    def __str__(self) -> str:
        return str(self.agreement)

    def get_absolute_url(self) -> str:
        return reverse("purchasing-rule", args=[self.pk])

    def clean(self) -> None:
        if self.agreement_id and self.approval_above is not None:
            try:
                require_payable(self.approval_above, self.currency)
            except InvalidInput as refusal:
                raise ValidationError({"approval_above": refusal.message}) from None
            if not orderers_of(self.agreement)[1:].exists():
                message = _("This needs two people who can order. Invite a colleague first.")
                raise ValidationError({"approval_above": message})

    @property
    def currency(self) -> str:
        return self.agreement.offer.currency

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return Q(agreement__provider__in=user.provider_ids)

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return Q(agreement__customer=user.customer_id)


def orderers_of(agreement: Agreement) -> models.QuerySet[User]:
    roles = (Role.ORDERER, Role.ACCOUNT_ADMIN)
    return User.objects.filter(customer=agreement.customer_id, role__in=roles, is_active=True)
