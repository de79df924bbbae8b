"""The employees who pay for their own use (dual billing)."""

from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Customer
from trunkline.billing.models import Account
from trunkline.core.errors import InvalidFields
from trunkline.offers.mobile.schemas import Employee
from trunkline.orders.models import Order


def require_employee(details: Employee, holder: str, prefix: str = "") -> None:
    given = {"holder": holder} | {name: getattr(details, name) for name in Employee.model_fields}
    if missing := [prefix + name for name, value in given.items() if not value]:
        raise InvalidFields(
            dict.fromkeys(missing, str(_("Dual billing needs this for the employee's statement.")))
        )


def enrol(order: Order, employees: Iterable[tuple[str, Employee]]) -> None:
    """Give each an account, and keep its payer in the order's facts.

    One who has an account keeps its address, so that no order can divert their statements.
    """
    payers = {}
    for name, details in employees:
        known = Account.objects.filter(
            agreement=order.agreement,
            payer__kind=Customer.Kind.PERSON,
            payer__registration_number=details.tax_code,
        ).first()
        if known is None:
            payer = Customer(
                kind=Customer.Kind.PERSON,
                name=name,
                registration_number=details.tax_code,
                email=details.email,
                street=details.address,
                postcode=details.postcode,
                city=details.city,
                country="IT",
            )
            payer.save_as(order.ordered_by)
            known = Account.of(order.agreement, payer)
        payers[details.tax_code] = known.payer_id
    order.facts["payers"] = payers
    order.save(update_fields=["facts"])
