"""An offer is entered from nothing, then ordered, delivered late, repaired, billed and ended."""

import re

from playwright.sync_api import expect

from tests.journeys.steps import (
    add,
    fill,
    fill_dialog,
    move_clock,
    paste_cells,
    press,
    run_billing,
    sees,
    sees_soon,
    start_order,
)
from tests.support.reading import pdf_text


def enter_the_offer(admin):
    admin.get_by_role("link", name="Offers").click()
    press(admin, "Own offers")
    press(admin, "New offer")
    fill(admin, name="Masts", country="IT", time_zone="Europe/Rome", currency="EUR")
    press(admin, "Begin")
    add(admin, "Products", name="Mast space")
    press(admin, "Save")
    add(admin, "Questions", label="Height", type="number", min="1", max="60")
    press(admin, "Save")
    add(admin, "Tables", title="Rents")
    cells = "Height\tRent\nup to 30\t300,00\nover 30\t450,00"
    paste_cells(admin, cells)
    press(admin, "Save")

    add(admin, "Price lines", label="Rent", billed="monthly", amount="hieght * 10")
    expect(admin.locator("#mark-amount mark")).to_have_text("hieght")
    expect(admin.locator("#mark-amount")).to_contain_text("Did you mean “height”?")
    fill(admin, amount__clause="lookup")
    expect(admin.locator("[name=amount]")).to_have_value("lookup(rents, height)")
    fill(admin, **{"answers.height": "40"})
    expect(admin.locator("[data-total=monthly]")).to_have_text("€450.00")
    press(admin, "Save")

    add(admin, "Delivery", days="3", penalty__clause="per_day", penalty__rate="10")
    fill(admin, penalty__cap="25")
    press(admin, "Save")
    add(admin, "Repair", target="90min", penalty__clause="per_hour", penalty__rate="1")
    fill(admin, penalty__rate_in=" * daily_fee")
    press(admin, "Save")
    add(admin, "Term and notice", exit_fee="500")
    press(admin, "Save")
    add(admin, "Meters", label="Power", kind="quantity", unit="kWh")
    press(admin, "Save")
    fill(admin, label="Electricity", amount__clause="per_unit", amount__quantity="used")
    fill(admin, amount__price="0.30", amount__included="100")
    press(admin, "Save")

    press(admin, "Keep as an example")
    sees(admin, "It is kept as an example.")
    press(admin, "Check and publish")
    sees(admin, "Examples that pass: 1 of 1.")
    press(admin, "Publish")


def test_from_a_tariff_sheet_to_the_last_invoice(sign_in):
    admin, customer = sign_in("admin"), sign_in("customer")
    enter_the_offer(admin)
    press(admin, "Add an agreement")
    admin.locator("[name=provider]").select_option(label="Telefonia Immaginaria S.p.A.")
    admin.locator("[name=customer]").select_option(label="Esempio Reti S.r.l.")
    fill(admin, reference="MAST-1", starts_on="2020-01-01")
    press(admin, "Save")

    start_order(customer, "Mast space")
    fill(customer, height="40")
    expect(customer.locator("[data-total=monthly]")).to_have_text("€450.00")
    press(customer, "Place the order")
    sees(customer, "Delivery is due by")
    admin.goto(customer.url)
    press(admin, "Accept")
    move_clock(admin, "A week")
    fill_dialog(admin, "Record delivery")
    # Four days at 10% pass the cap of 25%.
    sees_soon(customer, "€112.50")

    customer.get_by_role("link", name="SRV-").first.click()
    service = customer.url
    fill_dialog(customer, "Report a fault", description="The antenna is dead")
    admin.goto(customer.url)
    move_clock(admin, "An hour", "An hour", "An hour")
    fill_dialog(admin, "Restore", cause="provider", diagnosis="A new fuse")
    customer.reload()
    press(customer, "It works again")
    # An hour and a half late is two started hours, each 450.00 / 30.
    sees_soon(customer, "€30.00")

    customer.goto(service)
    press(customer, "Give notice")
    last_day = customer.locator("[name=last_day]").input_value()
    expect(customer.locator("[data-total=one_off]")).to_have_text("€500.00")
    press(customer, "Place the order")
    admin.goto(service)
    fill_dialog(admin, "Record a reading", day=last_day, value="350")
    move_clock(admin, "31 days")
    customer.goto(service)
    sees_soon(customer, "Ended")
    run_billing(admin)

    customer.goto("/invoices/?q=MAST-1")
    customer.get_by_role("link", name=re.compile("-INV-")).first.click()
    invoice = pdf_text(customer.request.get(f"{customer.url}pdf/", timeout=0).body())
    # 250 kWh beyond those included, at 0.30.
    assert "Electricity" in invoice
    assert "75.00" in invoice
    assert "500.00" in invoice
