"""One customer with 100 services and their history, made by the real operations."""

import random
from datetime import date, timedelta
from decimal import Decimal
from itertools import count
from typing import Any

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement, Customer, Provider, User
from trunkline.accounts.operations.records import open_agreement
from trunkline.activity.jobs import run_due_jobs
from trunkline.billing.runs.operations import run_billing
from trunkline.core import clock
from trunkline.core.periods import add_months
from trunkline.infrastructure.changes.dating import date_changes
from trunkline.offers.fibre.models import EligibleSite, Pop
from trunkline.offers.leased_lines.models import Exchange
from trunkline.orders.delivery.operations import confirm_delivery, deliver
from trunkline.orders.models import Order, Service, Status
from trunkline.orders.ordering import handling
from trunkline.orders.ordering.operations import Intent, submit
from trunkline.orders.products.registry import PRODUCTS
from trunkline.portal.demo.cast import ZONE
from trunkline.portal.demo.stage import Story, at, play
from trunkline.portal.installation import prepare_home
from trunkline.sla.tickets.operations import report_fault

LEASED_LINES, FIBRE_LINES, TRUNKS = 40, 59, 1
CIRCUIT = "leased_lines.point_to_point"
TOWNS = ("Asti", "Bari", "Como", "Enna", "Fano", "Lodi", "Pisa", "Roma", "Sora", "Todi")
_ADDRESS = {"street": "Via Prova 1", "postcode": "00100", "city": "Roma", "province": "RM"}
_PARTY = {
    **_ADDRESS,
    "country": "IT",
    "vat_number": "IT99999919998",
    "e_invoice_address": "ABC1234",
}


def circuit(n: int) -> dict[str, Any]:
    towns = TOWNS[n % 10], TOWNS[(n + 1 + n // 10 % 9) % 10]
    ends = [{"exchange": t.upper(), "address": f"Via Prova {n}", "city": t} for t in towns]
    return {"circuit": "2m", "interface": "g703", "ends": ends}


def _fibre_line(n: int, trunk: Service) -> dict[str, Any]:
    return {
        "speed": 10,
        "commitment": 12,
        "interface": "1000base_lx",
        "site": "AGEN",
        "trunk": trunk.reference,
        "svlan": 100 + n,
        "end_user": {
            "company": f"Ateliers Fictifs {n}",
            "siret": "99999998000017",
            "contact": "Camille Exemple",
            "phone": "05 36 49 00 00",
        },
    }


class Sample:
    def __init__(self) -> None:
        self.provider = Provider.objects.create(
            name="Seller",
            code="SEL",
            iban="IT60X0542811101000000123456",
            email="office@seller.example",
            **_PARTY,
        )
        customer = Customer.objects.create(name="Buyer", email="office@buyer.example", **_PARTY)
        self.staff = person("staff", "staff")
        self.staff.providers.add(self.provider)
        self.orderer = person("customer", "orderer", customer)
        self.agreements = {key: self._agree(customer, key) for key in ("leased_lines", "fibre")}
        self._numbers = count(1)
        ours = {"provider": self.provider}
        for n, town in enumerate(TOWNS):
            place = {"latitude": 44 + Decimal(n) / 10, "longitude": 11}
            Exchange.objects.create(**ours, **place, code=town.upper(), name=town)
        Pop.objects.create(**ours, code="BOD", city="Bordeaux", address="1 rue Essai")
        EligibleSite.objects.create(
            **ours,
            code="AGEN",
            address="3 rue Essai",
            postcode="47000",
            city="Agen",
            zone="connected",
        )

    def story(self, today: date) -> Story:
        """Every service has been billed once, and has one month to be billed now."""
        start = add_months(today.replace(day=1), -2)
        yield at(start - timedelta(days=10), 10)
        trunk = self._deliver(self._order("fibre.trunk", {"kind": "1g", "pop": "BOD"}))
        requests = [(CIRCUIT, circuit(n)) for n in range(LEASED_LINES)]
        requests += [("fibre.line", _fibre_line(n, trunk)) for n in range(FIBRE_LINES)]
        random.Random(1).shuffle(requests)
        orders = [self._order(*request) for request in requests]
        yield at(start, 10)
        services = [self._deliver(order) for order in orders]
        yield at(add_months(start, 1), 10)
        run_billing(actor=SYSTEM, provider=self.provider)
        yield at(add_months(start, 1), 11)
        date_changes()
        yield at(today - timedelta(days=1), 10)
        self._order(CIRCUIT, circuit(1))
        handling.accept(actor=self.staff, order=self._order(CIRCUIT, circuit(2)))
        self._order(CIRCUIT, circuit(3), Intent.QUOTE)
        self.faulty = next(each for each in services if each.product_key == CIRCUIT)

    def _agree(self, customer: Customer, offer_key: str) -> Agreement:
        agreement = Agreement(
            provider=self.provider,
            customer=customer,
            offer_key=offer_key,
            reference=offer_key.upper(),
            starts_on=date(2020, 1, 1),
        )
        return open_agreement(actor=SYSTEM, record=agreement)

    def _order(self, key: str, answers: dict[str, Any], intent: Intent = Intent.ORDER) -> Order:
        return submit(
            actor=self.orderer,
            agreement=self.agreements[key.partition(".")[0]],
            product=PRODUCTS[key],
            answers=answers,
            intent=intent,
            customer_reference=f"PO-2000-{next(self._numbers):05}",
        )

    def _deliver(self, order: Order) -> Service:
        today = order.agreement.today
        run_due_jobs(external=False)
        promised_on = today if order.product.vocabulary.is_date_agreed else None
        if Order.objects.get(pk=order.pk).status == Status.RECEIVED:
            handling.accept(actor=self.staff, order=order, promised_on=promised_on)
        run_due_jobs(external=False)
        deliver(actor=self.staff, order=order, delivered_on=today)
        if order.status == Status.READY:
            confirm_delivery(actor=self.orderer, order=order)
        return Service.objects.get(order_items__order=order)


def person(username: str, role: str, customer: Customer | None = None) -> User:
    return User.objects.create(
        username=username,
        name=username.title(),
        email=f"{username}@people.example",
        password="!",
        role=role,
        customer=customer,
    )


def make_sample() -> None:
    prepare_home()
    sample = Sample()
    play([sample.story(clock.today(ZONE))], until=clock.now())
    report_fault(actor=sample.orderer, service=sample.faulty, description="It is down.")
    play([], until=clock.now())
    date_changes()
