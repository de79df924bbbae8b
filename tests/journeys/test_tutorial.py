"""docs/tutorial.md, step by step, on an empty real home."""

import re
from datetime import datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from playwright.sync_api import expect

from tests.journeys.steps import add, fill, fill_dialog, join, paste_cells, press, sees, take_step
from tests.support.reading import pdf_text
from tests.support.servers import wait_for

TUTORIAL = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text()
NELSON = {"postcode": "7010", "city": "Nelson", "country": "NZ"}


def month_before(day):
    return (day.replace(day=1) - timedelta(days=1)).replace(day=1)


def shows(page, *figures):
    """As the tutorial promises."""
    for figure in figures:
        assert figure in TUTORIAL
        sees(page, figure)


def add_the_company(page):
    press(page, "Add your company")
    fill(page, name="Kea Example Wireless", street="1 Example Quay", **NELSON)
    fill(page, vat_number="123456785", email="office@kea.example", code="KEA")
    fill(page, bank_account="00-0000-0000000-00", time_zone="Pacific/Auckland", colour="#2e7d32")
    page.get_by_label("Sells offers of its own").check()
    press(page, "Save")
    take_step(page, "Add a tax rule")
    fill(page, rate="15", tax_name="GST")
    press(page, "Save")


def enter_the_offer(page):
    take_step(page, "Enter your own offer")
    press(page, "New offer")
    fill(page, name="Radio links")
    press(page, "Begin")
    add(page, "Products", name="Radio link")
    press(page, "Save")

    add(page, "Questions", label="Distance", type="number", min="1", max="40", unit="km")
    press(page, "Save and add another")
    fill(page, label="Speed", type="choice", unit="Mbit/s")
    paste_cells(page, "100\n500")
    press(page, "Save")
    add(page, "Tables", title="Rents", across="Speed")
    paste_cells(page, "Distance\t100\t500\nup to 10\t320.00\t540.00\nover 10\t410.00\t690.00")
    press(page, "Save")

    add(page, "Price lines", label="Rent", billed="monthly", amount__clause="lookup")
    expect(page.locator("[name=amount]")).to_have_value("lookup(rents, distance, speed)")
    press(page, "Save and add another")
    fill(page, label="Installation", billed="once", amount="900.00")
    press(page, "Save")
    add(page, "Delivery", days="10", counted="working", penalty__clause="per_day")
    fill(page, penalty__rate="4", penalty__cap="40")
    press(page, "Save")
    add(page, "Repair", target="6h", penalty__clause="per_hour", penalty__rate="1")
    fill(page, penalty__rate_in=" * daily_fee")
    press(page, "Save")

    fill(page, **{"answers.distance": "14", "answers.speed": "500"})
    shows(page, "NZ$900.00", "NZ$690.00")
    press(page, "Check and publish")
    press(page, "Publish")


def add_the_customer(page, first_day):
    page.get_by_role("navigation", name="Menu").get_by_role("link", name="Home").click()
    press(page, "Add a customer")
    fill(page, name="Tui Example Internet", street="2 Sample Road", **NELSON)
    fill(page, email="accounts@tui.example")
    press(page, "Save")
    take_step(page, "Add their agreement for an offer")
    fill(page, reference="T-1", starts_on=str(first_day))
    press(page, "Save")


def test_from_an_empty_home_to_the_first_invoice_on_ones_own_offer(browser, installation):
    last_month = month_before(datetime.now(ZoneInfo("Pacific/Auckland")).date())
    earlier = month_before(last_month)
    with installation.serving("serve") as said:
        link = re.search(r"http\S+/setup/\S+", said)[0]
        page = join(browser, installation, link, "ada", email="ada@kea.example")
        add_the_company(page)
        enter_the_offer(page)
        add_the_customer(page, earlier)

        take_step(page, "Or enter an order for them")
        page.get_by_role("link", name="Tui Example Internet").click()
        fill(page, received_by="email", received_at=f"{earlier.replace(day=25)}T10:00")
        fill(page, distance="14", speed="500")
        shows(page, "NZ$900.00", "NZ$690.00")
        press(page, "Place the order")
        press(page, "Accept")
        fill_dialog(page, "Record delivery", delivered_on=str(last_month))
        sees(page, "Delivered on")
        wait_for(lambda: page.reload() and "Accruing" not in page.inner_text("main"))
        expect(page.get_by_role("main")).not_to_contain_text("Claimable")

        page.get_by_role("navigation", name="Menu").get_by_role("link", name="Home").click()
        press(page, "Preview billing")
        # 900.00 + 690.00 = 1,590.00, and 15% of that is 238.50.
        shows(page, "NZ$1,828.50")
        press(page, "Issue 1 document")
        page.get_by_role("link", name="KEA-INV-").click()
        shows(page, "NZ$1,590.00", "NZ$238.50", "NZ$1,828.50")
        pdf = page.get_by_role("link", name="Open the PDF").get_attribute("href")
        invoice = pdf_text(page.request.get(pdf, timeout=0).body())
        assert "GST" in invoice
        assert "1,828.50" in invoice

        fill_dialog(page, "Record a payment")
        expect(page.locator("#page-heading")).to_contain_text("Settled")
