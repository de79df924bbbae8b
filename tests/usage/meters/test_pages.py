from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import call_command

from tests.support.reading import page_text
from trunkline.web.charts import Curve, LineChart


def test_nothing_of_meters_shows_without_a_metered_product(world, delivered):
    world.at("2026-05-02 09:00")
    browser = world.browser(world.admin)
    for url in ("/", "/imports/", "/billing/", delivered.get_absolute_url()):
        text = page_text(browser.get(url)).lower()
        assert [word for word in ("reading", "sample") if word in text] == []


def test_staff_record_on_the_services_page_and_the_customer_sees_the_charts(metered):
    world, url = metered.world, metered.service.get_absolute_url()
    staff = world.browser(world.staff)
    assert "Record a reading" in page_text(staff.get(url))
    reading = {"meter": "power", "day": "2026-04-30", "value": "300"}
    assert staff.post(f"{url}record-reading/", reading).status_code == 302
    refused = staff.post(f"{url}record-reading/", reading | {"value": "200"})
    assert "300 kWh is recorded already" in page_text(refused)
    sample = {"meter": "traffic", "time": "2026-04-20T10:00", "inbound": "70", "outbound": "8"}
    assert staff.post(f"{url}record-sample/", sample).status_code == 302
    viewer = world.browser(world.viewer)
    page = viewer.get(url)
    assert 'aria-label="Power (kWh): Apr 300; May 0; "' in page.text
    assert "Traffic (Mbit/s), April 2026: each hour&#x27;s highest: 0 – 70" in page.text
    assert "€88.50" in page_text(page)
    assert "Record a reading" not in page_text(page)
    month = page_text(viewer.get(metered.month("power").get_absolute_url()))
    assert [each for each in ("300 kWh", "Staff", "€52.50", "€36.00") if each not in month] == []
    metered.read("power", "2026-04-30", "310", "<b>Misread</b>")
    corrected = viewer.get(metered.month("power").get_absolute_url()).text
    assert (corrected.count("<del"), "300 kWh</del>" in corrected) == (1, True)
    assert "&lt;b&gt;Misread" in corrected
    listed = viewer.get("/metered-months/?export=csv&status=settled").getvalue().decode()
    assert "Power,310 kWh,92.50,Settled" in listed


def test_missing_readings_are_flagged_until_recorded_or_given_up(metered):
    world, staff = metered.world, metered.world.browser(metered.world.staff)

    def cautions():
        preview = world.api(world.staff).get(f"/api/v1/providers/{world.provider.pk}/billing/")
        return sorted((each["title"], each["text"]) for each in preview.json()["cautions"])

    metered.read("power", "2026-04-30", "1")
    metered.sample(("2026-04-20 10:00", 1, 1))
    water = f"Buyer · {metered.service} · Water · April 2026"
    assert cautions() == [
        ("Readings incomplete", f"Buyer · {metered.service} · Traffic · April 2026"),
        ("Readings missing", water),
    ]
    assert water in page_text(staff.get("/billing/"))
    call_command("bill", preview=True, stdout=StringIO(), stderr=(said := StringIO()))
    assert water in said.getvalue()
    cards = {each["title"]: each for each in world.api(world.staff).get("/api/v1/home/").json()}
    assert cards["Readings missing"]["count"] == 2
    assert "Readings incomplete" in page_text(staff.get("/"))
    assert "Readings missing" not in page_text(world.browser(world.other_staff).get("/"))
    # The fees are billed all the same.
    assert len(world.bill("2026-05-03 09:00")) == 1
    for meter in ("water", "traffic"):
        month = metered.month(meter).pk
        metered.act(world.staff, metered.service, "accept-month", month=month, reason="Broken")
    assert cautions() == []
    metered.read("water", "2026-04-09", 1)
    metered.read("water", "2026-04-30", 4)
    assert metered.month("water").amount == 6


def test_the_api_takes_samples_and_gives_them_back(metered):
    world, url = metered.world, f"/api/v1/services/{metered.service}/samples/"
    api = world.api(world.staff)
    first = {"time": "2026-04-20T10:00:00", "inbound": "70.25", "outbound": 8}
    second = first | {"time": "2026-04-20T08:05:00Z"}

    def send(*samples):
        return api.post(url, {"samples": list(samples)}, format="json").json()

    assert send(first) == {"added": 1, "changed": 0, "unchanged": 0}
    assert send(first, second) == {"added": 1, "changed": 0, "unchanged": 1}
    assert "samples.1.time" in str(send(first, first | {"time": "soon"}))
    assert "samples.0.inbound" in str(send(first | {"inbound": "1e999999"}))
    assert "no more than 10000" in str(send(*[first] * 10_001))
    theirs = world.api(world.viewer)
    (month,) = theirs.get("/api/v1/metered-months/?status=incomplete").json()["results"]
    assert (month["sample_count"], month["amount"]) == (2, "70.25")
    assert theirs.get(month["url"]).json()["charges"][0]["amount"] == "70.25"
    assert theirs.get(f"{month['url']}samples/").json()[0] == {
        "time": "2026-04-20T08:00:00Z",
        "inbound": "70.25",
        "outbound": "8",
    }
    days = {"first_day": "2026-04-01", "last_day": "2026-04-30", "reason": "Wrong port"}
    metered.act(world.staff, metered.service, "withdraw-readings", meter="traffic", **days)
    latest, *_earlier = theirs.get(f"{month['url']}readings/").json()["results"]
    assert (latest["is_withdrawal"], latest["recorded_by"]) == (True, "Staff")
    assert "Nothing is recorded" in metered.refusal(
        world.staff, metered.service, "withdraw-readings", meter="traffic", **days
    )


@pytest.mark.parametrize(
    ("highest", "levels"),
    [
        ("0", ["0", "0.2"]),
        ("0.3", ["0", "0.1", "0.2", "0.3"]),
        ("2600", ["0", "1,000", "2,000", "3,000"]),
    ],
)
def test_a_curve_has_round_levels_and_breaks_at_a_gap(highest, levels):
    chart = LineChart(
        "", ["1"], [Curve("", "red", [Decimal(0), Decimal(0), None, Decimal(highest)])]
    )
    assert [label for label, _y in chart.levels] == levels
    ((_colour, path),) = chart.paths
    assert (path.count("M"), path.count("L")) == (2, 1)
