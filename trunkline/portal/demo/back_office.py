"""The back office's day: an order by e-mail, a mistyped date, and deliveries under way."""

from datetime import date
from decimal import Decimal

from trunkline.accounts.contacts.models import Contact, Purpose
from trunkline.accounts.custom_fields.models import CustomField
from trunkline.accounts.models import Agreement
from trunkline.accounts.operations.records import save_record
from trunkline.accounts.receipts import Receipt, ReceivedBy
from trunkline.activity.keying_in import keyed_in
from trunkline.core.periods import DAY
from trunkline.offers.leased_lines.ordering.confirmations import confirm_distance
from trunkline.orders.corrections.orders import correct_delivery
from trunkline.orders.delivery.operations import deliver
from trunkline.orders.details.operations import edit_service
from trunkline.orders.models import CircuitPattern, Order
from trunkline.orders.ordering.handling import accept
from trunkline.orders.ordering.operations import Intent, submit
from trunkline.orders.products.registry import PRODUCTS
from trunkline.orders.services.models import Service
from trunkline.portal.demo.cast import Cast
from trunkline.portal.demo.stage import Story, at, days_later
from trunkline.sla.appointments.operations import book_appointment
from trunkline.sla.models import Task
from trunkline.sla.tasks import operations as tasks

_CIRCUIT = "leased_lines.point_to_point"


class BackOffice:
    def __init__(self, cast: Cast, today: date, first_day: date) -> None:
        self.cast, self.today, self.first_day = cast, today, first_day

    def stories(self) -> list[Story]:
        return [self._records(), self._mistyped_date(), self._in_jeopardy(), self._cost_centres()]

    def _cost_centres(self) -> Story:
        yield at(self.today - 200 * DAY, 16)
        theirs = Service.visible_to(self.cast.customer).filter(product_key=_CIRCUIT, ended_on=None)
        for number, service in enumerate(theirs.order_by("pk")):
            centre = ("Backbone", "Business access")[number % 2]
            edit_service(
                actor=self.cast.staff, service=service, reason="As asked.", cost_centre=centre
            )

    def _records(self) -> Story:
        yield at(self.first_day, 9, 1)
        customer = self.cast.customer.customer
        assert customer is not None
        domain = customer.email.partition("@")[2]
        for record in (
            CircuitPattern(product_key=_CIRCUIT, pattern="CD/{yy}/{number:5}"),
            CustomField(key="rack", label="Rack position", applies_to="service", is_shown=True),
            CustomField(key="project", label="Project code", applies_to="order"),
            Contact(
                customer=customer,
                name="Network operations",
                email=f"noc@{domain}",
                purposes=[Purpose.FAULTS, Purpose.WORKS],
            ),
            Contact(
                customer=customer,
                name="Accounts payable",
                email=f"invoices@{domain}",
                purposes=[Purpose.BILLING],
            ),
        ):
            save_record(actor=self.cast.admin, record=record)

    def _mistyped_date(self) -> Story:
        staff = self.cast.staff
        yield at(self.today - 62 * DAY, 9)
        order = self._by_mail("Ancona", "Pescara", "MAIL-0412")
        yield days_later(20)
        really = order.agreement.today
        deliver(
            actor=staff, order=order, delivered_on=really - 10 * DAY, custom_fields={"rack": "B4"}
        )
        yield at(self.today - 3 * DAY, 11)
        reason = "The signed report has this day. It was mistyped."
        correct_delivery(actor=staff, order=order, delivered_on=really, reason=reason)

    def _in_jeopardy(self) -> Story:
        staff = self.cast.staff
        yield at(self.today - 6 * DAY, 9)
        order = self._by_mail("Lecce", "Taranto", "MAIL-0466")
        yield at(self.today - DAY, 16)
        self._catch_up_on_tasks()
        order.refresh_from_db()
        assert order.due_on is not None
        slow = order.tasks.filter(status__in=Task.LEFT).earliest("number")
        tasks.update_task(
            actor=staff,
            task=slow,
            expected_on=order.due_on + 7 * DAY,
            supplier_reference="SCAVI-2291",
            note="The town hall has put the road works back.",
        )
        book_appointment(actor=staff, order=order, starts_at=at(order.due_on + 21 * DAY, 9))

    def _catch_up_on_tasks(self) -> None:
        """Each open order has come some way, and its next tasks have an owner."""
        staff = self.cast.staff
        for number, order in enumerate(Order.objects.filter(status="accepted").order_by("pk")):
            for task in order.tasks.all()[: 1 + number % 3]:
                if task.number < order.tasks.count():
                    day = min(max(task.begins_on, order.placed_on), order.agreement.today)
                    tasks.finish_task(actor=staff, task=task, done_on=day)
            ready = list(order.tasks.filter(status=Task.Status.READY))
            owner = staff if number % 2 else self.cast.second_clerk
            for task in ready:
                tasks.assign_task(actor=owner, task=task, assignee=owner)

    def _by_mail(self, one_end: str, other_end: str, reference: str) -> Order:
        staff = self.cast.staff
        agreement = Agreement.objects.get(
            customer=self.cast.customer.customer_id, offer_key="leased_lines"
        )
        ends = [{"address": "Via dell’Esempio 1", "city": city} for city in (one_end, other_end)]
        with keyed_in(staff, Receipt(ReceivedBy.EMAIL, at(agreement.today - DAY, 11, 20))):
            order = submit(
                actor=staff,
                agreement=agreement,
                product=PRODUCTS[_CIRCUIT],
                answers={"circuit": "2m", "interface": "g703", "ends": ends, "distance_km": "90"},
                intent=Intent.ORDER,
                customer_reference=reference,
            )
        confirm_distance(actor=staff, order=order, distance_km=Decimal(90))
        accept(actor=staff, order=order)
        return order
