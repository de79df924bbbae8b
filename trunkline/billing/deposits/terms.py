from datetime import date
from decimal import Decimal
from typing import NamedTuple, Protocol

from trunkline.accounts.models import Agreement
from trunkline.core.registry import Registry


class DepositRules(NamedTuple):
    """The figures of an offer's deposit.

    Without the months, the provider names the amount and it stays.
    """

    days_to_pay: int
    clause: str
    months_of_billing: int = 0
    months_between_reviews: int = 0


class DepositTerms(Protocol):
    """An offer's terms for when a deposit is asked for, reviewed and released."""

    def rules(self, agreement: Agreement) -> DepositRules: ...

    def require_may_ask(self, agreement: Agreement) -> None:
        """Refuse if the offer does not let the provider ask today."""

    def monthly_ordered(self, agreement: Agreement) -> Decimal: ...

    def released_on(self, agreement: Agreement) -> date | None:
        """When the deposit goes back, if nothing is left to secure."""


DEPOSIT_TERMS = Registry[DepositTerms]()
