"""Which customer a transfer comes from, by the name or the account that it shows."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from django.db.models import Q

from trunkline.accounts.models import Agreement, Customer, Provider
from trunkline.billing.models import Account, BankEntry, Payment
from trunkline.spreadsheets.tables import plain

# A shorter name is too often a word of the text.
SHORTEST_NAME = 4
_MOST_WORDS = 300


def words_of(text: str) -> list[str]:
    return [word for word in map(plain, re.findall(r"[^\W_]+", text)[:_MOST_WORDS]) if word]


class CustomerNames:
    """Finds names as whole words, however they are spaced: S.p.A. is SPA, Arrivals is not Rival."""

    def __init__(self, customers: Iterable[tuple[int, str]]) -> None:
        self._by_name = defaultdict[str, set[int]](set)
        self._by_first_word = defaultdict[str, set[int]](set)
        for pk, name in customers:
            self._by_name[plain(name)].add(pk)
            telling = (word for word in words_of(name) if len(word) >= SHORTEST_NAME)
            self._by_first_word[next(telling, "")].add(pk)
        self._longest = max(map(len, self._by_name), default=0)

    def named_in(self, text: str) -> set[int]:
        """Of two names of which one holds the other, only the longer."""
        named, reach = set[int](), 0
        words = words_of(text)
        for start in range(len(words)):
            end, name = max(self._starting_at(words, start), default=(0, ""))
            if end > reach:
                named, reach = named | self._by_name[name], end
        return named

    def hinted_in(self, text: str) -> set[int]:
        return {pk for word in words_of(text) for pk in self._by_first_word.get(word, ())}

    def _starting_at(self, words: list[str], start: int) -> Iterator[tuple[int, str]]:
        name = ""
        for end, word in enumerate(words[start:], start + 1):
            if len(name := name + word) > self._longest:
                return
            if len(name) >= SHORTEST_NAME and name in self._by_name:
                yield end, name


class Senders:
    """One provider's customers, with the accounts from which staff have booked their payments."""

    def __init__(self, provider: Provider) -> None:
        payers = Account.objects.filter(agreement__provider=provider).values("payer")
        parties = Agreement.objects.filter(provider=provider).values("customer")
        customers = Customer.objects.filter(Q(pk__in=payers) | Q(pk__in=parties))
        self.names = CustomerNames(customers.values_list("pk", "name"))
        confirmed = Payment.objects.filter(
            reversal=None,
            bank_entries__provider=provider,
            bank_entries__handled_by__isnull=False,
            bank_entries__payer_iban__gt="",
        )
        self._by_iban = defaultdict[str, set[int]](set)
        pairs = confirmed.order_by().values_list("bank_entries__payer_iban", "account__payer")
        for iban, payer in pairs.distinct():
            self._by_iban[iban].add(payer)

    def of(self, entry: BankEntry) -> set[int]:
        """The customers whom it points to. More than one is a doubt."""
        named = self.names.named_in(entry.payer_name) or self.names.named_in(entry.text)
        known = self._by_iban.get(entry.payer_iban, set())
        return named & known or named | known
