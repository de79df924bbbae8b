"""Whole requests through all middleware, one at a time, taking turns with their baseline."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from django.test import Client

from benchmarks.carrier.figures import Figure
from benchmarks.carrier.sample import CIRCUIT, circuit
from benchmarks.carrier.timing import median, timed
from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.operations.tokens import issue_token
from trunkline.core import clock
from trunkline.infrastructure.changes.dating import date_changes
from trunkline.orders.models import Order, Service
from trunkline.reports.dashboards import DASHBOARDS
from trunkline.web.schema_forms import flatten

ROUNDS = 21
Request = Callable[[], None]


class Case(NamedTuple):
    work: str
    ours: Request
    baseline: Request
    limit: float = 0.5


class Visitor:
    def __init__(self, username: str) -> None:
        self.user = User.objects.get(username=username)
        token = issue_token(actor=SYSTEM, user=self.user, name="Benchmark")
        self._program = Client(headers={"Host": "localhost", "Authorization": f"Bearer {token}"})
        self._browser = Client(headers={"Host": "localhost"})
        self._browser.force_login(self.user)

    def asks(self, path: str, shows: str, data: Any = None) -> Request:
        """An answer without `shows` in it may be quick only because it is wrong."""
        is_api = path.startswith("/api/")
        client = self._program if is_api else self._browser
        options: Any = {"content_type": "application/json"} if is_api else {}

        def request() -> None:
            response = client.post(path, data, **options) if data else client.get(path)
            if response.status_code != 200 or shows.encode() not in response.content:
                raise SystemExit(f"{path} answered {response.status_code}, without {shows!r}.")

        return request


def cases() -> Iterator[Case]:
    staff, customer = Visitor("staff"), Visitor("customer")
    service = Service.visible_to(customer.user).filter(product_key=CIRCUIT).earliest("pk")
    order = Order.objects.get(items__service=service)

    def stock(model: str, query: str = "") -> Request:
        return staff.asks(f"/stock/orders/{model}/?{query}", "field-reference")

    for model, prefix, status in (("order", "ORD-", "received"), ("service", "SRV-", "active")):
        for how, ours, theirs in (
            ("", "", ""),
            (", filtered", f"status={status}", f"status__exact={status}"),
            (", searched: 1 match", *[f"q={order.customer_reference}"] * 2),
            (", searched: 8% match", *["q=pisa"] * 2),
        ):
            page = staff.asks(f"/{model}s/?{ours}", prefix)
            yield Case(f"{model.title()} list{how}", page, stock(model, theirs))
    orders, services = stock("order"), stock("service")
    yield Case("A customer's services", customer.asks("/services/", "SRV-"), services)
    yield Case("Work queue", staff.asks("/queue/", "ORD-"), orders)
    yield Case("Order page", staff.asks(order.get_absolute_url(), service.reference), orders)
    yield Case("Service page", staff.asks(service.get_absolute_url(), order.reference), services)
    yield Case("Staff's home", staff.asks("/", "Restore the service"), orders, 1)
    yield Case("Customer's home", customer.asks("/", "Follow the delivery"), orders, 1)
    yield Case("Customer page", staff.asks(order.customer.get_absolute_url(), "SRV-"), orders)
    for dashboard in DASHBOARDS:
        visitor = customer if dashboard.is_for_customers else staff
        for how, query in (("", ""), (", worked out anew", "?anew=1")):
            page = visitor.asks(dashboard.link.url + query, "/reports/figures/")
            yield Case(f"{dashboard.title} dashboard{how}", page, orders, 2)
    for how, text, shows in (
        ("1 match", order.customer_reference, order.reference),
        ("8% match", "pisa", "SRV-"),
        ("a reference", service.reference[:-2], "SRV-"),
        ("a phone number", "0612345678", "Search everything"),
        ("two letters", "bu", "/customers/"),
    ):
        yield Case(
            f"Suggestions, {how}", staff.asks(f"/search/suggestions/?q={text}", shows), orders, 1
        )
    yield Case("API, 50 orders", staff.asks("/api/v1/orders/", "ORD-"), orders, 0.3)
    yield Case("API, 50 services", staff.asks("/api/v1/services/", "SRV-"), services, 0.3)
    news = f"/api/v1/orders/?updated_since={clock.now():%Y-%m-%dT%H:%M:%S.%fZ}"
    Order.objects.filter(pk__in=Order.objects.values("pk")[:50]).update(question=news)
    date_changes()
    yield Case("API, 50 orders updated since", staff.asks(news, "ORD-"), orders, 0.3)
    agreement = Agreement.visible_to(customer.user).get(offer_key="leased_lines")
    form, request = (
        f"/orders/new/{agreement.pk}/{CIRCUIT}/",
        {"product": CIRCUIT, "answers": circuit(0)},
    )
    # Two ends at 999.00 each.
    yield Case("Live quote", customer.asks(form, "1,998.00", flatten(circuit(0))), orders, 0.3)
    yield Case("API quote", customer.asks("/api/v1/orders/price/", "1998.00", request), orders, 0.3)


def measure_pages() -> Iterator[Figure]:
    for work, request, baseline, limit in cases():
        _warm_up, *rounds = [(timed(request), timed(baseline)) for _round in range(ROUNDS + 1)]
        ours, theirs = (median(list(side)) for side in zip(*rounds, strict=True))
        yield Figure(work, ours.milliseconds, "ms", theirs.milliseconds, limit, ours.profile)
