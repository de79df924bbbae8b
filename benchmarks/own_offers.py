"""An own offer's live quote beside a coded offer's. It runs in an empty home."""
# ruff: noqa: E402 (Django must be set up before its models are imported)

import os
from contextlib import suppress

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "trunkline.portal.settings"
django.setup()

from benchmarks.carrier.pages import ROUNDS, Visitor
from benchmarks.carrier.sample import CIRCUIT, Sample, circuit
from benchmarks.carrier.timing import median, timed
from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.accounts.operations.records import open_agreement
from trunkline.core.errors import Refusal
from trunkline.offers.defined.document.yaml_text import write_yaml
from trunkline.offers.defined.versions.operations import add_starter, import_document
from trunkline.portal.installation import prepare_home
from trunkline.web.schema_forms import flatten


def large_offer(side: int) -> str:
    """One table of `side` × `side` prices. The cell for a speed and a zone is their sum."""
    numbers = [str(n) for n in range(1, side + 1)]
    rows = [[speed, *(f"{int(speed) + int(zone)}.00" for zone in numbers)] for speed in numbers]
    question = {"type": "choice", "choices": numbers}
    product = {
        "name": "Link",
        "questions": {"speed": question, "zone": question},
        "lines": {"rent": {"billed": "monthly", "amount": "lookup(prices, speed, zone)"}},
    }
    return write_yaml(
        {
            "key": "large",
            "name": "Large",
            "country": "IT",
            "time_zone": "Europe/Rome",
            "currency": "EUR",
            "tables": {
                "prices": {"keys": ["speed"], "across": "zone", "columns": numbers, "rows": rows}
            },
            "products": {"link": product},
        }
    )


def documents() -> None:
    large, too_large = large_offer(100), large_offer(320)

    def refuse() -> None:
        with suppress(Refusal):
            import_document(actor=SYSTEM, yaml=too_large)
            raise SystemExit("A document past the limit was taken.")

    published = timed(lambda: import_document(actor=SYSTEM, yaml=large, publish=True))
    print(f"Checking and publishing 10,000 cells: {published.seconds:.2f} s")
    print(f"Refusing 102,400 cells: {timed(refuse).seconds:.2f} s")


def live_quotes() -> None:
    add_starter(actor=SYSTEM, key="colocation")
    coded, customer = Sample().agreements["leased_lines"], Visitor("customer")
    parties = {"provider": coded.provider, "customer": coded.customer, "starts_on": coded.starts_on}

    def form(product: str) -> str:
        key = product.partition(".")[0]
        record = Agreement(offer_key=key, reference=key, **parties)
        return f"/orders/new/{open_agreement(actor=SYSTEM, record=record).pk}/{product}/"

    rack = {"size": "full", "racks": 1, "power_kw": "2", "term": 12}
    requests = {
        "Leased line, in code": customer.asks(
            f"/orders/new/{coded.pk}/{CIRCUIT}/", "1,998.00", flatten(circuit(0))
        ),
        "Colocation starter": customer.asks(form("colocation.rack"), "672.00", rack),
        "Table of 10,000 cells": customer.asks(
            form("large.link"), "€175.00", {"speed": 87, "zone": 88}
        ),
    }
    _warm_up, *rounds = [[*map(timed, requests.values())] for _round in range(ROUNDS + 1)]
    for name, timings in zip(requests, zip(*rounds, strict=True), strict=True):
        middle = median(list(timings))
        print(f"Live quote. {name}: {middle.milliseconds:.1f} ms; {middle.profile}")


if __name__ == "__main__":
    prepare_home()
    documents()
    live_quotes()
