"""The life of a sales quote: who may take each step, from which statuses, and to which."""

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.activity.transitions import Transition
from trunkline.orders.models import SalesQuote

CUSTOMER, STAFF = Permission.ORDER, Permission.SELL
_Status = SalesQuote.Status
UNDECIDED = (_Status.DRAFT, _Status.WAITING, _Status.SENT, _Status.EXPIRED)


def _has_services(quote: SalesQuote) -> bool:
    return quote.services.exists()


def _may_be_discounted(quote: SalesQuote) -> bool:
    return not quote.agreement.offer.forbids_agreed_prices


EDIT = Transition(STAFF, (_Status.DRAFT,))
EDIT_SERVICES = Transition(
    STAFF, (_Status.DRAFT,), when=_has_services, unless=_("Add a service first.")
)
PRICE_LINE = EDIT_SERVICES.only(_may_be_discounted)
SEND = EDIT_SERVICES
APPROVE = Transition(
    STAFF, (_Status.WAITING,), by=lambda user, quote: getattr(user, "pk", None) not in quote.editors
)
SEND_BACK = Transition(STAFF, APPROVE.sources, _Status.DRAFT, by=APPROVE.by)
REVISE = Transition(STAFF, (_Status.WAITING, _Status.SENT, _Status.EXPIRED), _Status.DRAFT)
MARK_LOST = Transition(STAFF, UNDECIDED, _Status.LOST)
ACCEPT = Transition(
    CUSTOMER,
    (_Status.SENT,),
    _Status.WON,
    lambda quote: quote.is_valid,
    _("This quote has expired. Ask the provider for a new one."),
    missed=(_Status.EXPIRED,),
)
DECLINE = Transition(CUSTOMER, (_Status.SENT,), _Status.LOST)
