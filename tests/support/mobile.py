"""A public body's mobile contract, with shortcuts through the API."""

from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile
from stdnum import luhn

from tests.support.acting import Acting
from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.accounts.operations.records import open_agreement
from trunkline.offers.mobile.models import FleetPeriod, SimBill
from trunkline.orders.models import Order
from trunkline.usage.importing import run_import
from trunkline.usage.operations import upload_usage

HEADER = "sim,start,type,other_number,visited_country,quantity,personal"
EMPLOYEE = {
    "dual_billing": True,
    "tax_code": "RSSMRA80A01H501U",
    "email": "mario@home.example",
    "address": "Via Casa 1",
    "postcode": "00100",
    "city": "Roma",
}


def sim(holder="Mario", cost_centre="Anagrafe", **options):
    return {"holder": holder, "cost_centre": cost_centre, **options}


def number(serial):
    return f"333{serial:07}"


def iccid(serial):
    digits = f"893901{serial:012}"
    return digits + luhn.calc_check_digit(digits)


class Mobile(Acting):
    """Its SIMs get the numbers 3330000001, 3330000002 and so on."""

    def __init__(self, world, ends_on="2028-12-31"):
        self.world, self.delivered = world, 0
        agreement = Agreement(
            provider=world.provider,
            customer=world.customer,
            offer_key="mobile",
            reference="M-1",
            starts_on=date(2011, 1, 1),
            ends_on=date.fromisoformat(ends_on),
            vat_treatment="split_payment",
        )
        self.agreement = open_agreement(actor=SYSTEM, record=agreement)

    def submit(self, product, intent="order", **answers):
        body = {"product": f"mobile.{product}", "intent": intent, "answers": answers}
        return self.world.api(self.world.orderer).post("/api/v1/orders/", body, format="json")

    def order(self, product, intent="order", **answers):
        response = self.submit(product, intent, **answers)
        assert response.status_code == 201, response.json()
        return self.world.settled(Order.objects.get(reference=response.json()["reference"]))

    def refused(self, product, **answers):
        return self.submit(product, **answers).json()["error"]["message"]

    def sims(self, *rows):
        """Ordered and delivered today."""
        order = self.order("sims", sims=list(rows))
        serials = range(self.delivered + 1, self.delivered + len(rows) + 1)
        self.delivered += len(rows)
        self.act(
            self.world.staff,
            order,
            "deliver-sims",
            cards="\n".join(f"{number(n)} {iccid(n)}" for n in serials),
        )
        return [item.service for item in order.items.all()]

    def extra(self, product, **answers):
        order = self.act(self.world.staff, self.order(product, **answers), "accept")
        return self.act(self.world.staff, order, "deliver").items.get().service

    def change(self, services, day, **changes):
        return self.order(
            "change", services=[each.reference for each in services], first_day=day, **changes
        )

    def upload(self, *rows, content=None):
        file = SimpleUploadedFile("usage.csv", content or "\n".join([HEADER, *rows]).encode())
        upload = upload_usage(actor=self.world.staff, agreement=self.agreement, file=file)
        run_import(upload.pk)
        return self.world.settled(upload)

    def period(self, month="2026-03"):
        return FleetPeriod.objects.get(first_day=f"{month}-01")

    def bill(self, service, month="2026-03"):
        return SimBill.objects.get(service=service, period=self.period(month))
