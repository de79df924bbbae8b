"""A French provider, and one customer's Troncs and lines."""

from calendar import WEDNESDAY
from datetime import date, timedelta
from decimal import Decimal

from trunkline.accounts.models import Agreement
from trunkline.accounts.operations.records import open_agreement, save_record
from trunkline.billing.deposits.operations import ask_for_deposit, record_payment
from trunkline.core import clock
from trunkline.offers.fibre.capacity.operations import trunks_under
from trunkline.offers.fibre.delivery.obstacles import report_obstacle, requote
from trunkline.offers.fibre.models import EligibleSite, Pop
from trunkline.offers.fibre.notices.operations import notify_terms
from trunkline.offers.fibre.ordering.staff_pricing import price_connection
from trunkline.orders.delivery.operations import confirm_delivery, deliver
from trunkline.orders.models import Order
from trunkline.orders.ordering.operations import Intent, submit
from trunkline.orders.products.registry import PRODUCTS
from trunkline.portal.demo.cast import ZONE, Cast
from trunkline.portal.demo.stage import Story, at, days_later
from trunkline.sla.appointments.operations import book_appointment
from trunkline.sla.tickets import clock_stops
from trunkline.sla.tickets.operations import report_fault, restore
from trunkline.sla.works.operations import announce_works
from trunkline.sla.works.queries import maintainable_services

_POPS = {"BOD1": "Bordeaux", "LIM1": "Limoges"}
_SITES = {
    "PGX-01": ("12 rue de l’Exemple", "24000", "Périgueux", "connected"),
    "AGN-01": ("3 avenue Inventée", "47000", "Agen", "zone_0"),
    "BRV-01": ("8 place du Modèle", "19100", "Brive-la-Gaillarde", "connected"),
}
END_USER = {
    "company": "Ateliers Fictifs SAS",
    "siret": "99999998000017",
    "ape": "6201Z",
    "contact": "Camille Exemple",
    "phone": "05 36 49 00 00",
}


class Fibre:
    def __init__(self, cast: Cast, today: date) -> None:
        self.cast, self.today = cast, today
        provider = cast.french_provider
        for code, city in _POPS.items():
            pop = Pop(provider=provider, code=code, city=city, address="1 rue des Essais")
            save_record(actor=cast.staff, record=pop)
        for code, (address, postcode, city, zone) in _SITES.items():
            site = EligibleSite(
                provider=provider,
                code=code,
                address=address,
                postcode=postcode,
                city=city,
                zone=zone,
            )
            save_record(actor=cast.staff, record=site)
        agreement = Agreement(
            provider=provider,
            customer=cast.customer.customer,
            offer_key="fibre",
            reference="FE-0093",
            starts_on=today - timedelta(days=200),
            vat_treatment="reverse_charge",
        )
        self.agreement = open_agreement(actor=cast.admin, record=agreement)

    def stories(self) -> list[Story]:
        return [
            self._trunk(190, "BOD1"),
            self._trunk(183, "LIM1"),
            self._line_with_a_fault(130),
            self._line_that_grows_and_leaves(150),
            self._line_with_a_dec(24),
            self._line_in_progress(10),
            self._housekeeping(40),
            self._site_to_price(8, is_priced=True),
            self._site_to_price(2, is_priced=False),
        ]

    def _submit(
        self, product: str, answers: dict[str, object], intent: Intent = Intent.ORDER
    ) -> Order:
        return submit(
            actor=self.cast.customer,
            agreement=self.agreement,
            product=PRODUCTS[product],
            answers=answers,
            intent=intent,
        )

    def _line(self, svlan: int, intent: Intent = Intent.ORDER, **choices: object) -> Order:
        answers = {
            "speed": 100,
            "commitment": 36,
            "interface": "1000base_lx",
            "end_user": END_USER,
        }
        where = {"trunk": trunks_under(self.agreement)[0].reference, "svlan": svlan}
        return self._submit("fibre.line", answers | where | choices, intent)

    def _deliver(self, order: Order, after_days: int) -> Story:
        yield days_later(after_days)
        deliver(
            actor=self.cast.staff,
            order=order,
            delivered_on=clock.today(ZONE),
            remarks="Recette sans anomalie.",
        )
        yield days_later(1)
        confirm_delivery(actor=self.cast.customer, order=order)

    def _trunk(self, days_ago: int, pop: str) -> Story:
        yield at(self.today - timedelta(days=days_ago), 10)
        yield from self._deliver(self._submit("fibre.trunk", {"kind": "1g", "pop": pop}), 21)

    def _line_with_a_fault(self, days_ago: int) -> Story:
        yield at(self.today - timedelta(days=days_ago), 11)
        main, other = (trunk.reference for trunk in trunks_under(self.agreement))
        order = self._line(
            100,
            site="PGX-01",
            sla_plus=True,
            bronze={"chosen": True, "trunk": other, "svlan": 100},
            plus={"chosen": True, "trunk": main, "svlan": 101},
        )
        yield from self._deliver(order, 38)
        yield days_later(40, 21)
        service = order.items.get(parent=None).service
        assert service is not None
        staff = self.cast.staff
        ticket, _is_new = report_fault(
            actor=self.cast.customer, service=service, description="No link on the NTE."
        )
        yield clock.now() + timedelta(hours=2)
        clock_stops.stop_clock(
            actor=staff, ticket=ticket, reason="waiting", note="The site opens at 7."
        )
        yield clock.now() + timedelta(hours=8)
        clock_stops.restart_clock(actor=staff, ticket=ticket)
        yield clock.now() + timedelta(hours=3)
        restore(actor=staff, ticket=ticket, cause="ret", diagnosis="Replaced the NTE.")

    def _line_in_progress(self, days_ago: int) -> Story:
        yield at(self.today - timedelta(days=days_ago), 14)
        order = self._line(110, site="AGN-01", commitment=12, speed=10, interface="100base_tx")
        yield days_later(5)
        book_appointment(actor=self.cast.staff, order=order, starts_at=days_later(12, 9))

    def _line_that_grows_and_leaves(self, days_ago: int) -> Story:
        yield at(self.today - timedelta(days=days_ago), 15)
        order = self._line(102, site="BRV-01", commitment=12, speed=10)
        yield from self._deliver(order, 21)
        yield days_later(45)
        line = {"service": str(order.items.get().service)}
        change = self._submit("fibre.modification", line | {"speed": 100})
        yield days_later(14)
        deliver(actor=self.cast.staff, order=change, delivered_on=clock.today(ZONE))
        yield at(self.today - timedelta(days=17), 16)
        self._submit("fibre.termination", line | {"last_day": self.today + timedelta(days=15)})

    def _line_with_a_dec(self, days_ago: int) -> Story:
        yield at(self.today - timedelta(days=days_ago), 10)
        order, staff = self._line(105, site="AGN-01"), self.cast.staff
        yield days_later(10)
        report_obstacle(
            actor=staff,
            order=order,
            kind="public",
            description="The duct under the bridge is full.",
        )
        yield days_later(6)
        requote(actor=staff, order=order, amount=Decimal(3400), lead_weeks=8)

    def _housekeeping(self, days_ago: int) -> Story:
        yield at(self.today - timedelta(days=days_ago), 9)
        staff = self.cast.staff
        deposit = ask_for_deposit(actor=staff, agreement=self.agreement)
        yield days_later(4)
        record_payment(
            actor=staff, deposit=deposit, amount=deposit.required, moved_on=clock.today(ZONE)
        )
        yield at(self.today - timedelta(days=3), 11)
        night = self.today + timedelta(days=21 + (WEDNESDAY - self.today.weekday()) % 7)
        announce_works(
            actor=staff,
            services=maintainable_services(staff),
            starts_at=at(night, 1),
            ends_at=at(night, 4),
            interrupts=True,
            reason="The aggregation switch at Bordeaux is replaced.",
            contact=staff.name,
        )
        notify_terms(
            actor=staff,
            provider=self.agreement.provider,
            kind="service",
            text="New lines are delivered on a smaller NTE, without a spare copper port.",
            effective_on=night,
        )

    def _site_to_price(self, days_ago: int, *, is_priced: bool) -> Story:
        yield at(self.today - timedelta(days=days_ago), 9)
        address = {
            "address": f"{days_ago} chemin Imaginaire",
            "postcode": "23000",
            "city": "Guéret",
        }
        quote = self._line(120 + days_ago, Intent.QUOTE, **address)
        if is_priced:
            yield days_later(2)
            valid_until = self.today + timedelta(days=45)
            price_connection(
                actor=self.cast.staff,
                order=quote,
                access_fee=Decimal(4800),
                lead_weeks=10,
                valid_until=valid_until,
            )
