"""How long a small customer waits while the large one's work goes on, against `trunkline serve`."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from functools import partial
from typing import Any

import urllib3

from benchmarks.carrier.crowd import serving
from benchmarks.carrier.figures import Figure
from benchmarks.carrier.sample import CIRCUIT, circuit, person
from benchmarks.large.customer import PARKED_UNTIL, circuits, sheet_of
from benchmarks.large.sizes import large_services, premiums_for
from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement, Provider, User
from trunkline.accounts.operations.tokens import issue_token
from trunkline.activity.models import Job
from trunkline.core import clock
from trunkline.orders.models import Service

SECONDS_WATCHED, PATIENCE = 15, 120


class _Program:
    def __init__(self, port: int, username: str) -> None:
        self.user, self._site = User.objects.get(username=username), f"http://127.0.0.1:{port}"
        token = issue_token(actor=SYSTEM, user=self.user, name="Waits")
        self._pool = urllib3.PoolManager()
        self._headers = {"Authorization": f"Bearer {token}"}

    def ask(self, method: str, path: str, **body: Any) -> Any:
        url = self._site + path.removeprefix(self._site)
        answer = self._pool.request(
            method, url, headers=self._headers, retries=False, timeout=PATIENCE, **body
        )
        if answer.status >= 300 and answer.status != 503:
            raise SystemExit(f"{path} answered {answer.status}: {answer.data[:300]!r}")
        return answer.json() if answer.status < 300 else None


def measure_waits() -> Iterator[Figure]:
    """Each piece of work begins on top of the jobs that the earlier ones have left."""
    with serving() as port, ThreadPoolExecutor(1) as threads:
        person("admin", "admin")
        small, large, staff, admin = (
            _Program(port, name) for name in ("customer", "large", "staff", "admin")
        )
        own = Service.visible_to(small.user).filter(product_key=CIRCUIT, tickets=None)
        lines = iter(list(own.values_list("reference", flat=True)))
        # The first requests fill each process's caches.
        list(_probes(small, lines, 3))
        for name, begin in _work(large, staff, admin):
            begun = threads.submit(begin)
            answers, deadlines = zip(*_probes(small, lines, 5), strict=True)
            begun.result()
            yield Figure(f"During {name}: slowest answer", max(answers), "s", 1, 1)
            yield Figure(f"During {name}: slowest deadline", max(deadlines), "s", 5, 1)


def _work(
    large: _Program, staff: _Program, admin: _Program
) -> Iterator[tuple[str, Callable[[], object]]]:
    outage = {"services": large_services(1000, skip=5000), "description": "Cable cut"}
    yield "the outage", partial(staff.ask, "POST", "/api/v1/outages/", json=outage)
    yield "the order", partial(large.ask, "POST", "/api/v1/orders/", json=premiums_for(5000))
    parked = Job.objects.filter(due_at=PARKED_UNTIL)
    due = clock.now() - timedelta(minutes=10)
    yield f"{parked.count():,} jobs due", partial(parked.update, due_at=due)
    provider = Provider.objects.get().pk
    yield "billing", partial(staff.ask, "POST", f"/api/v1/providers/{provider}/billing/")
    # Else the import would wait for a free worker, and not run while it is watched.
    while Job.objects.filter(subscriber="billing.bill_account").exists():
        time.sleep(1)
    agreement = Agreement.objects.get(reference="L-leased_lines")
    sheet = sheet_of(agreement, circuits(5000, "MORE"), agreement.today.replace(day=1))
    fields = {"file": (sheet.name, sheet.read()), "provider": provider, "skips_preview": "true"}
    path = "/api/v1/import-kinds/services/imports/"
    yield "an import of 5,000 lines", partial(admin.ask, "POST", path, fields=fields)


def _probes(small: _Program, lines: Iterator[str], rounds: int) -> Iterator[tuple[float, float]]:
    """For an order and a fault report in each round: the seconds to its answer and its deadline."""
    order = {"product": CIRCUIT, "answers": circuit(0), "intent": "order"}
    for _round in range(rounds):
        time.sleep(SECONDS_WATCHED / 5 if _round else 0.3)
        fault = {"service": next(lines), "description": "Down"}
        for path, body, deadline in (("orders", order, "due_on"), ("tickets", fault, "due_at")):
            began = time.monotonic()
            while (made := small.ask("POST", f"/api/v1/{path}/", json=body)) is None:
                time.sleep(0.1)
            answered = time.monotonic() - began
            while not made[deadline] and time.monotonic() - began < PATIENCE:
                time.sleep(0.1)
                made = small.ask("GET", made["url"]) or made
            yield answered, time.monotonic() - began
