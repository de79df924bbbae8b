from datetime import date

from trunkline.activity.events import Event


class DocumentIssued(Event, frozen=True):
    document_id: int


class CreditUsed(Event, frozen=True):
    """Some of a credit note or penalty statement was set against the item with this reference."""

    document_id: int
    against: str


class DebtSettled(Event, frozen=True):
    """An invoice that was overdue has nothing left to pay."""

    document_id: int


class DebtReopened(Event, frozen=True):
    """A payment of this invoice was reversed."""

    document_id: int


class AccountToBill(Event, frozen=True):
    step_id: int


class BillingDayCame(Event, frozen=True):
    provider_id: int


class AccountToChase(Event, frozen=True):
    account_id: int


class BooksToCheck(Event, frozen=True):
    pass


class RulesChanged(Event, frozen=True):
    """A home with contracts was upgraded. An offer sets the alarms that older records lack."""


class DepositPaid(Event, frozen=True):
    """A deposit is paid in full."""

    deposit_id: int


class DepositReviewCame(Event, frozen=True):
    agreement_id: int


class LastDayChanged(Event, frozen=True):
    """An agreement's last day was set, moved or removed. Days from `since` on are concerned."""

    agreement_id: int
    since: date


class EInvoiceMoved(Event, frozen=True):
    """An e-invoice was answered, or staff decided how it goes on."""

    document_id: int


class EInvoicesFallDue(Event, frozen=True):
    provider_id: int
    day: date


class KsefWorkIsDue(Event, frozen=True):
    provider_id: int
