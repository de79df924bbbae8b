"""One pricing of one request: what it looks up, and what it gathers on the way."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import InvalidInput, NotOffered
from trunkline.core.figures import Figure, PriceLine
from trunkline.core.periods import Span
from trunkline.core.phrases import Days, Phrase
from trunkline.core.remembering import remembered
from trunkline.core.schemas import require_within
from trunkline.offers.leased_lines.circuits import Circuit, Interface
from trunkline.offers.leased_lines.exchanges.models import kilometres_between
from trunkline.offers.leased_lines.models import Exchange, Study
from trunkline.offers.leased_lines.plants.diagram import diagram_of
from trunkline.offers.leased_lines.plants.plant import ROOT, Flow, Plant, Site
from trunkline.offers.leased_lines.plants.revisions import PlantRevision, items_of
from trunkline.offers.leased_lines.products.facts import KnownExchange, LeasedLineFacts, Promise
from trunkline.offers.leased_lines.rules.delivery import Allowance
from trunkline.offers.leased_lines.rules.inputs import check_from_2m
from trunkline.offers.leased_lines.rules.list_prices import ListPrices
from trunkline.offers.leased_lines.schemas.fields import SiteAddress, SiteRequest
from trunkline.offers.leased_lines.spend.models import band_on
from trunkline.offers.leased_lines.studies.queries import usable_study
from trunkline.orders.ordering.handling import FURTHEST_DATE
from trunkline.orders.plans import Json, Plan


class Planning:
    def __init__(self, agreement: Agreement, tariff: Tariff, facts: Json) -> None:
        self.agreement, self.tariff = agreement, tariff
        fresh = {"requested_on": agreement.today, "unconfirmed_km": {}, "standard_fees": {}}
        if facts.get("is_placed"):
            del fresh["requested_on"]
        self.facts = LeasedLineFacts.model_validate(
            (facts or {"spend_band": band_on(agreement, agreement.today)}) | fresh
        )
        self.fees: dict[str, list[PriceLine]] = {}
        self.notes: list[Phrase] = []
        self.checks: list[Phrase] = []
        self.lead_time: Phrase | None = None

    def prices(self, plant: Plant, circuit: Circuit) -> ListPrices:
        """For one-off fees, which stay in the spend band of the day of the quote."""
        return ListPrices(self.tariff, circuit, plant.term_years, self.facts.spend_band)

    def charge(self, part: str, line: PriceLine, standard: Figure | None = None) -> None:
        """`standard` is the same at the standard prices, if cancelling costs a share of it."""
        self.fees.setdefault(part, []).append(line)
        if standard:
            self.facts.standard_fees[part] = standard

    def site(
        self,
        name: str,
        asked: SiteAddress,
        circuit: Circuit,
        interface: Interface | None,
        prefix: str,
    ) -> Site:
        if asked.exchange and not self._finds(asked.exchange, is_active=True):
            raise InvalidInput(_("The provider has no such exchange."), field=f"{prefix}.exchange")
        colocated = isinstance(asked, SiteRequest) and asked.colocated
        if colocated:
            check_from_2m(circuit, f"{prefix}.colocated")
        return Site(
            name=name,
            circuit=circuit,
            interface=interface,
            exchange=asked.exchange,
            exchange_name=self._exchange(asked.exchange).name if asked.exchange else "",
            address=asked.address,
            city=asked.city,
            contact=asked.contact,
            colocated=colocated,
        )

    def flow(
        self, name: str, a: Site, b: Site, circuit: Circuit, typed_km: Decimal | None, field: str
    ) -> Flow:
        flow = partial(Flow, name=name, a=a.name, b=b.name, circuit=circuit)
        if a.exchange and b.exchange:
            here, there = (self._exchange(site.exchange) for site in (a, b))
            km = kilometres_between(
                (here.latitude, here.longitude), (there.latitude, there.longitude)
            )
            return flow(km=km, source="measured")
        if name in self.facts.confirmed_km:
            return flow(km=self.facts.confirmed_km[name], source="confirmed")
        if typed_km is None:
            raise InvalidInput(_("Choose both exchanges, or type the distance."), field=field)
        self.facts.unconfirmed_km[name] = typed_km
        self.checks.append(
            Phrase(
                "Staff must confirm the typed distance of {km} km ({flow}).", km=typed_km, flow=name
            )
        )
        return flow(km=typed_km, source="typed")

    def use_study(self, reference: str, kind: Study.Kind, circuit: Circuit | None = None) -> None:
        if not self.facts.is_placed:
            study = usable_study(reference, self.agreement, kind, circuit)
            self.facts.study, self.facts.study_days = study.reference, study.delivery_days

    def time_from_study(self, clause: str) -> Allowance:
        assert self.facts.study_days is not None
        return Allowance(
            days=self.facts.study_days,
            what=Phrase("Study {study}", study=self.facts.study),
            clause=clause,
        )

    def promise(self, allowance: Allowance | None, **terms: Any) -> None:
        self.facts.promise = Promise(allowance=allowance, **terms)
        self.lead_time = (
            Phrase("Delivery within {days}.", days=Days(allowance.days), clause=allowance.clause)
            if allowance
            else Phrase("The day is agreed with the provider.", clause="Allegato B §7")
        )
        self.notes.append(self.lead_time)

    def day_ahead(self, day: date, earliest: date, field: str) -> date:
        if not self.facts.is_placed:
            require_within(day, Span(earliest, earliest + FURTHEST_DATE), field)
        return day

    def plan(
        self, label: Phrase, revisions: Sequence[PlantRevision], effective_on: date | None = None
    ) -> Plan:
        drawn = revisions[0].after if len(revisions) == 1 else None
        self.facts.touches = [key for key, _old, _new in revisions[0].parts if key != ROOT]
        return Plan(
            label=label,
            items=items_of(revisions, self.tariff),
            facts=self.facts.to_json(),
            checks=self.checks,
            notes=self.notes,
            lead_time=self.lead_time,
            picture=diagram_of(drawn) if drawn and not drawn.is_circuit else "",
            effective_on=effective_on,
        )

    def _exchange(self, code: str) -> KnownExchange:
        if not self._finds(code):
            raise NotOffered(
                _("The provider no longer lists the exchange %(code)s.") % {"code": code}
            )
        return self.facts.exchanges[code]

    def _finds(self, code: str, **conditions: bool) -> bool:
        """What it finds is kept among the facts, which later changes of the list leave alone."""
        if code not in self.facts.exchanges and (
            found := _listed(self.agreement.provider_id, code, **conditions)
        ):
            self.facts.exchanges[code] = found
        return code in self.facts.exchanges


@remembered
def _listed(provider_id: int, code: str, **conditions: bool) -> KnownExchange | None:
    listed = Exchange.objects.filter(provider=provider_id, code=code, **conditions)
    found = listed.values(*KnownExchange.model_fields).first()
    return KnownExchange.model_validate(found) if found else None
