"""50 users at once against `trunkline serve`, its workers included."""

import socket
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from statistics import median, quantiles

import redis
from django.conf import settings

from benchmarks.carrier.figures import Figure
from benchmarks.carrier.people import Person
from benchmarks.carrier.sample import person
from trunkline.accounts.models import Customer, Provider
from trunkline.activity.models import Entry
from trunkline.orders.models import Order

CUSTOMERS, STAFF = 40, 10
SECONDS_ALONE, SECONDS_FLAT_OUT = 4, 10
PAUSE = 3
SECONDS_TO_CATCH_UP = 60


def measure_crowd(seconds_at_work: int) -> Iterator[Figure]:
    users = [
        person(f"buyer{customer.pk}", "orderer", customer)
        for customer in Customer.objects.order_by("pk")[:CUSTOMERS]
    ]
    for number in range(STAFF):
        users.append(person(f"staff{number}", "staff"))
        users[-1].providers.set(Provider.objects.all())
    with serving() as port, ThreadPoolExecutor(len(users)) as threads:
        people = [Person(user, port) for user in users]

        def together(seconds: float, pause: float) -> list[float]:
            each = threads.map(lambda one: one.work(seconds, pause), people)
            return [taken for all_taken in each for taken in all_taken]

        # The first requests fill each web process's caches.
        together(2, 0)
        alone = [*people[0].work(SECONDS_ALONE, 0), *people[-1].work(SECONDS_ALONE / 4, 0)]
        at_work, flat_out = together(seconds_at_work, PAUSE), together(SECONDS_FLAT_OUT, 0)
        errors, lost = [error for one in people for error in one.errors], _lost_writes(people)
    for how, taken, seconds in (
        ("at work", at_work, seconds_at_work),
        ("without a pause", flat_out, SECONDS_FLAT_OUT),
    ):
        rate = f"{len(taken) / seconds:.0f} requests/s, median {median(taken) * 1000:,.0f} ms"
        yield Figure(f"{len(people)} users {how}, p95", _p95(taken), "ms", _p95(alone), None, rate)
    writes = sum(len(one.orders) + len(one.comments) for one in people)
    print(*errors[:10], sep="\n", end="\n" * bool(errors), file=sys.stderr)
    yield Figure("Their errors", len(errors), "", 0, 1)
    yield Figure("Their writes lost, doubled or undated", lost, "", 0, 1, f"{writes:,} writes")


def _p95(seconds: list[float]) -> float:
    return quantiles(seconds, n=20)[-1] * 1000


def _lost_writes(people: list[Person]) -> int:
    """A write that was confirmed must be there once, and an order must get its due date."""
    orders = [mark for one in people for mark in one.orders]
    comments = [mark for one in people for mark in one.comments]
    placed = Order.objects.filter(status="received", customer_reference__in=orders)
    deadline = time.monotonic() + SECONDS_TO_CATCH_UP
    while placed.filter(due_on=None).exists() and time.monotonic() < deadline:
        time.sleep(1)
    found = Counter(placed.exclude(due_on=None).values_list("customer_reference", flat=True))
    found.update(Entry.objects.filter(remark__in=comments).values_list("remark", flat=True))
    return sum(found[mark] != 1 for mark in [*orders, *comments])


@contextmanager
def serving() -> Iterator[int]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "trunkline", "serve", "--port", str(port)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            if not any("Ctrl-C" in line for line in server.stdout or ()):
                raise SystemExit("The server did not start.")
            yield port
        finally:
            server.terminate()
            server.wait()
            _forget_messages()


def _forget_messages() -> None:
    with redis.Redis.from_url(settings.REDIS_URL) as client:
        for key in client.scan_iter(f"{settings.REDIS_PREFIX}*"):
            client.delete(key)
