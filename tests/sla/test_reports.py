from io import BytesIO

import openpyxl
import pytest

from tests.support.prepared import prepared
from tests.support.reading import page_text, pdf_text


@prepared
def april(world):
    """Two deliveries, one a day late; two repairs, one an hour late; one fault that is excused."""
    orders = world.accepted(), world.accepted()
    service = world.deliver(orders[0], "2026-04-10")
    world.fault(service, "2026-04-13 10:00", "2026-04-13 11:00")
    world.fault(service, "2026-04-14 10:00", "2026-04-14 15:30")
    world.fault(service, "2026-04-15 10:00", "2026-04-16 10:00", "force_majeure")
    world.deliver(orders[1], "2026-04-23")
    world.fault(service, "2026-05-01 00:00", "2026-05-01 09:00")
    return f"reports/{world.agreement.pk}/2026-04"


def test_the_figures_of_a_month(world, april):
    report = world.api(world.viewer).get(f"/api/v1/{april}/").json()
    (standing,) = report.pop("availability")
    assert report == {
        "customer": "Buyer",
        "currency": "EUR",
        "deliveries": 2,
        "delivered_on_time": "50.0",
        "repairs": 2,
        "repaired_on_time": "50.0",
        "mean_repair_minutes": 195,
        "penalties": "1864.90",  # 30% and 25% of 3,390.73
    }
    assert (standing["downtime_minutes"], standing["percent"]) == (390, "99.93")


def test_page_pdf_and_spreadsheet_agree(world, april):
    client = world.browser(world.viewer)
    page = page_text(client.get("/reports/?month=2026-04"))
    assert "3 h 15 minMean repair time" in page
    assert "€1,864.90Penalties" in page
    pdf = pdf_text(b"".join(client.get(f"/{april}/pdf/")))
    assert [
        part
        for part in ("aprile 2026", "1.864,90", "3 h 15 min", "99,93", "Forza maggiore")
        if part not in pdf
    ] == []
    book = openpyxl.load_workbook(BytesIO(client.get(f"/{april}/xlsx/").getvalue()))
    assert list(book["Summary"].values)[1] == ("2026-04", 2, 50, 2, 50, 195, 1864.9)
    assert [row[4:] for row in book["Repairs"].values][:3] == [
        ("Repair time (min)", "Late by (min)"),
        (60, 0),
        (330, 60),
    ]


@pytest.mark.parametrize("month", ["2026-13", "2026-04", "april", "0001-01"])
def test_a_month_that_is_malformed_or_to_come_is_not_found(world, month):
    assert (
        world.api(world.viewer).get(f"/api/v1/reports/{world.agreement.pk}/{month}/").status_code
        == 404
    )
