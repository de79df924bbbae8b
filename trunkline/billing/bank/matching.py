"""What a transfer is for. A guess is never booked: it is only suggested."""

from collections.abc import Collection, Iterable
from functools import cached_property
from typing import NamedTuple

from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Provider
from trunkline.billing.bank import quoting
from trunkline.billing.bank.senders import Senders
from trunkline.billing.models import BankEntry, Deposit, OpenItem, Transmission
from trunkline.infrastructure.models import Counter
from trunkline.spreadsheets.tables import plain

SUGGESTIONS = 10
_CANDIDATES = 100


class Quoted(NamedTuple):
    """What an entry quotes, in the order of falling due. If it `is_doubtful`, staff decide."""

    items: list[OpenItem]
    deposit: Deposit | None
    is_doubtful: bool

    @property
    def targets(self) -> list[OpenItem | Deposit]:
        return [*self.items, *filter(None, [self.deposit])]


class LikelyItem(NamedTuple):
    item: OpenItem
    reasons: list[StrOrPromise]


class Matcher:
    """Matches one provider's entries. What they all need is read once."""

    def __init__(self, provider: Provider) -> None:
        self.provider = provider
        self._read_ahead: dict[str, OpenItem | None] = {}

    @cached_property
    def senders(self) -> Senders:
        return Senders(self.provider)

    @cached_property
    def _series(self) -> list[str]:
        """Every prefix that was ever used, since a provider can change its own."""
        counters = Counter.objects.filter(series__regex=r"-(INV|PST|INT)-[0-9]+$")
        return sorted({each.rpartition("-")[0] for each in counters.values_list("pk", flat=True)})

    @cached_property
    def _by_ksef_number(self) -> dict[str, str]:
        known = Transmission.objects.filter(provider=self.provider).exclude(identifier="")
        pairs = known.order_by().values_list("identifier", "document__reference")
        return {plain(identifier): reference for identifier, reference in pairs}

    @cached_property
    def _by_former_number(self) -> dict[tuple[int, str], str]:
        """By payer too, since such a number may be as plain as 17."""
        moved_in = _debits(self.provider).exclude(former_number="").exclude(balance=0)
        rows = moved_in.values_list("account__payer", "former_number", "reference")
        return {(payer, plain(number)): reference for payer, number, reference in rows}

    def read_ahead(self, entries: Iterable[BankEntry]) -> None:
        """Read what these quote in one query. Each serves once, since booking changes it."""
        spots = (spot for entry in entries for spot in self._quotations(entry))
        self._read_ahead = {reference: None for spot in spots for reference in spot.readings}
        found = _debits(self.provider).filter(reference__in=self._read_ahead)
        self._read_ahead |= {item.reference: item for item in found}

    def quotes_a_number(self, entry: BankEntry) -> bool:
        return bool(self._quotations(entry))

    def quoted(self, entry: BankEntry) -> Quoted:
        senders, items = self.senders.of(entry), set[OpenItem]()
        spots = self._quotations(entry)
        found = {item.reference: item for item in self._among(entry, spots)}
        is_doubtful = quoting.has_ksef_number(entry.wording) and not self._by_ksef(entry)
        for spot in spots:
            meant = [found[each] for each in spot.readings if each in found]
            if spot.is_guess or len(meant) > 1:
                theirs = [item for item in meant if _parties(item) & senders]
                exact = [item for item in theirs if item.balance == entry.left]
                is_doubtful |= bool(meant) and len(meant := exact or theirs) != 1
            items.update(meant)
        deposit = deposit_quoted(entry)
        owners = [*map(_parties, items), *([{deposit.agreement.customer_id}] if deposit else [])]
        # A customer who quotes another's number has most often mistyped it.
        is_doubtful |= bool(senders) and not all(each & senders for each in owners)
        return Quoted([item for item in found.values() if item in items], deposit, is_doubtful)

    def by_amount_and_sender(self, entry: BankEntry) -> OpenItem | None:
        """The oldest, if the sender is clear and all that fit are on one account."""
        if len(senders := self.senders.of(entry)) != 1:
            return None
        fitting = unpaid_of_that_amount(entry, Q(account__payer__in=senders))
        if len({item.account_id for item in fitting}) != 1:
            return None
        self._read_ahead.pop(fitting[0].reference, None)
        return fitting[0]

    def suggestions(self, entry: BankEntry) -> list[LikelyItem]:
        """The likeliest first: a stronger reason outweighs all weaker ones."""
        quoted, senders = self._among(entry, self._quotations(entry)), self.senders.of(entry)
        hinted = self.senders.names.hinted_in(f"{entry.payer_name} {entry.text}") - senders
        unpaid, same_amount = _debits(self.provider).exclude(balance=0), Q(balance=entry.left)
        theirs, similar = Q(account__payer__in=senders), Q(account__payer__in=hinted)
        likely = list(quoted)
        for condition in ((theirs | similar) & same_amount, theirs, same_amount, similar):
            likely += _in_its_currency(entry, unpaid.filter(condition)[:_CANDIDATES])

        def reasons(item: OpenItem) -> dict[StrOrPromise, bool]:
            return {
                _("Its number"): item in quoted,
                _("The payer"): item.account.payer_id in senders,
                _("The amount"): item.balance == entry.left,
                _("A similar name"): item.account.payer_id in hinted,
            }

        ranked = sorted(
            dict.fromkeys(likely), key=lambda item: [*reasons(item).values()], reverse=True
        )
        return [
            LikelyItem(item, [reason for reason, holds in reasons(item).items() if holds])
            for item in ranked[:SUGGESTIONS]
        ]

    def _quotations(self, entry: BankEntry) -> list[quoting.Quotation]:
        by_ksef = (quoting.Quotation([reference]) for reference in self._by_ksef(entry))
        ours = [*quoting.quotations(self._series, entry.wording), *by_ksef]
        return ours + self._of_former_system(entry, is_alone=not ours)

    def _of_former_system(self, entry: BankEntry, is_alone: bool) -> list[quoting.Quotation]:
        """Beside a number of ours, digits alone are more likely a part of that, or of a date."""
        if not (known := self._by_former_number):
            return []
        words = [
            each for each in quoting.whole_words(entry.wording) if is_alone or not each.isdecimal()
        ]
        keys = ((payer, word) for payer in self.senders.of(entry) for word in words)
        return [quoting.Quotation([known[key]]) for key in keys if key in known]

    def _by_ksef(self, entry: BankEntry) -> list[str]:
        numbers = quoting.ksef_numbers(entry.wording)
        return [self._by_ksef_number[each] for each in numbers if each in self._by_ksef_number]

    def _among(self, entry: BankEntry, spots: Collection[quoting.Quotation]) -> list[OpenItem]:
        references = {reference for spot in spots for reference in spot.readings}
        unread = references - self._read_ahead.keys()
        items = list(filter(None, [self._read_ahead.pop(each, None) for each in references]))
        items += _debits(self.provider).filter(reference__in=unread) if unread else []
        return _in_its_currency(entry, sorted(items, key=lambda item: (item.due_on, item.pk)))


def quoted(series: str, text: str) -> list[str]:
    """The likeliest reading of each number of this series."""
    spots = quoting.quotations([series], text)
    return list(dict.fromkeys(spot.readings[0] for spot in spots if spot.readings))


def deposit_quoted(entry: BankEntry) -> Deposit | None:
    if not (references := quoted("DEP", entry.wording)):
        return None
    deposit = Deposit.objects.filter(
        reference__in=references, agreement__provider=entry.provider
    ).first()
    return deposit if deposit and deposit.currency == entry.currency else None


def suggestions_for(entry: BankEntry) -> list[OpenItem]:
    return [each.item for each in Matcher(entry.provider).suggestions(entry)]


def _parties(item: OpenItem) -> set[int]:
    return {item.account.payer_id, item.agreement.customer_id}


def _debits(provider: Provider) -> QuerySet[OpenItem]:
    items = OpenItem.objects.filter(agreement__provider=provider, amount__gt=0)
    return items.select_related("agreement", "account__payer", "document").order_by("due_on", "pk")


def unpaid_of_that_amount(entry: BankEntry, among: Q) -> list[OpenItem]:
    unpaid = _debits(entry.provider).exclude(balance=0)
    return _in_its_currency(entry, unpaid.filter(among, balance=entry.left))


def _in_its_currency(entry: BankEntry, items: Iterable[OpenItem]) -> list[OpenItem]:
    found = [item for item in items if item.currency == entry.currency]
    # Booking would otherwise read each of these again.
    for item in found:
        item.agreement.provider, item.account.agreement = entry.provider, item.agreement
        if item.document:
            item.document.account, item.document.agreement = item.account, item.agreement
    return found
