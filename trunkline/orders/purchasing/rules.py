"""Whether a customer's own rules let an order through."""

from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import Actor, author
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.receipts import is_moving_in
from trunkline.core.errors import InvalidInput, NotOffered
from trunkline.core.money import ZERO
from trunkline.core.phrases import Money, Phrase
from trunkline.orders.products.registry import Orderable
from trunkline.orders.products.vocabulary import OrderKind
from trunkline.orders.purchasing.models import PurchasingRule, orderers_of


def rule_for(agreement: Agreement, product: Orderable) -> PurchasingRule:
    """A blank one where none binds. Notice is never held up, since its day may not come again."""
    is_exempt = product.kind is OrderKind.TERMINATION or is_moving_in()
    rule = None if is_exempt else PurchasingRule.objects.filter(agreement=agreement).first()
    return rule or PurchasingRule(agreement=agreement)


def require_order_number(rule: PurchasingRule, customer_reference: str) -> None:
    if rule.needs_order_number and not customer_reference.strip():
        message = _("%(customer)s requires a purchase-order number on each order.")
        raise InvalidInput(
            message % {"customer": rule.agreement.customer}, field="customer_reference"
        )


def needs_colleague(rule: PurchasingRule, actor: User, value: Decimal) -> bool:
    """What staff key in has left the customer's house already, and binds as it stands."""
    limit = rule.approval_above
    return limit is not None and actor.customer_id is not None and value > limit


def approvers_for(agreement: Agreement, asker: User) -> list[str]:
    """Their addresses. Refused if there is nobody."""
    addresses = list(orderers_of(agreement).exclude(pk=asker.pk).values_list("email", flat=True))
    if not addresses:
        raise NotOffered(_("This needs a colleague's approval, and no colleague can order."))
    return addresses


def approval_request(rule: PurchasingRule, asker: User, value: Decimal) -> Phrase:
    return Phrase(
        "{name} asks for approval. It comes to {value} in all, which is above {limit}.",
        name=asker.name,
        value=Money(value, rule.currency),
        limit=Money(rule.approval_above or ZERO, rule.currency),
    )


def is_colleague(actor: Actor, asker_id: int | None) -> bool:
    """One of the customer's own people, other than the one who asked."""
    user = author(actor)
    return user is not None and user.customer_id is not None and user.pk != asker_id
