from dataclasses import dataclass
from typing import Any

from trunkline.accounts.models import Agreement, Customer
from trunkline.billing.models import Account
from trunkline.catalog.models import PriceList
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock


@dataclass(frozen=True)
class BilledItem:
    """The thing that amounts are for. Its lines stand together on an invoice."""

    agreement: Agreement
    reference: str
    heading: Phrase
    price_list: PriceList | None
    payer: Customer | None = None

    def locked_account(self) -> Account:
        """Whoever changes an account's books holds its lock, so a run sees all or nothing."""
        account = Account.of(self.agreement, self.payer)
        lock(account)
        return account

    def described(self, description: Phrase, steps: list[Phrase]) -> dict[str, Any]:
        return {
            "item_reference": self.reference,
            "heading": self.heading,
            "price_list": self.price_list,
            "description": description,
            "steps": steps,
        }
