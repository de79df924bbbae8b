"""The employees who pay for their own use (dual billing)."""

from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Customer
from trunkline.activity import timeline
from trunkline.activity.events import subscribe
from trunkline.billing.models import Account
from trunkline.core.errors import InvalidFields
from trunkline.core.phrases import Phrase
from trunkline.offers.mobile.payers import payer_for
from trunkline.offers.mobile.product_keys import SIM_CHANGE
from trunkline.offers.mobile.schemas import Employee
from trunkline.orders.models import Order
from trunkline.orders.ordering.events import OrderClosed


def require_employee(details: Employee, holder: str, prefix: str = "") -> None:
    given = {"holder": holder} | {name: getattr(details, name) for name in Employee.model_fields}
    if missing := [prefix + name for name, value in given.items() if not value]:
        raise InvalidFields(
            dict.fromkeys(missing, str(_("Dual billing needs this for the employee's statement.")))
        )


def enrol(order: Order, employees: Iterable[tuple[str, Employee]]) -> None:
    """Give each an account, and keep its payer in the order's facts."""
    employees = list(employees)
    order.facts["payers"] = {
        details.tax_code: payer_for(order.agreement, name, details, order.ordered_by)
        for name, details in employees
    }
    order.save(update_fields=["facts"])
    known = Customer.objects.in_bulk(order.facts["payers"].values())
    for name, details in employees if order.product_key != SIM_CHANGE else ():
        if known[order.facts["payers"][details.tax_code]].email != details.email:
            sentence = Phrase(
                "{name} has an account already, which keeps its e-mail address. To correct that,"
                " change one of their SIMs.",
                name=name,
            )
            timeline.record(order, SYSTEM, sentence)


@subscribe(OrderClosed, _("Correct an employee's e-mail address"), name="mobile.correct_address")
def correct_address(event: OrderClosed) -> None:
    """A change to the employee's own SIM does. The former address is told, in case it was right."""
    order = Order.objects.get(pk=event.order_id)
    if order.product_key != SIM_CHANGE or not order.delivered_on:
        return
    email = order.answers.get("email")
    for payer in Customer.objects.filter(pk__in=order.facts.get("payers", {}).values()).exclude(
        email=email
    ):
        account = Account.of(order.agreement, payer)
        sentence = Phrase(
            "From now on, statements go to {address}, as {order} asked.",
            address=email,
            order=order.reference,
        )
        timeline.record(account, SYSTEM, sentence, tell=account.customer_addresses())
        payer.email = email
        payer.save_as(order.ordered_by)
