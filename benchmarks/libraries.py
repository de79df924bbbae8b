"""What we wrote by hand, beside the library that could do it. It runs in an empty home."""
# ruff: noqa: E402 (Django must be set up before its models are imported)

import multiprocessing
import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import UTC, date, datetime
from decimal import Decimal
from time import process_time
from typing import Any

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "trunkline.portal.settings"
django.setup()

import limits
import pybreaker
from django.conf import settings
from django.db import transaction
from django.template import Context, Template
from django.urls import reverse
from django_filters.rest_framework import DateFilter, DjangoFilterBackend, FilterSet, OrderingFilter
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.test import APIRequestFactory
from rest_framework.throttling import SimpleRateThrottle

from trunkline.accounts.models import Agreement, Customer, Provider
from trunkline.core import clock
from trunkline.core.errors import Refusal
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.breaker import Breaker
from trunkline.infrastructure.bulk import insert_rows
from trunkline.infrastructure.throttling import is_within_hourly_limit
from trunkline.offers.mobile.models import SimBill
from trunkline.offers.mobile.product_keys import OFFER_KEY, SIM
from trunkline.orders.models import Service
from trunkline.orders.services.api import ServiceViewSet
from trunkline.orders.services.tables import ServiceFilters, ServiceTable
from trunkline.portal.installation import prepare_home
from trunkline.web.addresses import address
from trunkline.web.api.filters import ListFilters

Work = Callable[[], object]

ROUNDS = 5
PROCESSES = THREADS = 4
LIMIT = 200
DAY = date(2026, 1, 1)
FAULTY_QUERIES = [
    "statsu=active",
    "status=active&status=ended",
    "status=asleep",
    "started_on_from=soon",
    "ordering=colour",
]


def compare_cpu(task: str, ours: Work, library: str, theirs: Work, repeats: int = 1) -> None:
    """The best of a few rounds, taken in turns."""

    def milliseconds(work: Work) -> float:
        began = process_time()
        for _repeat in range(repeats):
            work()
        return (process_time() - began) * 1000 / repeats

    rounds = [(milliseconds(ours), milliseconds(theirs)) for _round in range(ROUNDS)]
    own, other = map(min, zip(*rounds, strict=True))
    print(f"  {task}: {own:.3g} ms of CPU; {library} {other:.3g} ms, {other / own:.1f} ×")


def table_rows() -> None:
    agreement = Agreement.objects.create(
        provider=Provider.objects.create(name="Seller", code="B"),
        customer=Customer.objects.create(name="Buyer"),
        offer_key=OFFER_KEY,
        starts_on=DAY,
    )
    shared = {"product_key": SIM, "label": Phrase("SIM"), "monthly": 12, "started_on": DAY}
    services = [Service(agreement=agreement, reference=f"SRV-{n}", **shared) for n in range(50)]
    template = Template(
        "{% for row in table.paginated_rows %}<tr>{% for column, cell in row.items %}"
        '<td data-label="{{ column.header }}" {{ column.attrs.td.as_html }}>{{ cell }}</td>'
        "{% endfor %}</tr>{% endfor %}"
    )
    table = ServiceTable(Service.objects.bulk_create(services))
    context = Context({"table": table})
    assert table.body().replace("\n", "") == template.render(context)
    compare_cpu("50 rows", table.body, "django-tables2", lambda: template.render(context), 5)


def addresses() -> None:
    keys = [f"SRV-{n}" for n in range(100)]
    compare_cpu(
        "100 links",
        lambda: [address("service", key) for key in keys],
        "reverse",
        lambda: [reverse("service", args=[key]) for key in keys],
        20,
    )


def bulk() -> None:
    amounts = ["traffic", "services", "handset", "sim_fee", "total", "saving"]
    bill = {
        **dict.fromkeys(["period_id", "service_id", "data_kb", "data_percent"], 1),
        **dict.fromkeys(["number", "holder", "cost_centre", "cheaper_plan"], "text"),
        **dict.fromkeys(amounts, Decimal("12.34")),
        "is_idle": False,
        "working": {"days": 59, "sim_price": "0.50", "charged": {"voice": 600, "sms": 12}},
    }
    rows = range(10_000)

    def undone(work: Work) -> None:
        with transaction.atomic():
            work()
            transaction.set_rollback(True)

    compare_cpu(
        "10,000 SIM bills",
        lambda: undone(lambda: insert_rows(SimBill, [*bill], ([*bill.values()] for _ in rows))),
        "bulk_create",
        lambda: undone(lambda: SimBill.objects.bulk_create(SimBill(**bill) for _ in rows)),
    )


class AllServiceFilters(ServiceFilters, FilterSet):
    """The plain columns of the service list, as django-filter would have them declared."""

    ordering = OrderingFilter(fields=["reference", "started_on"])
    started_on_from = DateFilter("started_on", "gte")

    class Meta:
        model = Service
        fields = {
            **{key: ["exact"] for key in ["reference", "product_key", "customer_reference"]},
            **{key: ["gte", "lte"] for key in ["committed_until", "ended_on", "moved_in_on"]},
        }


def filters() -> None:
    def narrowing(backend: Any, filterset: Any) -> Callable[[str], object]:
        view = ServiceViewSet(filterset_class=filterset)
        return lambda query: backend().filter_queryset(
            Request(APIRequestFactory().get(f"/?{query}")), Service.objects.all(), view
        )

    def refused(narrow: Callable[[str], object]) -> int:
        accepted = []
        for query in FAULTY_QUERIES:
            with suppress(Refusal, ValidationError):
                accepted.append(narrow(query))
        return len(FAULTY_QUERIES) - len(accepted)

    ours = narrowing(ListFilters, ServiceFilters)
    theirs = narrowing(DjangoFilterBackend, AllServiceFilters)
    query = "status=active&started_on_from=2026-01-01"
    compare_cpu("2 filters", lambda: ours(query), "django-filter", lambda: theirs(query), 50)
    print(
        f"  Of {len(FAULTY_QUERIES)} faulty queries: {refused(ours)} refused;"
        f" django-filter {refused(theirs)}"
    )


class DrfThrottle(SimpleRateThrottle):
    rate = f"{LIMIT}/hour"

    def get_cache_key(self, request: object, view: object) -> str:
        return "user"


def limiter() -> None:
    """Without Redis, DRF's throttle has the cache in files, and `limits` has only memory."""
    context = multiprocessing.get_context("fork")

    def let_through(is_allowed: Callable[[], bool]) -> int:
        counts, start = context.SimpleQueue(), context.Barrier(PROCESSES)

        def ask() -> None:
            start.wait()
            counts.put(sum(is_allowed() for _request in range(LIMIT)))

        processes = [context.Process(target=ask) for _process in range(PROCESSES)]
        for process in processes:
            process.start()
        for process in processes:
            process.join()
        return sum(counts.get() for _process in processes)

    nothing: Any = None
    window = limits.strategies.FixedWindowRateLimiter(limits.storage.MemoryStorage())
    settings.CLOCK_IS_MOVABLE = True
    with clock.stopped_at(datetime(2026, 1, 1, tzinfo=UTC)):
        ours = let_through(lambda: is_within_hourly_limit("user", LIMIT))
    drf = let_through(lambda: DrfThrottle().allow_request(nothing, nothing))
    theirs = let_through(lambda: window.hit(limits.RateLimitItemPerHour(LIMIT), "user"))
    print(
        f"  {PROCESSES} processes, a limit of {LIMIT}: {ours} let through;"
        f" DRF {drf}, limits {theirs}"
    )


def breaker() -> None:
    def most_at_once(guarded: Callable[[Work], object]) -> int:
        inside, counts, everyone = [], [], threading.Barrier(THREADS)

        def slow_server() -> None:
            inside.append(True)
            counts.append(len(inside))
            with suppress(threading.BrokenBarrierError):
                everyone.wait(timeout=2)
            inside.pop()

        with ThreadPoolExecutor(THREADS) as threads:
            list(threads.map(guarded, [slow_server] * THREADS))
        return max(counts)

    own = Breaker()
    ours = most_at_once(lambda call: own.is_worth_trying() and call())
    theirs = most_at_once(pybreaker.CircuitBreaker(fail_max=1).call)
    print(f"  {THREADS} threads at a slow server: {ours} served at once; pybreaker {theirs}")


prepare_home()
for comparison in (table_rows, addresses, bulk, filters, limiter, breaker):
    print(comparison.__name__)
    comparison()
