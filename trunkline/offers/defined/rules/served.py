"""A table of served addresses. Its keys are an address's parts, and formulas read its columns."""

from collections.abc import Mapping
from functools import lru_cache

from django.utils.translation import gettext_lazy as _

from trunkline.core.errors import Guess, NotOffered
from trunkline.infrastructure.addresses.matching import AddressList, StreetAddress
from trunkline.offers.defined.formulas.tables import NOT_OFFERED, PriceTable, TableRow


def address_in(entry: TableRow) -> StreetAddress:
    parts = entry.cells[: len(StreetAddress._fields)]
    return StreetAddress(*("" if part in NOT_OFFERED else part for part in parts))


def row_for(table: PriceTable, question: str, answer: Mapping[str, str]) -> TableRow:
    """Refused unless it is certain. The refusal then proposes what may have been meant."""
    match = _list_of(table).match(StreetAddress(**answer))
    if match.found is not None:
        return table.entries[match.found]
    likely = [address_in(table.entries[number]) for number in match.proposed]
    message = (
        _("This address is not among those served. Is it one of these? %(addresses)s")
        % {"addresses": "; ".join(map(str, likely))}
        if likely
        else _("This address is not served.")
    )
    refusal = NotOffered(message, field=f"{question}.street")
    refusal.guesses = [
        Guess(str(each), {f"{question}.{part}": text for part, text in each._asdict().items()})
        for each in likely
    ]
    raise refusal


def unlike_addresses(table: PriceTable) -> list[dict[str, str]]:
    """One answer for each set of values that the table has."""
    width = len(StreetAddress._fields)
    firsts = {tuple(entry.cells[width:]): entry for entry in reversed(table.entries)}
    return [address_in(entry)._asdict() for entry in sorted(firsts.values())]


@lru_cache(maxsize=32)
def _list_of(table: PriceTable) -> AddressList[int]:
    return AddressList((address_in(entry), at) for at, entry in enumerate(table.entries))
