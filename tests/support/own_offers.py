"""A carrier that sells offers of its own, with shortcuts to the real operations."""

from datetime import date

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.accounts.operations.records import open_agreement
from trunkline.billing.models import Line
from trunkline.offers.defined.document.yaml_text import DocumentText, read_yaml
from trunkline.offers.defined.starters import starter_text
from trunkline.offers.defined.versions.operations import add_starter, publish_document
from trunkline.orders.delivery.operations import deliver
from trunkline.orders.ordering import handling
from trunkline.orders.ordering.operations import Intent, submit
from trunkline.orders.products.registry import PRODUCTS
from trunkline.sla.tickets.operations import confirm, report_fault

# Set-up 790.00. A month: 548.50 + 2 x 61.75 = 672.00.
RACK = {"size": "full", "racks": 1, "power_kw": "2", "term": 12}
# Installation 250.00. A month: 40.00 + 100 x 0.6150 = 101.50.
TRANSIT = {"port": "1g", "commit": 100, "term": 12}
# Once 1,365.00. A month before indexation: 302.50 + 18.60.
ROUTE = {"area": "metro", "length_m": 3050, "pairs": 1, "term": 36}

SMALLEST = """
key: masts
name: Masts
valid_from: 2026-01-01
country: GB
time_zone: Europe/London
currency: GBP
products:
  mast:
    name: Mast
    questions:
      height: {type: number, min: 1, max: 60}
    lines:
      rent: {billed: monthly, amount: height * 2.50}
"""


def starter(key):
    """Its document as a tree, to alter."""
    return read_yaml(starter_text(key)).tree


def masts(product=None, **parts):
    """The smallest offer as a tree, with more for its one product and for itself."""
    tree = read_yaml(SMALLEST).tree | parts
    tree["products"]["mast"] |= product or {}
    return tree


class OwnCarrier:
    def __init__(self, world):
        self.world = world

    def sell(self, key):
        """Install a starter, and return the customer's agreement on it."""
        add_starter(actor=self.world.admin, key=key)
        return self.agreement(key)

    def publish(self, tree, day=None):
        valid_from = day and date.fromisoformat(day)
        text = DocumentText(tree)
        price_list = publish_document(actor=self.world.admin, text=text, valid_from=valid_from)
        self.agreement(tree["key"])
        self.world.work()
        return price_list

    def agreement(self, key):
        world = self.world
        new = Agreement(
            provider=world.provider,
            customer=world.customer,
            offer_key=key,
            reference=f"C-{key}",
            starts_on=date(2020, 1, 1),
        )
        known = Agreement.objects.filter(reference=new.reference).first()
        return known or open_agreement(actor=SYSTEM, record=new)

    def order(self, product, answers, intent="order", **more):
        order = submit(
            actor=self.world.orderer,
            agreement=self.agreement(product.partition(".")[0]),
            product=PRODUCTS[product],
            answers=answers,
            intent=Intent(intent),
            **more,
        )
        return self.world.settled(order)

    def deliver(self, order, day=None):
        """On a day that may lie in the past, or else today."""
        handling.accept(actor=self.world.staff, order=order)
        day = date.fromisoformat(day) if day else order.agreement.today
        if day > order.agreement.today:
            self.world.at(f"{day} 15:00")
        deliver(actor=self.world.staff, order=order, delivered_on=day)
        return self.world.settled(order).items.get().service

    def service(self, product, answers, day=None):
        return self.deliver(self.order(product, answers), day)

    def change(self, service, **answers):
        return self.order(
            f"{service.product_key}.change", {"service": service.reference, **answers}
        )

    def notice(self, service, last_day, **more):
        answers = {"service": service.reference, "last_day": last_day}
        return self.order(f"{service.product_key}.notice", answers, **more)

    def fault(self, service, start, end, severity="", cause="provider"):
        """Times are those of Rome, unless they have an offset."""
        world = self.world
        world.at(start)
        ticket, _is_new = report_fault(
            actor=world.orderer, service=service, description="Down", severity=severity
        )
        confirm(actor=world.orderer, ticket=world.restore(ticket, end, cause))
        return world.settled(ticket)

    def billed(self, service):
        """All that invoices and credit notes have for it, before VAT."""
        lines = Line.objects.filter(item_reference=service.reference)
        return sum(line.amount for line in lines)
