"""What a service owes when it, or one of its premium options, ends early."""

from collections.abc import Collection, Iterator
from datetime import date
from itertools import takewhile

from trunkline.core.figures import PriceLine, one_off
from trunkline.core.money import total
from trunkline.core.phrases import Phrase
from trunkline.offers.leased_lines.circuits import ProductKind
from trunkline.offers.leased_lines.plants.holdings import kept, latest, own_tariff
from trunkline.offers.leased_lines.plants.prices import fee_of
from trunkline.offers.leased_lines.rules.premiums import PREMIUMS, REPAIR
from trunkline.offers.leased_lines.rules.termination import EarlyExit
from trunkline.orders.models import Service


def exit_fees(service: Service, last_day: date, *, is_whole_plant: bool) -> list[PriceLine]:
    part, lines = kept(service), latest(service).lines
    if part.kind is ProductKind.TEMPORARY:
        return []
    if part.kind is ProductKind.NETWORK:
        fee = fee_of(lines, "access", "transmission")
    elif part.kind is ProductKind.MULTIPOINT and not is_whole_plant:
        fee = fee_of(lines, "access")
    else:
        fee = total(line.amount for line in lines if line.key not in PREMIUMS)
    own = one_off("early_end", Phrase("Early termination"), _leaving(service, last_day).fee(fee))
    return [
        *([own] if fee else []),
        *premium_exit_fees(service, PREMIUMS, last_day, is_alone=False),
    ]


def premium_exit_fees(
    service: Service, options: Collection[str], last_day: date, *, is_alone: bool
) -> Iterator[PriceLine]:
    leaving = _leaving(service, last_day)
    for line in latest(service).lines:
        if line.key not in options:
            continue
        if line.key == REPAIR:
            fee = leaving.premium_repair_fee(_since(service, line.key), line.amount)
        elif is_alone:
            fee = leaving.premium_availability_fee(_since(service, line.key), line.amount)
        else:
            fee = leaving.fee(line.amount)
        if fee.amount:
            yield one_off(f"{line.key}_end", Phrase("Early end: {option}", option=line.label), fee)


def _leaving(service: Service, last_day: date) -> EarlyExit:
    return EarlyExit(kept(service).term_years, service.started_on, last_day, own_tariff(service))


def _since(service: Service, option: str) -> date:
    newest_first = reversed(list(service.versions.all()))
    return min(v.valid_from for v in takewhile(lambda v: v.specification.get(option), newest_first))
