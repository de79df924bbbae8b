from datetime import date
from decimal import Decimal
from itertools import count

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction

from tests.support.acting import Acting
from tests.support.prepared import prepared
from trunkline.billing.charges.operations import BilledItem, post_charge, set_fees
from trunkline.core.figures import Figure, PriceLine
from trunkline.core.phrases import Phrase

ABROAD = {
    "FR": {"vat_number": "FR11999999998", "registration_number": "999999998", "postcode": "33000"},
    "PL": {"vat_number": "PL9999999999", "postcode": "09-400"},
}


class Books(Acting):
    """Posts amounts as any offer would."""

    def __init__(self, world):
        self.world, self._sources = world, count()

    def move_to(self, country):
        """Seller and buyer alike. A Polish seller invoices in złoty."""
        for party in (self.world.provider, self.world.customer) if country != "IT" else ():
            vars(party).update(ABROAD[country], country=country, e_invoice_address="")
            party.save()
        offer = {"IT": "leased_lines", "FR": "fibre", "PL": "interconnect"}[country]
        self.world.change_agreement(offer_key=offer)

    def invoice(self, *amounts, on="2026-03-02", **more):
        """Due 30 days later."""
        for amount in amounts:
            self.charge(amount, **more)
        (invoice,) = self.world.bill(f"{on} 10:00")
        return invoice

    def _posting(self, amount, source=None, agreement=None, payer=None):
        return {
            "item": BilledItem(
                agreement or self.world.agreement, "X-1", Phrase("Thing"), None, payer
            ),
            "source": source or f"test:{next(self._sources)}",
            "description": Phrase("Line"),
            "figure": Figure(amount=Decimal(amount), steps=[]),
        }

    @transaction.atomic
    def charge(self, amount, day="2026-02-10", stream="subscription", **more):
        details = self._posting(amount, **more)
        post_charge(**details, occurred_on=date.fromisoformat(day), stream=stream)

    @transaction.atomic
    def fee(self, monthly, day):
        first_day, reference = date.fromisoformat(day), f"FEE-{next(self._sources):03}"
        item = BilledItem(self.world.agreement, reference, Phrase("Thing"), None)
        line = PriceLine(
            key="fee", label=Phrase("Line"), recurrence="monthly", amount=Decimal(monthly), steps=[]
        )
        set_fees(item=item, lines=[line], first_day=first_day, item_since=first_day)
        return item


@prepared
def books(world):
    return Books(world)


@pytest.fixture
def threaded_books(threaded_world):
    return Books(threaded_world)


@pytest.fixture
def upload(world, books):
    """Buyer owes 1,220.00 on the first invoice, and Rival 244.00 on the second."""
    books.charge("1000.00")
    books.charge("200.00", agreement=world.rival_agreement)
    world.bill("2026-03-02 10:00")
    world.at("2026-03-20 10:00")

    def send(*rows, content=None, **more):
        content = content or "\n".join(["date,amount,payer,text", *rows]).encode()
        body = {"file": SimpleUploadedFile("statement", content), **more}
        response = world.api(world.staff).post("/api/v1/bank-entries/", body, format="multipart")
        return tuple(response.json().values()) if response.status_code == 201 else response.text

    return send
