"""From a spreadsheet of SIMs to their invoice."""

import re

from playwright.sync_api import expect

from tests.journeys.steps import (
    fill_dialog,
    import_file,
    move_clock,
    press,
    run_billing,
    sees,
    start_order,
)
from tests.support.mobile import HEADER, iccid, number


def csv_file(*lines):
    return {
        "name": "file.csv",
        "mimeType": "text/csv",
        "buffer": "\r\n".join(lines).encode("cp1252"),
    }


def test_from_a_spreadsheet_order_to_the_invoice(sign_in):
    page = sign_in("fleet")
    start_order(page, "SIMs")
    press(page, "Order from a spreadsheet")
    rows = [f"Agente {n};Vigilanza;2 GB;Base" for n in range(3)]
    import_file(page, "Get the quote", "Assegnatario;Centro di costo;Piano dati;Terminale", *rows)
    expect(page.locator("[data-total=monthly]")).to_have_text("€13.50")
    press(page, "Review and order")
    press(page, "Place the order")
    sees(page, "Order received")

    staff = sign_in("staff")
    staff.goto(page.url)
    press(staff, "Deliver the SIMs")
    today = staff.locator("[name=delivered_on]").input_value()
    staff.reload()
    fill_dialog(
        staff, "Deliver the SIMs", cards="\n".join(f"{number(n)} {iccid(n)}" for n in (1, 2, 3))
    )
    sees(staff, "+393330000003")
    staff.goto("/usage-files/new/")
    staff.get_by_label("Agreement").select_option(label="Comune di Vallinventata · MOB-0093")
    staff.locator("[name=file]").set_input_files(
        csv_file(HEADER, f"{number(1)},{today} 12:00:00,call,+881612345678,,6000,0")
    )
    press(staff, "Import a file")
    sees(staff, "Records kept: 1.")
    move_clock(staff, "31 days", "31 days")
    run_billing(staff)

    page.goto("/invoices/")
    page.get_by_role("link", name=re.compile("IMMA-INV")).first.click()
    # 100 minutes at 2.5005.
    expect(
        page.locator(".summary-line", has_text="Calls to satellite phones").first
    ).to_contain_text("€250.05")
    sees(page, "Cost centre Vigilanza")
    with page.expect_download() as download:
        page.get_by_role("link", name=re.compile(r"\.xlsx")).first.click()
    assert download.value.path().read_bytes().startswith(b"PK")
