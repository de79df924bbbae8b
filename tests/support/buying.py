"""A customer that buys for many sites, of an offer that serves only some addresses."""

from tests.support.acting import Acting
from tests.support.own_offers import OwnCarrier
from trunkline.accounts.operations.records import save_record
from trunkline.activity.jobs import run_job
from trunkline.activity.models import Job
from trunkline.offers.defined.document.yaml_text import read_yaml
from trunkline.orders.models import Project, PurchasingRule

ON_NET = """
key: on_net
name: On-net access
valid_from: 2026-01-01
country: IT
time_zone: Europe/Rome
currency: EUR
tables:
  served:
    keys: [street, postcode, city]
    columns: [zone, metres]
    rows:
      - [Via Roma 1, 20121, Milano, A, 100]
      - [Corso Italia 22, 20122, Milano, B, 250]
      - [ul. Długa 5, 00-950, Warszawa, B, 0]
  fees:
    keys: [zone]
    across: term
    columns: [12, 36]
    rows:
      - [A, 100.00, 80.00]
      - [B, 150.00, "-"]
products:
  line:
    name: Line
    questions:
      site: {type: address, served_by: served}
      term: {type: choice, choices: [12, 36]}
      backup: {type: flag}
    lines:
      digging: {billed: once, amount: site.metres * 2.00}
      rent: {billed: monthly, amount: "lookup(fees, site.zone, term)"}
      backup: {billed: monthly, amount: 10.00, when: backup}
    delivery: {days: 20, counted: calendar}
    term: {months: term}
    repair: {target: 8h, severities: [major, minor]}
    changes: [{answers: [backup]}]
"""
# Once 100 x 2.00. A month 100.00 for a year, or 80.00 for three.
ROMA = {"street": "Via Roma 1", "city": "Milano"}


def on_net():
    return read_yaml(ON_NET).tree


class Buyer(Acting):
    def __init__(self, world):
        self.world, self.carrier = world, OwnCarrier(world)
        self.carrier.publish(on_net())
        self.agreement = self.carrier.agreement("on_net")

    def require(self, agreement=None, **terms):
        rule = PurchasingRule(agreement=agreement or self.agreement, **terms)
        return save_record(actor=self.world.account_admin, record=rule)

    def post(self, by=None, product="on_net.line", **body):
        kind = "multipart" if "file" in body else "json"
        api = self.world.api(by or self.world.orderer)
        return api.post("/api/v1/projects/", {"product": product, **body}, format=kind)

    def project(self, text="Via Roma 1, Milano\nCorso Italia 22, Milano", **body):
        given = {} if body.keys() & {"file", "sites"} else {"text": text}
        response = self.post(**{"terms": [12, 36], **given, **body})
        assert response.status_code == 201, response.json()
        return self.worked(Project.objects.get(reference=response.json()["reference"]))

    def worked(self, project):
        for job in Job.objects.filter(subscriber__endswith="_project").order_by("pk"):
            run_job(job.pk)
        return self.world.settled(project)

    def order(self, project, by=None, **body):
        return self.worked(self.act(by or self.world.orderer, project, "order", **body))

    def get(self, project, part=""):
        return self.world.api(self.world.orderer).get(f"/api/v1/projects/{project}/{part}").json()

    def prices(self, project):
        """By row: its status, and for each term what it costs once and a month."""
        return [
            (row["status"], {p["months"]: (p["one_off"], p["monthly"]) for p in row["prices"]})
            for row in self.get(project, "rows/")
        ]

    def raise_prices(self, day):
        tree = on_net()
        tree["tables"]["fees"]["rows"][0][1] = "120.00"
        self.carrier.publish(tree, day)
        self.world.at(f"{day} 10:00")
