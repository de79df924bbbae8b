"""Staff who act for customers and correct mistakes, through the API."""

from decimal import Decimal

from tests.support.acting import Acting
from tests.support.world import LEASED_LINE, circuit
from trunkline.billing.models import Line
from trunkline.billing.verifying.operations import faults
from trunkline.orders.models import Order


class BackOffice(Acting):
    def __init__(self, world):
        self.world = world
        self.clerk = world.person("clerk", "staff", provider=world.provider)
        self.clerk.acts_for_customers = True
        self.clerk.save()

    def post(self, path, body, by=None, **options):
        api = self.world.api(by or self.clerk)
        return api.post(f"/api/v1/{path}/", body, **{"format": "json", **options})

    def made(self, path, body, by=None):
        response = self.post(path, body, by or self.world.admin)
        assert response.status_code in (200, 201), response.json()
        return response.json()

    def try_to_key_in(self, product=LEASED_LINE, answers=None, agreement=None, by=None, **more):
        body = {
            "agreement": (agreement or self.world.agreement).pk,
            "product": product,
            "answers": circuit() if answers is None else answers,
            "intent": "order",
            "received_by": "email",
        }
        return self.post("orders", body | more, by)

    def key_in(self, *args, **more):
        response = self.try_to_key_in(*args, **more)
        assert response.status_code == 201, response.json()
        return self.world.settled(Order.objects.get(reference=response.json()["reference"]))

    def correct(self, subject, action, **body):
        return self.act(self.world.staff, subject, action, reason="Mistyped", **body)

    def refuses(self, subject, action, **body):
        return self.refusal(self.world.staff, subject, action, reason="Mistyped", **body)

    def preview(self, subject, action, **body):
        response = self.attempt(self.world.staff, subject, f"{action}/preview", reason="?", **body)
        assert response.status_code == 200, response.json()
        return [each["text"] for each in response.json()["effects"]]

    def billed(self, when, item=None):
        """After a run then: all that invoices and credit notes come to, before VAT."""
        self.world.bill(when)
        assert list(faults()) == []
        lines = Line.objects.exclude(document__kind="penalty_statement")
        lines = lines.filter(item_reference=item.reference) if item else lines
        return str(sum((line.amount for line in lines), Decimal("0.00")).quantize(Decimal("0.01")))
