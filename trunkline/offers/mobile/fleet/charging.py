"""A fleet's bills as a few charges: one for each cost centre and tariff line."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from decimal import Decimal

from django.db.models import Q

from trunkline.accounts.models import Customer
from trunkline.billing.charges.operations import BilledItem, Owed, post_charges
from trunkline.billing.documents.issuing import LINE_DESCRIBERS
from trunkline.billing.documents.models import Document, Line
from trunkline.billing.models import Charge
from trunkline.catalog.queries import price_list_for
from trunkline.core.figures import Figure, PriceLine, one_off
from trunkline.core.money import Exact, round_half_up, total
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.offers.mobile.fleet.rating import RatedSim
from trunkline.offers.mobile.models import FleetPeriod
from trunkline.offers.mobile.product_keys import OFFER_KEY, SIM
from trunkline.offers.mobile.rules.fees import Rental, fee_label
from trunkline.offers.mobile.rules.traffic import Rate, cost_of, in_order, steps_of


def summed_lines(sims: Sequence[RatedSim], concession_tax: Decimal) -> list[PriceLine]:
    """They come to the sum of the SIMs' own bills, each of which is rounded by itself."""
    quantities, rentals = Counter[Rate](), defaultdict[str, Counter[Rental]](Counter)
    for sim in sims:
        for rate, quantity in sim.bill.charged.items():
            quantities[rate] += quantity
    for subscription, count in Counter(sim.bill.subscription for sim in sims).items():
        for rental in subscription.rentals:
            rentals[rental.key][rental] += count
    lines = [
        _line(rate.key, rate.label, rate.exact(quantities[rate]), rate.step(quantities[rate]))
        for rate in in_order(quantities)
    ]
    for key, counts in sorted(rentals.items()):
        exact = sum(count * rental.exact for rental, count in counts.items())
        lines.append(
            _line(
                key,
                fee_label(key),
                exact,
                *(rental.step(count) for rental, count in counts.items()),
            )
        )
    if sim_fees := [sim.bill.sim_fee for sim in sims if sim.bill.sim_fee]:
        step = Phrase(
            "SIMs that spent less than their fee: {count}.",
            count=len(sim_fees),
            clause="Canone bimestrale",
        )
        lines.append(_line("sim_fee", Phrase("SIM fee"), total(sim_fees), step))
    owed = total(sim.bill.total for sim in sims)
    if rounding := owed - total(line.amount for line in lines):
        step = Phrase(
            "Each SIM's bill is rounded by itself, and together they come to {total}.", total=owed
        )
        lines.append(_line("rounding", Phrase("Rounding"), rounding, step))
    if concession_tax:
        months = sum(sim.active.last.month - sim.active.first.month + 1 for sim in sims)
        step = Phrase(
            "Months begun, over all SIMs: {count} × {price}.", count=months, price=concession_tax
        )
        lines.append(
            _line(_TAX, Phrase("Tassa di concessione governativa"), months * concession_tax, step)
        )
    return lines


_TAX = "concession_tax"


def charge(period: FleetPeriod, sims: Sequence[RatedSim]) -> None:
    """Doing it again posts only the differences."""
    centres, owed = defaultdict(list), defaultdict[int, list[Owed]](list)
    agreement, whole = period.agreement, period.span
    # A former system may have billed the period's first month.
    first = min((sim.active.first for sim in sims), default=whole.first)
    span = Span(first.replace(day=1), whole.last)
    for sim in sims:
        centres[sim.sim["cost_centre"]].append(sim)
        for payer, charged in sim.personal.items():
            description = Phrase(
                "Personal use from {first} to {last}", first=whole.first, last=whole.last
            )
            figure = Figure(amount=cost_of(charged), steps=steps_of(charged))
            owed[payer].append(
                Owed(
                    f"{period}:{payer}:{sim.service_id}",
                    Phrase("SIM {number}", number=sim.sim["number"]),
                    description,
                    figure,
                )
            )
    for centre, own in sorted(centres.items()):
        heading = _heading_of(centre)
        owed[agreement.customer_id] += [
            Owed(
                f"{period}:{line.key}:{centre}",
                heading,
                line.label,
                line,
                is_outside_vat=line.key == _TAX,
            )
            for line in summed_lines(own, period.concession_tax)
        ]
    charged_before = Charge.objects.filter(item_reference=period.reference).values("account__payer")
    price_list = price_list_for(period.agreement, span.last)
    for customer in Customer.objects.filter(Q(pk__in=owed) | Q(pk__in=charged_before)).order_by(
        "pk"
    ):
        item = BilledItem(agreement, period.reference, Phrase("SIMs"), price_list, customer)
        post_charges(item=item, owed=owed[customer.pk], days=span)


def _heading_of(cost_centre: str) -> Phrase:
    return Phrase("Cost centre {name}", name=cost_centre)


def _describe_lines(document: Document, lines: list[Line]) -> None:
    for line in lines if document.agreement.offer_key == OFFER_KEY else ():
        if line.heading.text == _heading_of("").text:
            line.product_key, line.cost_centre = SIM, line.heading.values["name"][1]


LINE_DESCRIBERS.append(_describe_lines)


def _line(key: str, label: Phrase, exact: Exact, *steps: Phrase) -> PriceLine:
    return one_off(key, label, Figure(amount=round_half_up(exact), steps=list(steps)))
