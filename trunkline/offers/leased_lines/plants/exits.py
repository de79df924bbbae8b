"""What a service owes when it, or one of its premium options, ends early."""

from collections.abc import Collection, Iterator
from datetime import date
from decimal import Decimal
from itertools import takewhile

from trunkline.core.figures import Figure, PriceLine, one_off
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

    def counted(paid: list[PriceLine]) -> Decimal:
        if part.kind is ProductKind.NETWORK:
            return fee_of(paid, "access", "transmission")
        if part.kind is ProductKind.MULTIPOINT and not is_whole_plant:
            return fee_of(paid, "access")
        return total(line.amount for line in paid if line.key not in PREMIUMS)

    fee = service.fee_for_rest_of_term(
        lambda paid, day: _leaving(service, day).fee(counted(paid)), lines, last_day
    )
    return [
        *(
            [one_off("early_end", Phrase("Early termination"), fee).final()]
            if counted(lines)
            else []
        ),
        *premium_exit_fees(service, PREMIUMS, last_day, is_alone=False),
    ]


def premium_exit_fees(
    service: Service, options: Collection[str], last_day: date, *, is_alone: bool
) -> Iterator[PriceLine]:
    def fee_for(paid: list[PriceLine], day: date) -> Figure:
        (line,), leaving = paid, _leaving(service, day)
        if line.key == REPAIR:
            return leaving.premium_repair_fee(_since(service, line.key), line.amount)
        if is_alone:
            return leaving.premium_availability_fee(_since(service, line.key), line.amount)
        return leaving.fee(line.amount)

    for line in latest(service).lines:
        if line.key not in options:
            continue
        if (fee := service.fee_for_rest_of_term(fee_for, [line], last_day)).amount:
            label = Phrase("Early end: {option}", option=line.label)
            yield one_off(f"{line.key}_end", label, fee).final()


def _leaving(service: Service, last_day: date) -> EarlyExit:
    return EarlyExit(kept(service).term_years, service.term_from, last_day, own_tariff(service))


def _since(service: Service, option: str) -> date:
    newest_first = reversed(list(service.versions.all()))
    return min(v.valid_from for v in takewhile(lambda v: v.specification.get(option), newest_first))
