"""The employees who pay for their own use (dual billing)."""

from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _

from trunkline.core.errors import InvalidFields
from trunkline.offers.mobile.payers import payer_for
from trunkline.offers.mobile.schemas import Employee
from trunkline.orders.models import Order


def require_employee(details: Employee, holder: str, prefix: str = "") -> None:
    given = {"holder": holder} | {name: getattr(details, name) for name in Employee.model_fields}
    if missing := [prefix + name for name, value in given.items() if not value]:
        raise InvalidFields(
            dict.fromkeys(missing, str(_("Dual billing needs this for the employee's statement.")))
        )


def enrol(order: Order, employees: Iterable[tuple[str, Employee]]) -> None:
    """Give each an account, and keep its payer in the order's facts."""
    order.facts["payers"] = {
        details.tax_code: payer_for(order.agreement, name, details, order.ordered_by)
        for name, details in employees
    }
    order.save(update_fields=["facts"])
