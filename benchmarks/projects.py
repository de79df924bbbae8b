"""Pricing and ordering a list of 1,000 sites. It runs in an empty home."""

# ruff: noqa: E402 (Django must be set up before its models are imported)
import os
from collections import Counter

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "trunkline.portal.settings"
django.setup()

from random import Random

from benchmarks.carrier.sample import CIRCUIT, Sample, circuit
from benchmarks.carrier.timing import timed
from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.operations.records import open_agreement
from trunkline.activity.events import without_celery
from trunkline.offers.defined.document.yaml_text import write_yaml
from trunkline.offers.defined.versions.operations import import_document
from trunkline.offers.fibre.models import EligibleSite
from trunkline.orders.models import Project
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import PRODUCTS
from trunkline.orders.projects.operations import start_project
from trunkline.orders.projects.ordering import ProjectOrdered, order_rows, place_orders
from trunkline.orders.projects.pricing import ProjectNeedsPrices, price_project, terms_on_offer
from trunkline.orders.projects.reading import SiteReader
from trunkline.portal.installation import prepare_home
from trunkline.spreadsheets.conventions import Conventions
from trunkline.web.schema_forms import flatten

SITES, ELIGIBLE, TOWNS = 1000, 100_000, 50


def served(count: int) -> list[tuple[str, str, str]]:
    """Each town has streets of 20 houses."""
    dice = Random(0)
    words = [
        "".join(dice.choices("abcdeilmnorstu", k=8)).title() for _each in range(count // 20 + TOWNS)
    ]
    return [
        (
            f"{n % 20 + 1} avenue de {words[TOWNS + n // 20]}",
            f"{33000 + n // 20 % TOWNS}",
            words[n // 20 % TOWNS],
        )
        for n in range(count)
    ]


def as_typed(addresses: list[tuple[str, str, str]]) -> str:
    """In capitals and abbreviated. Every tenth has a slip, and is asked about."""
    lines = ["address;postcode;city"]
    for n, (street, postcode, town) in enumerate(Random(1).sample(addresses, SITES)):
        street = street.replace("avenue de", "av.").upper()
        lines.append(f"{street[:-1] if n % 10 == 0 else street};{postcode};{town}")
    return "\n".join(lines)


def own_offer(addresses: list[tuple[str, str, str]]) -> str:
    fees = [[zone, "100.00", "90.00", "80.00"] for zone in "AB"]
    product = {
        "name": "Line",
        "questions": {
            "site": {"type": "address", "served_by": "served"},
            "term": {"type": "choice", "choices": ["12", "24", "36"]},
        },
        "lines": {"rent": {"billed": "monthly", "amount": "lookup(fees, site.zone, term)"}},
        "term": {"months": "term"},
    }
    tables = {
        "served": {
            "keys": ["street", "postcode", "city"],
            "columns": ["zone"],
            "rows": [[*each, "AB"[n % 2]] for n, each in enumerate(addresses)],
        },
        "fees": {"keys": ["zone"], "across": "term", "columns": ["12", "24", "36"], "rows": fees},
    }
    where = {"country": "FR", "time_zone": "Europe/Paris", "currency": "EUR"}
    return write_yaml(
        {
            "key": "on_net",
            "name": "On-net",
            **where,
            "tables": tables,
            "products": {"line": product},
        }
    )


def price_list_of_sites(agreement: Agreement, key: str, text: str, answers: Json) -> Project:
    """From the pasted text to the last price."""
    product, user = (
        PRODUCTS[key],
        User.objects.filter(customer=agreement.customer_id).earliest("pk"),
    )
    terms = terms_on_offer(product)

    def work() -> None:
        rows = SiteReader(agreement, product).from_text(text, Conventions())
        project = start_project(
            actor=user,
            agreement=agreement,
            product=product,
            rows=rows,
            answers=answers,
            terms=terms,
        )
        price_project(ProjectNeedsPrices(project_id=project.pk))

    timing, project = timed(work), Project.objects.latest("pk")
    statuses = dict(Counter(project.rows.values_list("status", flat=True)))
    print(f"{key}, {len(terms)} terms: {timing.seconds:.1f} s; {statuses}; {timing.profile}")
    return project


def main() -> None:
    agreements, addresses = Sample().agreements, served(ELIGIBLE)
    leased, fibre = agreements["leased_lines"], agreements["fibre"]
    EligibleSite.objects.bulk_create(
        EligibleSite(
            provider=fibre.provider,
            code=f"S{n}",
            address=street,
            postcode=postcode,
            city=town,
            zone="connected",
        )
        for n, (street, postcode, town) in enumerate(addresses)
    )
    import_document(actor=SYSTEM, yaml=own_offer(addresses[:15_000]), publish=True)
    parties = {
        "provider": leased.provider,
        "customer": leased.customer,
        "starts_on": leased.starts_on,
    }
    own = open_agreement(
        actor=SYSTEM, record=Agreement(offer_key="on_net", reference="on-net", **parties)
    )
    price_list_of_sites(fibre, "fibre.line", as_typed(addresses), {"speed": 100})
    price_list_of_sites(own, "on_net.line", as_typed(addresses[:15_000]), {})
    project = price_list_of_sites(leased, CIRCUIT, as_typed(addresses), flatten(circuit(0)))

    def order() -> None:
        order_rows(actor=project.ordered_by, project=project, months=12)
        place_orders(ProjectOrdered(project_id=project.pk, row_ids=[]))

    timing = timed(order)
    print(f"Placing {project.orders.count()} orders: {timing.seconds:.1f} s; {timing.profile}")


if __name__ == "__main__":
    prepare_home()
    with without_celery():
        main()
