"""The things that can happen to an order, each as a story."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from trunkline.accounts.models import Agreement, User
from trunkline.activity.operations import comment
from trunkline.core import clock
from trunkline.offers.leased_lines.circuits import Circuit
from trunkline.offers.leased_lines.products.circuits import PointToPoint
from trunkline.orders.delivery import operations as delivery_operations
from trunkline.orders.models import Order
from trunkline.orders.ordering import cancellation, handling
from trunkline.orders.ordering import operations as ordering_operations
from trunkline.orders.ordering.operations import Intent
from trunkline.orders.products.registry import PRODUCTS
from trunkline.orders.proposals.operations import accept_proposal, propose_works
from trunkline.portal.demo.cast import ZONE, Cast
from trunkline.portal.demo.stage import Story, at, days_later
from trunkline.sla.delivery.operations import record_delay
from trunkline.sla.penalties.operations import approve, claim

_STREETS = ("Via delle Prove", "Corso Inventato", "Viale del Modello", "Piazza Fittizia")


class Request:
    def __init__(self, circuit: str, *towns: str, **choices: Any) -> None:
        is_typed = "distance_km" in choices
        self.reference = "-".join(town[:2].upper() for town in towns) + f"-{circuit.upper()}"
        self.answers = {
            "circuit": circuit,
            "interface": Circuit(circuit).interfaces[-1],
            "ends": [
                {
                    "exchange": "" if is_typed else town.upper(),
                    "address": f"{_STREETS[len(town) % len(_STREETS)]} {ord(town[1]) - 90}",
                    "city": town,
                    "contact": "Portineria",
                }
                for town in towns
            ],
            **choices,
        }


class Scene:
    """One order, and the steps that most plots share."""

    order: Order

    def __init__(self, cast: Cast, buyer: User, request: Request, day: date) -> None:
        self.buyer, self.request, self.day = buyer, request, day
        self.clerk = cast.staff if day.toordinal() % 3 else cast.second_clerk

    def submit(self, intent: Intent = Intent.ORDER) -> Story:
        yield at(self.day, 9 + self.day.toordinal() % 9, 14)
        self.order = ordering_operations.submit(
            actor=self.buyer,
            agreement=Agreement.visible_to(self.buyer).get(offer_key="leased_lines"),
            product=PRODUCTS[PointToPoint.key],
            answers=self.request.answers,
            intent=intent,
            customer_reference=self.request.reference,
        )

    def accept(self) -> Story:
        yield from self.submit()
        yield days_later(1)
        handling.accept(actor=self.clerk, order=self.order)

    def deliver(self, days_late: int) -> Story:
        self.order.refresh_from_db()
        assert self.order.due_on is not None
        yield days_later((self.order.due_on - clock.today(ZONE)).days + days_late, 15)
        delivery_operations.deliver(
            actor=self.clerk,
            order=self.order,
            delivered_on=clock.today(ZONE),
            signed_by=self.buyer.name,
            remarks="Collaudo di 24 ore senza errori.",
        )


def drafted(scene: Scene) -> Story:
    yield from scene.submit(Intent.DRAFT)


def quoted(scene: Scene) -> Story:
    yield from scene.submit(Intent.QUOTE)


def received(scene: Scene) -> Story:
    yield from scene.submit()


def undelivered(scene: Scene) -> Story:
    yield from scene.accept()
    yield days_later(9)
    comment(actor=scene.buyer, subject=scene.order, text="Is there a date for the site survey?")
    yield days_later(1, 9)
    comment(actor=scene.clerk, subject=scene.order, text="The crew will call your contact first.")
    note = "No spare pair at site B; waiting for the cable crew."
    comment(actor=scene.clerk, subject=scene.order, text=note, private=True)


def on_time(scene: Scene) -> Story:
    yield from scene.accept()
    yield from scene.deliver(days_late=-6)


def late(scene: Scene) -> Story:
    yield from scene.accept()
    yield from scene.deliver(days_late=9)


def late_and_forgotten(scene: Scene) -> Story:
    yield from scene.accept()
    yield from scene.deliver(days_late=2)


def late_and_claimed(scene: Scene) -> Story:
    yield from scene.accept()
    yield from scene.deliver(days_late=34)
    yield days_later(3)
    claim(actor=scene.buyer, penalty=scene.order.penalties.get())


def late_and_credited(scene: Scene) -> Story:
    yield from scene.accept()
    yield from scene.deliver(days_late=4)
    yield days_later(6)
    claim(actor=scene.buyer, penalty=scene.order.penalties.get())
    yield days_later(2)
    approve(actor=scene.clerk, penalty=scene.order.penalties.get())


def with_permits(scene: Scene) -> Story:
    yield from scene.accept()
    yield days_later(6)
    record_delay(
        actor=scene.clerk,
        order=scene.order,
        cause="permits",
        reason="The town must authorise digging in front of site B.",
        new_due=clock.today(ZONE) + timedelta(days=75),
    )
    yield from scene.deliver(days_late=-4)


def works_proposed(scene: Scene) -> Story:
    yield from scene.accept()
    yield days_later(4)
    propose_works(
        actor=scene.clerk,
        order=scene.order,
        description="Scavo di 140 m su suolo privato fino alla sede B.",
        amount=Decimal("6300.00"),
    )


def with_works(scene: Scene) -> Story:
    yield from works_proposed(scene)
    yield days_later(2)
    accept_proposal(actor=scene.buyer, order=scene.order)
    yield from scene.deliver(days_late=-10)


def question_asked(scene: Scene) -> Story:
    yield from scene.submit()
    yield days_later(1)
    handling.query(
        actor=scene.clerk,
        order=scene.order,
        question="On which floor is the equipment room at site B?",
    )


def with_a_question(scene: Scene) -> Story:
    yield from question_asked(scene)
    yield days_later(7)
    handling.answer(actor=scene.buyer, order=scene.order, text="In the basement, room 4.")
    handling.accept(actor=scene.clerk, order=scene.order)
    today = clock.today(ZONE)
    record_delay(
        actor=scene.clerk,
        order=scene.order,
        cause="customer",
        reason="The order did not say where the circuit ends at site B.",
        started_on=today - timedelta(days=7),
        ended_on=today,
    )
    yield from scene.deliver(days_late=-3)


def site_never_opens(scene: Scene) -> Story:
    yield from scene.accept()
    yield days_later(12)
    record_delay(
        actor=scene.clerk,
        order=scene.order,
        cause="site_closed_waiting",
        reason="Site B is closed for building works.",
        started_on=clock.today(ZONE),
    )


def cancelled(scene: Scene) -> Story:
    yield from scene.accept()
    yield days_later(4)
    cancellation.cancel(actor=scene.buyer, order=scene.order, reason="Our own customer withdrew.")


def rejected(scene: Scene) -> Story:
    yield from scene.submit()
    yield days_later(3)
    cancellation.reject(
        actor=scene.clerk, order=scene.order, reason="The order duplicates an earlier one."
    )
