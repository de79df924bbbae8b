"""Networks, plans, studies, changes and a takeover."""

from datetime import date, datetime
from decimal import Decimal
from functools import partial

from trunkline.accounts.models import Agreement, User
from trunkline.core import clock
from trunkline.core.periods import DAY
from trunkline.offers.leased_lines.models import SpendMonth, Study
from trunkline.offers.leased_lines.ordering.dropped_sites import defer_sites
from trunkline.offers.leased_lines.plans.commitments import file_commitment
from trunkline.offers.leased_lines.plans.operations import answer_plan, file_plan
from trunkline.offers.leased_lines.plans.schemas import CommitmentRows, PlanRows
from trunkline.offers.leased_lines.plants.holdings import kept
from trunkline.offers.leased_lines.product_keys import OFFER_KEY, POINT_TO_POINT
from trunkline.offers.leased_lines.spend.operations import enter_retail
from trunkline.offers.leased_lines.studies.operations import answer_study, request_study
from trunkline.offers.leased_lines.transfers.operations import offer_transfer
from trunkline.orders.delivery.operations import deliver
from trunkline.orders.models import Order, Service
from trunkline.orders.ordering import handling
from trunkline.orders.ordering.operations import Intent, submit
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import PRODUCTS
from trunkline.orders.services.changes import in_service
from trunkline.portal.demo.cast import Cast
from trunkline.portal.demo.leased_lines.plots import Request
from trunkline.portal.demo.stage import Story, at, days_later


def _site(town: str, circuit: str = "") -> Json:
    place = {"name": town, "exchange": town.upper(), "address": "Via della Rete 1", "city": town}
    return place | ({"circuit": circuit, "interface": "v35"} if circuit else {})


def _flow(a: str, b: str, circuit: str) -> Json:
    return {"a": a, "b": b, "circuit": circuit}


class Beyond:
    def __init__(self, cast: Cast, today: date) -> None:
        self.cast, self.today = cast, today

    def stories(self) -> list[Story]:
        return [
            self._network(),
            self._multipoint(),
            self._plan(),
            self._retail(),
            self._protection(),
            self._changes(),
        ]

    def _ago(self, days: int) -> datetime:
        return at(self.today - days * DAY, 10, 25)

    def _agreement(self, buyer: User) -> Agreement:
        return Agreement.visible_to(buyer).get(offer_key=OFFER_KEY)

    def _first(self, buyer: User, circuit: str) -> Service:
        circuits = in_service(self._agreement(buyer), [POINT_TO_POINT]).order_by("pk")
        return next(service for service in circuits if kept(service).circuit == circuit)

    def _order(self, buyer: User, product: str, **answers: object) -> Order:
        order = submit(
            actor=buyer,
            agreement=self._agreement(buyer),
            product=PRODUCTS[f"{OFFER_KEY}.{product}"],
            answers=answers,
            intent=Intent.ORDER,
        )
        if order.accepted_at is None:
            handling.accept(actor=self.cast.staff, order=order)
        return order

    def _deliver(self, order: Order, days: int) -> Story:
        yield days_later(days, 15)
        deliver(actor=self.cast.staff, order=order, delivered_on=order.agreement.today)

    def _network(self) -> Story:
        yield self._ago(170)
        buyer, branches = (
            self.cast.customer,
            {"Torino": "512k", "Genova": "256k", "Brescia": "256k", "Padova": "128k"},
        )
        flows = [
            _flow("Milano", town, "128k" if town in ("Genova", "Padova") else "256k")
            for town in branches
        ]
        order = self._order(
            buyer,
            "network",
            term_years=2,
            sites=[_site("Milano", "2m"), *(_site(*branch) for branch in branches.items())],
            flows=[*flows, _flow("Torino", "Genova", "128k")],
        )
        yield days_later(40)
        later = defer_sites(
            actor=self.cast.staff,
            order=order,
            sites=["Padova"],
            due_on=order.agreement.today + 60 * DAY,
            is_providers_difficulty=False,
            reason="The landlord has yet to allow the cabling.",
        )
        yield from self._deliver(order, 15)
        yield from self._deliver(later, 38)
        yield self._ago(11)
        self._order(
            buyer,
            "network_extension",
            service=order.reference,
            sites=[_site("Bologna", "384k")],
            flows=[_flow("Milano", "Bologna", "384k")],
        )

    def _multipoint(self) -> Story:
        yield self._ago(75)
        sites = [_site(town) for town in ("Bologna", "Modena", "Firenze", "Ancona")]
        yield from self._deliver(
            self._order(self.cast.customer3, "multipoint", circuit="9.6k", sites=sites), 25
        )
        yield self._ago(20)
        self._order(
            self.cast.customer3, "temporary", **Request("2m", "Bologna", "Verona").answers, days=14
        )

    def _plan(self) -> Story:
        buyer, year = self.cast.customer2, self.today.year
        yield at(date(year - 1, 11, 20), 10)
        rows = [("2m", "Napoli", 50), ("2m", "Roma", 30), ("2m", "Bari", 20), ("34m", "Roma", 5)]
        plan = file_plan(
            actor=buyer,
            agreement=self._agreement(buyer),
            rows=PlanRows.parse(
                {"rows": [dict(zip(("speed", "town", "count"), row, strict=True)) for row in rows]}
            ),
        )
        yield days_later(18)
        answer_plan(
            actor=self.cast.staff, plan=plan, concerns="Bari has few spare pairs before June."
        )
        row = {
            "month": f"{year}-11",
            "speed": "2m",
            "count": 12,
            "town_a": "Napoli",
            "address_a": "Via delle Prove 7",
            "town_b": "Roma",
            "address_b": "Corso Inventato 21",
        }
        file_commitment(actor=buyer, plan=plan, rows=CommitmentRows.parse({"rows": [row]}))

    def _retail(self) -> Story:
        """From the day after the customer's first delivery, so that they keep the upper band."""
        months = SpendMonth.objects.filter(agreement__customer=self.cast.customer2.customer)
        yield self._ago(372)
        while not months.exists():
            yield clock.now() + DAY / 2
        enter_retail(actor=self.cast.staff, month=months[0], retail=Decimal(262_000))

    def _protection(self) -> Story:
        yield self._ago(60)
        buyer = self.cast.customer
        ask = partial(request_study, actor=buyer, agreement=self._agreement(buyer))
        study = ask(
            kind=Study.Kind.PROTECTION,
            description="Accesso protetto a Milano, per il 155 Mbit/s verso Roma.",
        )
        yield days_later(9)
        answer_study(
            actor=self.cast.staff,
            study=study,
            is_feasible=True,
            findings="Secondo percorso disponibile.",
            delivery_days=30,
        )
        order = self._order(
            buyer,
            "protection",
            service=self._first(buyer, "155m").reference,
            study=study.reference,
            ends=[{"protected": True}, {}],
        )
        yield from self._deliver(order, 24)
        yield self._ago(4)
        ask(
            kind=Study.Kind.NETWORK,
            description="34 Mbit/s a Milano, con flussi da 2 Mbit/s verso Roma e Napoli.",
        )

    def _changes(self) -> Story:
        yield self._ago(45)
        buyer = self.cast.customer3
        order = self._order(
            buyer,
            "speed",
            service=self._first(buyer, "512k").reference,
            circuit="768k",
            interface="v35",
        )
        yield from self._deliver(order, 20)
        yield self._ago(2)
        taker = self._agreement(self.cast.customer2)
        offer_transfer(
            actor=buyer,
            agreement=self._agreement(buyer),
            services=[self._first(buyer, "2m")],
            contract=taker.reference,
            vat_number=taker.customer.vat_number,
            first_day=self.today + 14 * DAY,
        )
        buyer = self.cast.customer
        self._order(
            buyer,
            "termination",
            service=self._first(buyer, "cda-4w").reference,
            last_day=self.today + 30 * DAY,
        )
