"""The two processes of the fleet benchmark. Only `bill` is timed."""
# ruff: noqa: E402 (Django must be set up before its models are imported)

import gc
import json
import os
import sys
from datetime import date
from pathlib import Path

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "trunkline.portal.settings"
gc.disable()
django.setup()
gc.freeze()
gc.enable()

from django.core.files import File

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement, Customer, Provider
from trunkline.accounts.operations.records import open_agreement
from trunkline.activity.events import without_celery
from trunkline.activity.jobs import run_due_jobs
from trunkline.billing.runs.operations import run_billing
from trunkline.catalog.queries import price_list_on
from trunkline.core.phrases import Phrase
from trunkline.offers.mobile.models import FleetPeriod
from trunkline.offers.mobile.product_keys import OFFER_KEY, SIM
from trunkline.orders.models import Service, ServiceVersion
from trunkline.portal.installation import prepare_home
from trunkline.usage.importing import run_import
from trunkline.usage.operations import upload_usage

FIRST_DAY = date(2026, 1, 1)
_OPTIONS: tuple[dict[str, object], ...] = (
    {},
    {"data_plan": "flat_2gb", "fees": {"flat_2gb": "4.00", "base": "0.50"}},
    {"data_plan": "flat_20gb", "fees": {"flat_20gb": "7.00", "top": "2.20", "priority": "0.85"}},
)


def prepare(sims: int) -> None:
    """The SIMs are stored as delivery would leave them, in 40 cost centres."""
    prepare_home()
    party = {"country": "IT", "vat_number": "IT99999919998", "email": "office@bench.example"}
    provider = Provider.objects.create(name="Seller", code="B", iban="IT60", **party)
    body = Customer.objects.create(name="Body", **party)
    agreement = Agreement(
        provider=provider, customer=body, offer_key=OFFER_KEY, reference="M", starts_on=FIRST_DAY
    )
    open_agreement(actor=SYSTEM, record=agreement)
    services = Service.objects.bulk_create(
        Service(
            agreement=agreement,
            reference=f"SRV-{n}",
            product_key=SIM,
            label=Phrase("SIM"),
            monthly=0,
            started_on=FIRST_DAY,
        )
        for n in range(sims)
    )
    price_list = price_list_on(OFFER_KEY, FIRST_DAY)

    def version(n: int, service: Service) -> ServiceVersion:
        sim: dict[str, object] = {
            "holder": f"Holder {n}",
            "cost_centre": f"Centre {n % 40}",
            "number": f"+39333{n:07}",
            "iccid": f"89{n:017}",
            **_OPTIONS[n % 3],
        }
        if n % 100 == 0:
            sim["payer"] = Customer.objects.create(
                name=f"Holder {n}", kind=Customer.Kind.PERSON, **party
            ).pk
        return ServiceVersion(
            service=service,
            valid_from=FIRST_DAY,
            agreement=agreement,
            specification=sim,
            price_list=price_list,
            lines=[],
        )

    ServiceVersion.objects.bulk_create([version(n, service) for n, service in enumerate(services)])


def bill(path: Path) -> None:
    agreement = Agreement.objects.get()
    with path.open("rb") as file:
        upload = upload_usage(actor=SYSTEM, agreement=agreement, file=File(file))
    run_import(upload.pk)
    run_due_jobs(external=False)
    invoices = run_billing(actor=SYSTEM, provider=agreement.provider).documents.count()
    upload.refresh_from_db()
    period = FleetPeriod.objects.get()
    counts = {
        "records": upload.records,
        "sims": period.bills.count(),
        "waiting": period.waiting_records,
        "invoices": invoices,
    }
    print(json.dumps(counts))


with without_celery():
    if sys.argv[1] == "prepare":
        prepare(int(sys.argv[2]))
    else:
        bill(Path(sys.argv[2]))
