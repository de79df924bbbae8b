"""Shortcuts, through the API, for all of the leased-line offer beyond a first circuit."""

from decimal import Decimal

from tests.support.acting import Acting
from trunkline.billing.models import Charge
from trunkline.offers.leased_lines.models import AnnualPlan, Study, Transfer
from trunkline.orders.models import Order, Service


def site(name, exchange, circuit=None, **more):
    access = {"circuit": circuit, "interface": "g703" if circuit in ("34m", "155m") else "v35"}
    return {
        "name": name,
        "exchange": exchange,
        "address": "Via Uno 1",
        "city": name,
        **(access if circuit else {}),
        **more,
    }


def flow(a, b, circuit, **more):
    return {"a": a, "b": b, "circuit": circuit, **more}


def network(sites=(), flows=(), **more):
    """An RPV-D for a year (§3.1.1, §3.1.2, Allegato A §1.3).

    One-off: 3 x 999.00 + 454.48 = 3,451.48.
    Access: 265.01 + 229.47 + 168.72. Management: 3 x 45.45.
    Flows: 173 x 2.16 + 545.40 = 919.08, and 50 x 5.40 = 270.00. Monthly: 1,988.63.
    """
    return {
        "sites": [
            site("Sede", "SOUTH", "2m"),
            site("Nord", "NORTH", "256k"),
            site("Centro", "MID", "128k"),
            *sites,
        ],
        "flows": [flow("Sede", "Nord", "256k"), flow("Sede", "Centro", "128k"), *flows],
        **more,
    }


# Activation 499.00, access 90.44, management 45.45, and a flow of 400 x 0.08 + 322.20 = 354.20.
ALPI = {"sites": [site("Alpi", "FAR", "64k")], "flows": [flow("Sede", "Alpi", "64k")]}


def multipoint(*more):
    """At 9.6 kbit/s (Allegato A §1.2). One-off: 3 x 499.00.

    Monthly: 3 x 63.31 + (173 x 0.43 + 190.20) + 50 x 3.60 + 53.03 + 2 x 9.47 = 706.49.
    """
    return {
        "circuit": "9.6k",
        "sites": [site("Sede", "SOUTH"), site("Nord", "NORTH"), site("Centro", "MID"), *more],
    }


def totals(order):
    return str(order.one_off), str(order.monthly)


def charged(subject):
    """All one-off charges of an order or a plan."""
    charges = Charge.objects.filter(source__startswith=f"{subject.reference}:")
    return str(sum((charge.amount for charge in charges), Decimal("0.00")))


class LeasedLines(Acting):
    def __init__(self, world):
        self.world = world
        # 50 km and 400 km from SOUTH.
        world.add_exchange("MID", "44.65")
        world.add_exchange("FAR", "47.8")

    def post(self, path, body, by=None, format="json"):
        return self.world.api(by or self.world.orderer).post(
            f"/api/v1/{path}/", body, format=format
        )

    def created(self, model, response):
        assert response.status_code == 201, response.json()
        return self.world.settled(model.objects.get(reference=response.json()["reference"]))

    def _submit(self, product, about, intent, by, answers):
        answers |= {"service": about.reference} if about else {}
        return self.post(
            "orders",
            {"product": f"leased_lines.{product}", "intent": intent, "answers": answers},
            by,
        )

    def order(self, product, about=None, *, intent="order", by=None, **answers):
        return self.created(Order, self._submit(product, about, intent, by, answers))

    def refused(self, product, about=None, *, by=None, **answers):
        response = self._submit(product, about, "order", by, answers)
        assert 400 <= response.status_code < 500
        return response.json()["error"]["message"]

    def deliver(self, order, day):
        """Accepted now if it is not yet. Returns the plant's own service."""
        if self.world.settled(order).accepted_at is None:
            self.act(self.world.staff, order, "accept")
        self.world.at(f"{day} 15:00")
        return self.act(self.world.staff, order, "deliver", delivered_on=day).items.first().service

    def in_service(self, product, **answers):
        return self.deliver(self.order(product, **answers), "2026-04-10")

    def part(self, root, name):
        return next(
            each
            for each in root.children.all()
            if each.latest_version.specification["part"].endswith(f":{name}")
        )

    def monthly(self, root):
        parts = Service.objects.filter(parent=root, ended_on=None)
        return str(self.world.settled(root).monthly + sum(part.monthly for part in parts))

    def request_study(self, kind, description="Two sites", **more):
        return self.created(
            Study, self.post("studies", {"kind": kind, "description": description, **more})
        )

    def study(self, kind, days=None, **more):
        """The reference of one that was found feasible."""
        answer = {"findings": "Fine"} | ({"delivery_days": days} if days else {})
        return self.act(
            self.world.staff, self.request_study(kind, **more), "answer", **answer
        ).reference

    def file_plan(self, town="Milano"):
        """100 of 2 Mbit/s (60 to 140), and 5 of 34 Mbit/s (4 to 6)."""
        rows = [
            {"speed": "2m", "town": town, "count": 100},
            {"speed": "34m", "town": "Roma", "count": 5},
        ]
        return self.created(AnnualPlan, self.post("plans", {"rows": rows}))

    def transfer_body(self, services, to, day):
        references = [service.reference for service in services]
        return {
            "services": references,
            "contract": to.reference,
            "vat_number": to.customer.vat_number,
            "first_day": day,
        }

    def offer_transfer(self, services, to, day):
        return self.created(Transfer, self.post("takeovers", self.transfer_body(services, to, day)))
