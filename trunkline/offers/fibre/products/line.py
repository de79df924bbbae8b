from collections.abc import Mapping
from datetime import date

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement
from trunkline.catalog.rules import only_if
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO
from trunkline.core.phrases import Phrase
from trunkline.core.schema_forms import Options
from trunkline.core.schemas import Schema, require
from trunkline.offers.fibre import capacity
from trunkline.offers.fibre.choices import Interface, Mtu, PlusMode, Speed
from trunkline.offers.fibre.models import EligibleSite
from trunkline.offers.fibre.products import base, descriptions
from trunkline.offers.fibre.products.line_form import guide_line
from trunkline.offers.fibre.rules.quote import LineQuoteInput, quote
from trunkline.offers.fibre.rules.termination import LineTerminationInput, termination
from trunkline.offers.fibre.schemas import Facts, LineOrder, LineSpecification
from trunkline.orders.models import Order
from trunkline.orders.products import Form, Guide, Json, Plan, PlannedItem, Section

OPTION_PLUS = "fibre.option_plus"


class Line(base.FibreProduct):
    key = "fibre.line"
    name: StrOrPromise = _("Ligne Fibre Entreprise")
    summary: StrOrPromise = _("Symmetric Ethernet from an end user's site to one of your Troncs.")
    schema: type[Schema] = LineOrder
    order_form = Form("fibre/print/line_order.html", Phrase("Bon de commande"))

    def options(self, agreement: Agreement) -> Mapping[str, Options]:
        trunks = [(t.reference, f"{t.label} · {t}") for t in capacity.trunks_under(agreement)]
        menu: Options = [("", _("Choose…") if trunks else _("Order a Tronc first")), *trunks]
        sites = ((site.code, str(site)) for site in EligibleSite.offered_under(agreement))
        return {
            "site": [("", _("Another site, for the provider to price")), *sites],
            **dict.fromkeys(("trunk", "bronze.trunk", "plus.trunk"), menu),
        }

    def guide(self, answers: Json, agreement: Agreement) -> Guide:
        return guide_line(answers, agreement)

    def plan(self, request: LineOrder, agreement: Agreement, tariff: Tariff, facts: Json) -> Plan:
        _check_offered(request)
        known = Facts.model_validate(facts) if facts else _find_facts(request, agreement)
        # Once there are facts it is a quote or an order, and room is settled when it is placed.
        room = [] if facts else capacity.fit(capacity.needs_of(request), agreement)[1]
        listed = quote(_as_rule_input(request), tariff).lines
        if not known.zone:
            listed = [
                *base.staff_priced_access(known),
                *(line for line in listed if line.key != "access.line"),
            ]
        label = Phrase("FTTB {speed}, {city}", speed=request.speed.label, city=known.city)
        specification = LineSpecification(ordered=request, facts=known).model_dump(mode="json")
        plus_lines = [line for line in listed if line.key.endswith(".option_plus")]
        main_lines = [line for line in listed if line not in plus_lines]
        items = [PlannedItem(label, specification, main_lines, request.commitment)]
        if plus_lines:
            plus_label = Phrase("Option Plus, {city}", city=known.city)
            items.append(
                PlannedItem(
                    plus_label, specification, plus_lines, request.commitment, 0, OPTION_PLUS
                )
            )
        needs_study = request.mtu is Mtu.JUMBO and not known.is_mtu_feasible
        return Plan(
            label=label,
            items=items,
            facts=known.model_dump(mode="json"),
            checks=[Phrase("The larger MTU awaits the provider's feasibility study.")]
            if needs_study
            else [],
            notes=[base.lead_time_note(known, tariff), *room],
            awaits_price=not known.zone and known.access_fee is None,
        )

    def reserve(self, order: Order) -> None:
        request = LineOrder.parse(order.answers)
        if request.plus.chosen and request.plus.mode is PlusMode.EVPL:
            require(request.plus.cvlans or None, "plus.cvlans")
        capacity.book(order, capacity.needs_of(request))

    def describe(self, specification: Json) -> list[Section]:
        return descriptions.describe_line(specification)

    def cancellation_fee(self, order: Order, day: date, tariff: Tariff) -> Figure:
        if order.accepted_on is None:
            return base.NOT_ACCEPTED_YET
        request = LineTerminationInput(
            commitment=LineOrder.parse(order.answers).commitment,
            monthly_fee=order.monthly or ZERO,
            access_fee=order.one_off,
            costs_incurred=Facts.model_validate(order.facts).costs_incurred or ZERO,
            accepted_on=order.accepted_on,
            last_day=day,
        )
        result = termination(request, tariff)
        return Figure(amount=result.fee, steps=result.steps)


def _as_rule_input(request: LineOrder) -> LineQuoteInput:
    same = (
        "speed",
        "commitment",
        "national_backhaul",
        "sla_plus",
        "spanning_tree",
        "extra_cabling",
    )
    return LineQuoteInput(
        bronze=request.bronze.chosen,
        option_plus=request.plus.chosen,
        **{name: getattr(request, name) for name in same},
    )


def _check_offered(request: LineOrder) -> None:
    if request.interface is Interface.COPPER:
        only_if(
            request.speed is not Speed.G1,
            _("1 Gbit/s needs the optical interface (STAS 3.1)."),
            "interface",
        )
        only_if(
            request.mtu is Mtu.STANDARD,
            _("The larger MTU needs the optical interface (STAS 4.2)."),
            "mtu",
        )
    if request.bronze.chosen and request.bronze.speed:
        message = _("A backup cannot be faster than its line (STAS 4.9).")
        only_if(request.bronze.speed <= request.speed, message, "bronze.speed")


def _find_facts(request: LineOrder, agreement: Agreement) -> Facts:
    if not request.site:
        for field in ("address", "postcode", "city"):
            if not getattr(request, field):
                raise InvalidInput(
                    _("Choose an eligible site, or give the whole address."), field=field
                )
        return Facts(address=request.address, postcode=request.postcode, city=request.city)
    site = EligibleSite.offered_under(agreement).filter(code=request.site).first()
    if site is None:
        raise InvalidInput(_("The provider has no such eligible site."), field="site")
    return Facts(address=site.address, postcode=site.postcode, city=site.city, zone=site.zone)
