"""For what a customer starts under their leased-line agreement, beside orders."""

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import authorize
from trunkline.accounts.forms.agreements import UnderAgreementForm
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.roles import Permission
from trunkline.core.errors import NotOffered
from trunkline.infrastructure.locking import lock
from trunkline.offers.leased_lines.product_keys import OFFER_KEY


def begin_under(actor: User, agreement: Agreement) -> None:
    authorize(actor, Permission.ORDER, agreement)
    lock(agreement)
    if agreement.offer_key != OFFER_KEY or not agreement.is_in_force:
        raise NotOffered(_("No agreement for this product is in force today."))


class LeasedLineForm(UnderAgreementForm):
    offer_key = OFFER_KEY
