"""The monthly fees of which penalties on multipoint circuits and RPV-D are a share."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction

from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import Figure, PriceLine
from trunkline.core.money import round_half_up, total
from trunkline.core.phrases import Phrase
from trunkline.offers.leased_lines.circuits import ProductKind
from trunkline.offers.leased_lines.plants.plant import Flow, Plant, Site
from trunkline.offers.leased_lines.plants.prices import fee_of, list_prices
from trunkline.offers.leased_lines.rules import capacity
from trunkline.offers.leased_lines.rules.list_prices import ListPrices
from trunkline.offers.leased_lines.rules.multipoint_quote import branch_price
from trunkline.orders.prices.layers import changed_lines

_DELIVERY, _REPAIR = "Allegato B §8", "Allegato B §10"

_Share = tuple[Phrase, Decimal]


def for_late_change(before: Plant, after: Plant, tariff: Tariff) -> Figure:
    """For an extension or a variation."""
    old_sites = {site.name: site for site in before.sites}
    old_flows = {flow.name: flow for flow in before.flows}

    def agreed(part: Site | Flow, line_of: Callable[[ListPrices], PriceLine]) -> Decimal:
        (line,) = changed_lines(
            lambda each: [line_of(list_prices(after, part.circuit, each))],
            tariff,
            after.product_key,
            [],
        )
        return line.amount

    def access(site: Site) -> Decimal:
        return agreed(site, lambda prices: prices.access_line(colocated=site.colocated))

    def transmission(flow: Flow) -> Decimal:
        return agreed(flow, lambda prices: prices.transmission_line(flow.km))

    terms: list[_Share] = []
    built = set()
    for site in after.sites:
        old = old_sites.get(site.name)
        if old is None or (old.whereabouts, old.exchange) != (site.whereabouts, site.exchange):
            built.add(site.name)
            terms.append((_access_at(site), access(site)))
            if after.kind is ProductKind.MULTIPOINT:
                terms.append(
                    (Phrase("its branch point"), branch_price(site.circuit, "point", tariff))
                )
        elif old.circuit is not site.circuit:
            terms.append((_difference(_access_at(site)), abs(access(site) - access(old))))
    for flow in after.flows if after.kind is ProductKind.NETWORK else []:
        was = old_flows.get(flow.name)
        if was is None or built & set(flow.ends):
            terms.append((_transmission_of(flow), transmission(flow)))
        elif was.circuit is not flow.circuit:
            terms.append(
                (_difference(_transmission_of(flow)), abs(transmission(flow) - transmission(was)))
            )
    return _sum(terms, _DELIVERY)


def for_fault(network: Plant, part: str, billed: Mapping[str, list[PriceLine]]) -> Figure:
    """For a site or a flow of an RPV-D, from the fees that each part pays."""

    def access_for(site: Site, flow: Flow) -> _Share:
        whole = fee_of(billed[site.key], "access")
        if site != network.sites[0] and len(network.flows_on(site)) == 1:
            return _access_at(site), whole
        used, room = capacity.load(site.circuit, [flow.circuit]), capacity.channels(site.circuit)
        share = Phrase(
            "{used}/{room} of the {what} ({fee})",
            used=used,
            room=room,
            what=_access_at(site),
            fee=whole,
        )
        return share, round_half_up(Fraction(whole) * used / room)

    down = next((site for site in network.sites if site.key == part), None)
    terms = [(_access_at(down), fee_of(billed[part], "access"))] if down else []
    for flow in network.flows_on(down) if down else [f for f in network.flows if f.key == part]:
        terms.append((_transmission_of(flow), fee_of(billed[flow.key], "transmission")))
        terms += [access_for(site, flow) for site in map(network.site, flow.ends) if site != down]
    return _sum(terms, _REPAIR)


def _access_at(site: Site) -> Phrase:
    return Phrase("access at {site}", site=site.name)


def _transmission_of(flow: Flow) -> Phrase:
    return Phrase("transmission {flow}", flow=flow.name)


def _difference(what: Phrase) -> Phrase:
    return Phrase("the difference in {what}", what=what)


def _sum(terms: list[_Share], clause: str) -> Figure:
    fee = total(amount for _what, amount in terms)
    parts = [Phrase("{amount} for {what}", amount=amount, what=what) for what, amount in terms]
    step = Phrase(
        "The monthly fee that counts is {fee}: {parts}.", fee=fee, parts=parts, clause=clause
    )
    return Figure(amount=fee, steps=[step])
