"""An operator on its way from a wniosek to an LPSS in service."""

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.acting import Acting
from trunkline.accounts.models import Agreement, Provider, User
from trunkline.activity.jobs import run_job
from trunkline.activity.models import Job
from trunkline.offers.interconnect.applications.applicant_operations import (
    attach_documents,
    save_answers,
    start_application,
)
from trunkline.offers.interconnect.models import TrafficMonth
from trunkline.orders.ordering.operations import Intent, submit
from trunkline.orders.products.registry import PRODUCTS
from trunkline.usage.models import UsageImport

HEADER = "start,seconds,direction,a_number,b_number"
WNIOSEK = {
    "name": "Zmyślona Telefonia",
    "legal_form": "sp. z o.o.",
    "street": "ul. Przykładowa 1",
    "postcode": "09-400",
    "city": "Płock",
    "nip": "999-999-99-99",
    "regon": "999999990",
    "activity": "Telefonia stacjonarna",
    "mode": "dedicated",
    "links": 2,
    "wanted_on": "2027-06-01",
    "signatories": "Jan Przykład",
    "extract_issued_on": "2026-02-20",
    "declaration": True,
}
# Once: 5,532.40 + 2 x 2,852 + 62.23 + 60 x 19.43 + 49.77 = 12,514.20.
# Monthly: 2 x (953.80 + 13 x 40.10) + 2 x 249 = 2,950.20 + 498 = 3,448.20.
TERMS = {"mode": "dedicated", "distance_km": "12.3", "numbering_zone": 24}


def calls(*rows, header=HEADER):
    return "\n".join([header, *rows, ""]).encode()


class Interconnection(Acting):
    def __init__(self, world, operator=None):
        self.world, self.operator = world, operator or world.orderer
        Provider.objects.filter(pk=world.provider.pk).update(takes_applications=True)
        world.provider.refresh_from_db()

    def draft(self, **changes):
        application = start_application(actor=self.operator, provider=self.world.provider)
        save_answers(actor=self.operator, application=application, answers=WNIOSEK | changes)
        files = {
            name: SimpleUploadedFile(f"{name}.pdf", b"%PDF")
            for name in ("uke_entry", "register_extract")
        }
        attach_documents(actor=self.operator, application=application, **files)
        return application

    def complete(self, **changes):
        return self.act(
            self.world.staff, self.act(self.operator, self.draft(**changes), "file"), "complete"
        )

    def sign(self, **terms):
        self.application = self.act(self.world.staff, self.complete(), "propose", **TERMS | terms)
        self.act(self.world.staff, self.application, "sign", contract_number="UPS-1")
        self.agreement = Agreement.objects.get(reference="UPS-1")
        self.operator = User.objects.get(pk=self.operator.pk)
        return self.application.order

    def pass_tests(self, order):
        self.act(self.operator, order, "signalling-data", point_codes="4321")
        for _group in range(4):
            self.act(self.world.staff, order, "record-test")

    def deliver(self, order, day):
        self.act(self.world.staff, order, "agree-date", day=day)
        self.world.at(f"{day} 15:00")
        return self.act(self.world.staff, order, "deliver").items.get().service

    def launch(self, day="2026-03-17", **terms):
        order = self.sign(**terms)
        self.pass_tests(order)
        self.lpss = self.deliver(order, day)
        return self.lpss

    def order(self, product, **answers):
        order = submit(
            actor=self.operator,
            agreement=self.agreement,
            product=PRODUCTS[f"interconnect.{product}"],
            answers={"service": self.lpss.reference, **answers},
            intent=Intent.ORDER,
        )
        return self.world.settled(order)

    def upload(self, content, by=None, name="calls.csv", **body):
        body["file"] = SimpleUploadedFile(name, content)
        response = self.world.api(by or self.world.staff).post(
            "/api/v1/usage-files/", body, format="multipart"
        )
        assert response.status_code == 201, response.json()
        return self.read(UsageImport.objects.get(reference=response.json()["reference"]))

    def read(self, upload):
        for job in Job.objects.filter(subscriber="usage.read_file").order_by("pk"):
            run_job(job.pk)
        return self.world.settled(upload)

    def month(self, month):
        return TrafficMonth.objects.get(first_day=f"{month}-01")
