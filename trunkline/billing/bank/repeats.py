"""Which of a statement's movements an earlier statement showed."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal

from trunkline.accounts.models import Provider
from trunkline.billing.bank.movements import Movement
from trunkline.billing.models import BankEntry
from trunkline.spreadsheets.tables import plain

Key = tuple[date, Decimal, str]


def key_of(movement: Movement | BankEntry) -> Key:
    return movement.value_on, movement.amount, movement.currency


class EarlierEntries:
    """The entries already stored that a statement may repeat.

    Each stands for one movement only, so two equal transfers on one day are both booked.
    """

    def __init__(self, provider: Provider, movements: Sequence[Movement]) -> None:
        self._unclaimed: dict[Key, list[BankEntry]] = defaultdict(list)
        days = {movement.value_on for movement in movements}
        for entry in BankEntry.objects.filter(provider=provider, value_on__in=days):
            self._unclaimed[key_of(entry)].append(entry)

    def new_among(self, movements: Sequence[Movement]) -> list[Movement]:
        for is_same in (_same_in_every_way, _same_reference, _same_words):
            movements = [movement for movement in movements if not self._claim(movement, is_same)]
        return list(movements)

    def lookalikes(self, entry: BankEntry) -> list[BankEntry]:
        """Those of its day and amount that the bank has not told apart from it."""
        return [
            each
            for each in self._unclaimed[key_of(entry)]
            if not (each.bank_reference and entry.bank_reference)
        ]

    def _claim(self, movement: Movement, is_same: Callable[[Movement, BankEntry], bool]) -> bool:
        entries = self._unclaimed[key_of(movement)]
        found = next((entry for entry in entries if is_same(movement, entry)), None)
        if found:
            entries.remove(found)
        return found is not None


def _same_in_every_way(movement: Movement, entry: BankEntry) -> bool:
    return movement[3:] == (entry.payer_name, entry.text, entry.bank_reference)


def _same_reference(movement: Movement, entry: BankEntry) -> bool:
    return bool(entry.bank_reference) and plain(entry.bank_reference) == plain(
        movement.bank_reference
    )


def _same_words(movement: Movement, entry: BankEntry) -> bool:
    payers = {plain(movement.payer_name), plain(entry.payer_name)} - {""}
    are_told_apart = movement.bank_reference and entry.bank_reference
    return not are_told_apart and len(payers) < 2 and plain(movement.text) == plain(entry.text)
