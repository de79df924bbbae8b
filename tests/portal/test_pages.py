from io import BytesIO

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.reading import page_text

pytestmark = pytest.mark.both_databases


def test_a_reference_in_the_search_box_jumps_to_its_page(world, things):
    client = world.browser(world.viewer)
    for thing in (things.order, things.service, things.invoice, things.penalty):
        assert (
            client.get("/search/", {"q": f" {thing.reference.lower()}"}).url
            == thing.get_absolute_url()
        )


def test_a_list_filters_sorts_and_exports_what_it_shows(world):
    for reference, intent in (("B", "order"), ("A", "order"), ("C", "quote")):
        world.submit(intent, customer_reference=reference)
    query = {"status": "received", "sort": "-customer_reference", "export": "xlsx"}
    content = world.browser(world.viewer).get("/orders/", query).getvalue()
    rows = list(openpyxl.load_workbook(BytesIO(content)).active.values)
    assert [(row[3], row[4], row[6]) for row in rows[1:]] == [
        ("B", "Received", 3390.73),
        ("A", "Received", 3390.73),
    ]


def test_an_empty_list_offers_the_next_step(world):
    assert "Nothing has been quoted or ordered yet. New order" in page_text(
        world.browser(world.orderer).get("/orders/")
    )


@pytest.mark.parametrize(
    "query", ["page=999", "page=x", "sort=nonsense", "status=nonsense", "q=%00"]
)
def test_a_list_shrugs_off_a_mangled_address(world, query):
    assert world.browser(world.viewer).get(f"/orders/?{query}").status_code == 200


@pytest.mark.parametrize(
    "url",
    [
        "/",
        "/queue/",
        "/orders/",
        "/services/",
        "/penalties/",
        "/api/v1/orders/",
        "/api/v1/services/",
        "/api/v1/orders/queue/",
    ],
)
def test_a_pages_queries_do_not_grow_with_its_rows(world, url):
    def queries():
        world.accepted()
        world.deliver(world.accepted(), next(days))
        with CaptureQueriesContext(connection) as captured:
            client.get(url)
        return len(captured)

    client, days = world.browser(world.staff), iter(["2026-05-04", "2026-07-06"])
    assert queries() == queries()


def test_an_oversized_request_is_refused_before_it_is_read(client):
    response = client.generic("POST", "/orders/", CONTENT_LENGTH=str(2**30))
    assert (response.status_code, response.content) == (413, b"A request is limited to 201 MB.")
