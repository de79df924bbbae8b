"""Which of a statement's movements an earlier statement showed, in this format or another."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.db.models import Q

from trunkline.accounts.models import Provider
from trunkline.billing.bank.movements import Movement
from trunkline.billing.models import BankEntry
from trunkline.spreadsheets.tables import plain

Key = tuple[date, Decimal, str]
Transfer = Movement | BankEntry


def key_of(movement: Transfer) -> Key:
    return movement.value_on, movement.amount, movement.currency


def _keys_of(transfer: Transfer) -> set[Key]:
    """One format gives the other's second date, or only the sum of a collective entry."""
    return {
        (day, amount, transfer.currency)
        for day in filter(None, (transfer.value_on, transfer.booked_on))
        for amount in filter(None, (transfer.amount, transfer.batch_amount))
    }


class EarlierEntries:
    """The entries already stored that a statement may repeat.

    Each stands for one movement only, so two equal transfers on one day are both booked.
    """

    def __init__(self, provider: Provider, movements: Sequence[Transfer]) -> None:
        # Used as sets that keep their order.
        self._unclaimed = defaultdict[Key, dict[BankEntry, None]](dict)
        days = {day for movement in movements for day, *_rest in _keys_of(movement)}
        on_those_days = Q(value_on__in=days) | Q(booked_on__in=days)
        for entry in BankEntry.objects.filter(on_those_days, provider=provider).order_by("pk"):
            for key in _keys_of(entry):
                self._unclaimed[key][entry] = None

    def new_among(self, movements: Sequence[Movement]) -> list[Movement]:
        for is_same in (_same_in_every_way, _same_reference, _same_words, _same_in_other_words):
            movements = [movement for movement in movements if not self._claim(movement, is_same)]
        return list(movements)

    def lookalikes(self, entry: BankEntry) -> list[BankEntry]:
        """Those of its day and amount that the bank has not told apart from it."""
        return [each for each in self._near(entry) if not _are_told_apart(entry, each)]

    def _near(self, transfer: Transfer) -> Iterator[BankEntry]:
        for key in sorted(_keys_of(transfer)):
            for entry in self._unclaimed[key]:
                if _differ_in_format(transfer, entry) or key_of(transfer) == key_of(entry):
                    yield entry

    def _claim(self, movement: Movement, is_same: Callable[[Movement, BankEntry], bool]) -> bool:
        equal = (entry for entry in self._near(movement) if entry.amount == movement.amount)
        if found := next((entry for entry in equal if is_same(movement, entry)), None):
            for key in _keys_of(found):
                del self._unclaimed[key][found]
        return found is not None


def _differ_in_format(one: Transfer, other: Transfer) -> bool:
    """Of the oldest entries the format is not known."""
    return len({one.source, other.source} - {""}) == 2


def _are_told_apart(one: Transfer, other: Transfer) -> bool:
    """A bank gives one transfer another reference in each format."""
    return bool(one.bank_reference and other.bank_reference) and not _differ_in_format(one, other)


def _same_in_every_way(movement: Movement, entry: BankEntry) -> bool:
    said = (entry.payer_name, entry.text, entry.bank_reference)
    return key_of(movement) == key_of(entry) and movement[3:6] == said


def _same_reference(movement: Movement, entry: BankEntry) -> bool:
    ours = plain(entry.bank_reference)
    return bool(ours) and ours == plain(movement.bank_reference)


def _same_words(movement: Movement, entry: BankEntry) -> bool:
    payers = {plain(movement.payer_name), plain(entry.payer_name)} - {""}
    is_alike = key_of(movement) == key_of(entry) and plain(movement.text) == plain(entry.text)
    return is_alike and len(payers) < 2 and not _are_told_apart(movement, entry)


def _same_in_other_words(movement: Movement, entry: BankEntry) -> bool:
    """One format cuts short what another gives in full."""
    if not _differ_in_format(movement, entry):
        return False
    pairs = ((movement.payer_name, entry.payer_name), (movement.payer_iban, entry.payer_iban))
    if any(one and other and not _overlap(one, other) for one, other in pairs):
        return False
    return _overlap(movement.text, entry.text) or _overlap(movement.end_to_end, entry.end_to_end)


def _overlap(one: str, other: str) -> bool:
    shorter, longer = sorted((plain(one), plain(other)), key=len)
    return bool(shorter) and shorter in longer


def twins_of(entry: BankEntry) -> list[BankEntry]:
    """The entries of other statements that may be the same money."""
    alike = dict.fromkeys(EarlierEntries(entry.provider, [entry]).lookalikes(entry))
    return [
        each for each in alike if each.filename != entry.filename or _differ_in_format(each, entry)
    ]
