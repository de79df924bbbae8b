"""The world's customer with a fibre agreement, two POPs and an eligible site."""

from datetime import date
from decimal import Decimal

from tests.support.acting import Acting
from tests.support.world import rome
from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.accounts.operations.records import open_agreement
from trunkline.billing.models import Charge
from trunkline.catalog import operations as price_lists
from trunkline.catalog.queries import price_list_on
from trunkline.offers.fibre.models import EligibleSite, Pop
from trunkline.offers.fibre.notices.operations import notify_terms
from trunkline.orders.delivery import operations as delivery_operations
from trunkline.orders.ordering import handling
from trunkline.orders.ordering import operations as ordering_operations
from trunkline.orders.products.registry import PRODUCTS
from trunkline.sla.works.operations import announce_works

END_USER = {
    "company": "Ateliers Fictifs",
    "siret": "99999998000017",
    "contact": "Camille Exemple",
    "phone": "05 36 49 00 00",
}


def line_answers(trunk, **changes):
    """100 Mbit/s for 12 months on a connected site: 2,000 once and 280 a month (Annexe 1)."""
    return {
        "speed": 100,
        "commitment": 12,
        "interface": "1000base_lx",
        "site": "AGEN",
        "trunk": trunk.reference,
        "svlan": 100,
        "end_user": END_USER,
        **changes,
    }


class Fibre(Acting):
    def __init__(self, world):
        self.world, provider = world, world.provider
        agreement = Agreement(
            provider=provider,
            customer=world.customer,
            offer_key="fibre",
            reference="F-Buyer",
            starts_on=date(2020, 1, 1),
        )
        self.agreement = open_agreement(actor=SYSTEM, record=agreement)
        self.pop, _other = (
            Pop.objects.create(provider=provider, code=code, city=city, address="1 rue Essai")
            for code, city in (("BOD", "Bordeaux"), ("LIM", "Limoges"))
        )
        self.site = EligibleSite.objects.create(
            provider=provider,
            code="AGEN",
            address="3 avenue Inventée",
            postcode="47000",
            city="Agen",
            zone="connected",
        )

    def submit(self, product, answers, intent="order"):
        order = ordering_operations.submit(
            actor=self.world.orderer,
            agreement=self.agreement,
            product=PRODUCTS[f"fibre.{product}"],
            answers=answers,
            intent=ordering_operations.Intent(intent),
        )
        return self.world.settled(order)

    def about(self, service, product, intent="order", **answers):
        return self.submit(product, {"service": service.reference, **answers}, intent)

    def accept(self, order, promised_on=None):
        day = promised_on and date.fromisoformat(promised_on)
        handling.accept(actor=self.world.staff, order=order, promised_on=day)
        return self.world.settled(order)

    def deliver(self, order, day=None):
        """Accepted if need be, delivered, and confirmed by the customer."""
        if not self.world.settled(order).accepted_at:
            self.accept(order, day)
        if day:
            self.world.at(f"{day} 15:00")
        delivery_operations.deliver(
            actor=self.world.staff, order=order, delivered_on=self.agreement.today
        )
        if order.status == "ready":
            delivery_operations.confirm_delivery(actor=self.world.orderer, order=order)
        return self.world.settled(order).items.first().service

    def trunk(self, kind="1g", pop="BOD"):
        return self.deliver(self.submit("trunk", {"kind": kind, "pop": pop}))

    def line(self, trunk, day=None, **changes):
        return self.deliver(self.submit("line", line_answers(trunk, **changes)), day)

    def change(self, line, day=None, **answers):
        return self.deliver(self.about(line, "modification", **answers), day)

    def announce_works(self, line, start, end, *, interrupts=True, reason="A new switch", **more):
        return announce_works(
            actor=self.world.staff,
            services=[line],
            starts_at=rome(start),
            ends_at=rome(end),
            interrupts=interrupts,
            reason=reason,
            contact="Front office",
            **more,
        )

    def notify(self, kind, day, text="New terms"):
        world, day = self.world, date.fromisoformat(day)
        return notify_terms(
            actor=world.staff, provider=world.provider, kind=kind, text=text, effective_on=day
        )[0]

    def booked(self, trunk):
        return [(booking.svlan, booking.mbps) for booking in trunk.bookings.all()]

    def invoice(self, when):
        """The amounts on the invoice of a billing run, sorted."""
        (document,) = self.world.bill(when)
        return sorted(line.amount for line in document.lines.all() if line.amount)

    def charges(self, subject):
        charges = Charge.objects.filter(item_reference=subject.reference).order_by("pk")
        return [charge.amount for charge in charges]

    def publish_prices(self, day, table, figures):
        admin, current = self.world.admin, price_list_on("fibre", self.agreement.today)
        draft = price_lists.copy_to_draft(actor=admin, price_list=current, name="Next")
        exact = {row: {c: Decimal(v) for c, v in cells.items()} for row, cells in figures.items()}
        grid = draft.layout.grids[table]
        price_lists.set_figures(actor=admin, price_list=draft, grid=grid, figures=exact)
        price_lists.publish(actor=admin, price_list=draft, valid_from=date.fromisoformat(day))
        self.world.work()
