"""The time and memory of large work. Each piece has a process of its own, and is rolled back."""

import resource
from collections.abc import Callable, Iterator
from functools import partial

from django.db import transaction

from benchmarks.carrier.figures import Figure
from benchmarks.carrier.pages import Visitor
from benchmarks.carrier.timing import timed
from benchmarks.large.customer import bill
from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement, Customer, User
from trunkline.activity.printouts import pdf_of
from trunkline.billing.documents.changes import changes_since_last
from trunkline.billing.documents.operations import credit_lines
from trunkline.billing.documents.printouts import printout_of
from trunkline.billing.models import Document
from trunkline.billing.verifying import documents
from trunkline.billing.verifying import operations as verifying
from trunkline.core import clock
from trunkline.core.periods import DAY
from trunkline.orders.models import Service
from trunkline.orders.ordering.operations import Intent, submit
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import PRODUCTS
from trunkline.sla.outages.operations import open_outage

MOST_MEGABYTES = 300
Work = Callable[[], object]


def large_services(count: int, skip: int = 0) -> list[str]:
    services = Service.objects.filter(agreement__reference="L-leased_lines").order_by("pk")
    return list(services.values_list("reference", flat=True)[skip : skip + count])


def premiums_for(count: int) -> Json:
    first_day = str(clock.now().date() + 5 * DAY)
    answers = {"services": large_services(count), "premium_repair": "add", "first_day": first_day}
    return {"product": "leased_lines.premiums", "answers": answers, "intent": "order"}


def _invoice() -> Document:
    return Document.objects.filter(agreement__reference="L-leased_lines").latest("pk")


def _page(who: str, path: Callable[[], str], shows: str) -> Callable[[], Work]:
    def prepared() -> Work:
        visitor = Visitor(who)
        # As the job that follows an invoice does.
        changes_since_last(_invoice())
        # The first request of a process loads its templates.
        visitor.asks("/invoices/", "INV")()
        return visitor.asks(path(), shows)

    return prepared


def _outage() -> Work:
    staff, services = (
        User.objects.get(username="staff"),
        Service.objects.filter(reference__in=large_services(1000)),
    )
    return lambda: open_outage(actor=staff, services=services, description="Cable cut")


def _order() -> Work:
    user, body = User.objects.get(username="large"), premiums_for(5000)
    agreement = Agreement.objects.get(reference="L-leased_lines")
    product = PRODUCTS[body["product"]]
    return lambda: submit(
        actor=user,
        agreement=agreement,
        product=product,
        answers=body["answers"],
        intent=Intent.ORDER,
    )


def _credit() -> Work:
    invoice = _invoice()
    return lambda: credit_lines(
        actor=SYSTEM, document=invoice, lines=range(1, 3001), reason="Goodwill"
    )


def _pdf(lines: int) -> Callable[[], Work]:
    def prepared() -> Work:
        note = credit_lines(
            actor=SYSTEM, document=_invoice(), lines=range(1, lines + 1), reason="Goodwill"
        )
        return lambda: pdf_of(printout_of(note))

    return prepared


def _verify() -> Work:
    account = _invoice().account
    return lambda: [*documents.faults_of_one(_invoice()), *verifying.faults_of_account(account)]


# Each with the seconds that it may take, if it has a limit.
WORK: dict[str, tuple[Callable[[], Work], float | None]] = {
    "An outage on 1,000 lines": (_outage, 5),
    "An order for 5,000 lines": (_order, None),
    "Crediting 3,000 lines": (_credit, None),
    "Billing its month": (lambda: partial(bill, Customer.objects.get(name="Large")), None),
    "Its invoice's page": (_page("large", lambda: _invoice().get_absolute_url(), "SRV-"), 1),
    "The dispute dialog": (
        _page("large", lambda: f"{_invoice().get_absolute_url()}dispute/", "reason"),
        1,
    ),
    "API, the invoice without its lines": (
        _page("large", lambda: f"/api/v1/invoices/{_invoice()}/?lines=false", "vat_bands"),
        1,
    ),
    "API, 500 of its lines": (
        _page(
            "large", lambda: f"/api/v1/invoices/{_invoice()}/items/?page_size=500&page=9", "SRV-"
        ),
        1,
    ),
    "The billing preview": (_page("staff", lambda: "/billing/", "Large"), 1),
    "Its home page": (_page("large", lambda: "/", "INV"), 1),
    "Its customer page": (
        _page("staff", lambda: _invoice().customer.get_absolute_url(), "SRV-"),
        1,
    ),
    "Its invoice's PDF and XML": (
        lambda: partial(lambda each: pdf_of(printout_of(each)), _invoice()),
        None,
    ),
    "The PDF of 1,980 lines": (_pdf(1980), None),
    "Checking an invoice and its account": (_verify, None),
}


def measure_size(number: int) -> Iterator[Figure]:
    name, (prepared, seconds) = list(WORK.items())[number]
    with transaction.atomic():
        timing = timed(prepared())
        transaction.set_rollback(True)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    yield Figure(name, timing.seconds, "s", seconds or 0, seconds and 1, timing.profile)
    yield Figure("Its peak memory", megabytes, "MB", MOST_MEGABYTES, 1)
