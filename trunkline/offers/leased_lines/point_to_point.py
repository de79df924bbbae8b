"""The point-to-point circuit as something to order. The rules do the sums."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import InvalidInput, NotOffered
from trunkline.core.figures import Figure
from trunkline.core.phrases import Days, Phrase
from trunkline.core.schema_forms import Options
from trunkline.core.schemas import Schema
from trunkline.offers.leased_lines.circuits import Circuit
from trunkline.offers.leased_lines.models import Exchange
from trunkline.offers.leased_lines.rules import inputs
from trunkline.offers.leased_lines.rules.cancellation import CancellationInput, cancellation
from trunkline.offers.leased_lines.rules.delivery import Level, circuit_allowance
from trunkline.offers.leased_lines.rules.quote import End, QuoteInput, quote
from trunkline.offers.leased_lines.schemas import CircuitOrder, Facts, Specification
from trunkline.orders.models import Order
from trunkline.orders.plans import Json, Plan, PlannedItem
from trunkline.orders.products import (
    Guide,
    Product,
    Section,
    Term,
    Vocabulary,
)

_OPTIONS = ("special_quality", "premium_provisioning", "premium_repair", "premium_availability")


def delivery_level(request: CircuitOrder) -> Level:
    return Level.PREMIUM if request.premium_provisioning else Level.BASE


class PointToPoint(Product):
    key = "leased_lines.point_to_point"
    name: StrOrPromise = _("Leased line")
    summary: StrOrPromise = _(
        "A dedicated circuit between two sites, from voice band to 2.5 Gbit/s."
    )
    schema: type[Schema] = CircuitOrder
    vocabulary = Vocabulary(
        clock_start=Term(_("DIT"), _("The day the delivery clock starts")),
        due=Term(_("DUC"), _("The last day for delivery")),
        delivery=Term(_("DEC"), _("The day of actual delivery")),
    )

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        menu: Options = [
            ("", _("Not listed, or not known")),
            *Exchange.offered_under(agreement).values_list("code", "name"),
        ]
        return {"ends.0.exchange": menu, "ends.1.exchange": menu}

    def guide(self, answers: Json, agreement: Agreement) -> Guide:
        hidden = {"distance_km"} if all(end.get("exchange") for end in answers["ends"]) else set()
        if not answers.get("circuit"):
            return Guide({*hidden, "special_quality"})
        circuit = Circuit(answers["circuit"])
        applies = {
            "term_years": not circuit.has_one_price,
            "ends.0.colocated": circuit.is_2m_or_more,
            "ends.1.colocated": circuit.is_2m_or_more,
            "special_quality": circuit.is_analogue,
            "premium_provisioning": circuit.has_premium_provisioning,
        }
        hidden |= {path for path, does_apply in applies.items() if not does_apply}
        return Guide(hidden, {"interface": [interface.value for interface in circuit.interfaces]})

    def plan(
        self, request: CircuitOrder, agreement: Agreement, tariff: Tariff, facts: Json
    ) -> Plan:
        if request.interface and request.interface not in request.circuit.interfaces:
            listed = "; ".join(str(interface.label) for interface in request.circuit.interfaces)
            message = _("For this circuit the offer has: %(listed)s (§1).") % {"listed": listed}
            raise NotOffered(message, field="interface")
        known = Facts.model_validate(facts) if facts else _find_facts(request, agreement)
        priced = quote(
            QuoteInput(
                circuit=request.circuit,
                distance_km=known.distance_km,
                term_years=request.term_years,
                spend_band=known.spend_band,
                ends=[End(colocated=site.colocated) for site in request.ends],
                **{option: getattr(request, option) for option in _OPTIONS},
            ),
            tariff,
        )
        label = _label(request, known)
        specification = Specification(ordered=request, facts=known).model_dump(mode="json")
        allowance = circuit_allowance(request.circuit, delivery_level(request), tariff)
        unconfirmed = Phrase(
            "Staff must confirm the typed distance of {km} km.", km=known.distance_km
        )
        return Plan(
            label=label,
            items=[PlannedItem(label, specification, priced.lines, 12 * request.term_years)],
            facts=known.model_dump(mode="json"),
            checks=[unconfirmed] if known.distance_source == "typed" else [],
            notes=[
                Phrase("Distance: {distance}.", distance=_distance(known)),
                Phrase(
                    "Delivery within {days}.", days=Days(allowance.days), clause=allowance.clause
                ),
            ],
        )

    def describe(self, specification: Json) -> list[Section]:
        kept = Specification.model_validate(specification)
        request, facts = kept.ordered, kept.facts
        chosen = [
            label.text for path, label, value in request.answers() if path in _OPTIONS and value
        ]
        circuit: list[tuple[Any, object]] = [
            (_("Circuit"), request.circuit.label),
            (_("Interface"), request.interface.label if request.interface else ""),
            (_("Minimum term"), request.term_years.label),
            (_("Distance"), _distance(facts)),
            (_("Options"), ", ".join(map(str, chosen))),
        ]
        sites = [
            Section(
                title,
                [
                    (_("Address"), ", ".join(filter(None, [site.address, site.city]))),
                    (_("Exchange"), exchange),
                    (_("Colocated"), _("yes") if site.colocated else ""),
                    (_("Contact on site"), site.contact),
                ],
            )
            for title, site, exchange in zip(
                inputs.SITES, request.ends, facts.exchange_names, strict=True
            )
        ]
        return [Section(self.name, circuit), *sites]

    def cancellation_fee(self, order: Order, day: date, tariff: Tariff) -> Figure:
        circuit = CircuitOrder.parse(order.answers).circuit
        request = CancellationInput(circuit=circuit, ordered_on=order.placed_on, cancelled_on=day)
        result = cancellation(request, tariff)
        return Figure(amount=result.fee, steps=result.steps)


def _find_facts(request: CircuitOrder, agreement: Agreement) -> Facts:
    codes = [site.exchange for site in request.ends]
    listed = {
        exchange.code: exchange
        for exchange in Exchange.offered_under(agreement).filter(code__in=codes)
    }
    for index, code in enumerate(codes):
        if code and code not in listed:
            raise InvalidInput(
                _("The provider has no such exchange."), field=f"ends.{index}.exchange"
            )
    is_measured = all(codes)
    distance = (
        listed[codes[0]].kilometres_to(listed[codes[1]]) if is_measured else request.distance_km
    )
    if distance is None:
        raise InvalidInput(_("Choose both exchanges, or type the distance."), field="distance_km")
    return Facts(
        spend_band=agreement.offer_terms.spend_band,
        distance_km=distance,
        distance_source="measured" if is_measured else "typed",
        exchange_names=[listed[code].name if code else "" for code in codes],
    )


def _label(request: CircuitOrder, facts: Facts) -> Phrase:
    a, b = (
        site.city or name for site, name in zip(request.ends, facts.exchange_names, strict=True)
    )
    if a and b:
        return Phrase("{circuit}, {a} – {b}", circuit=request.circuit.label, a=a, b=b)
    return Phrase.of(request.circuit.label)


def _distance(facts: Facts) -> Phrase:
    return {
        "measured": Phrase("{km} km between the exchanges", km=facts.distance_km),
        "typed": Phrase("{km} km, for staff to confirm", km=facts.distance_km),
        "confirmed": Phrase("{km} km, confirmed by staff", km=facts.distance_km),
    }[facts.distance_source]
