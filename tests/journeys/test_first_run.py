"""From an empty real home to the first invoice, by what the pages themselves suggest."""

import re
from datetime import datetime
from zoneinfo import ZoneInfo

from playwright.sync_api import expect

from tests.journeys.steps import (
    fill,
    fill_dialog,
    join,
    press,
    run_billing,
    sees,
    start_order,
    take_step,
)
from tests.support.reading import pdf_text

ADDRESS = {"street": "Via Prova 1", "postcode": "00100", "city": "Roma", "country": "IT"}


def test_a_new_installation_leads_its_admin_to_the_first_invoice(browser, installation):
    today = f"{datetime.now(ZoneInfo('Europe/Rome')):%Y-%m-%d}"
    with installation.serving("serve") as said:
        link = re.search(r"http\S+/setup/\S+", said)[0]
        admin = join(browser, installation, link, "ada", email="ada@seller.example")

        press(admin, "Add your company")
        seller = {"vat_number": "IT99999919998", "iban": "IT60X0542811101000000123456"}
        fill(
            admin, name="Rete Prova", email="office@seller.example", code="RP", **ADDRESS, **seller
        )
        admin.get_by_label("Leased lines").check()
        press(admin, "Save")
        admin.get_by_role("navigation", name="Menu").get_by_role("link", name="Offers").click()
        expect(admin.get_by_role("main")).to_contain_text("Exchanges")
        expect(admin.get_by_role("main")).not_to_contain_text("Eligible sites")

        take_step(admin, "List your exchanges")
        admin.get_by_role("link", name="Import", exact=True).first.click()
        exchanges = b"Codice;Nome;Lat;Lon\r\nSUD;Sud;44,2;11\r\nNORD;Nord;45,757;11\r\n"
        admin.get_by_label("File").set_input_files(
            {"name": "centrali.csv", "mimeType": "text/csv", "buffer": exchanges}
        )
        press(admin, "Check the file")
        press(admin, "Import")
        sees(admin, "What the file did")

        take_step(admin, "Add a customer")
        buyer = {"email": "office@buyer.example", "vat_number": "IT00743110157"}
        fill(admin, name="Compra", **ADDRESS, **buyer)
        press(admin, "Save")
        take_step(admin, "Add their agreement for an offer")
        fill(admin, reference="C-1", starts_on=today)
        press(admin, "Save")
        admin.locator("[name=bills_at_once]").check()
        press(admin, "Save")
        sees(admin, "Compra needs a 7-character code or a PEC")
        admin.locator(".callout").get_by_role("link", name="Compra").click()
        fill(admin, e_invoice_address="ABC1234")
        press(admin, "Save")

        take_step(admin, "Invite someone who works for them")
        fill(admin, email="bea@buyer.example")
        press(admin, "Send the invitation")
        sees(admin, "You can also pass on its link")
        link = re.search(r"http\S+/join/\S+", admin.get_by_role("main").inner_text())[0]
        customer = join(browser, installation, link, "bea")

        start_order(customer, "Leased line")
        fill(customer, circuit="2m")
        for site, exchange in (("Site A", "SUD"), ("Site B", "NORD")):
            fields = customer.get_by_role("group", name=site)
            fields.get_by_label("Exchange", exact=True).select_option(exchange)
            fields.get_by_label("Street and number").fill("Via Prova 1")
            fields.get_by_label("Town").fill(exchange.title())
        fill(customer, interface="g703")
        expect(customer.locator("[data-total=monthly]")).to_have_text("€3,390.73")
        press(customer, "Place the order")
        sees(customer, "The last day for delivery")

        admin.goto("/")
        expect(admin.get_by_role("main")).not_to_contain_text("Before the first order")
        admin.get_by_role("link", name="ORD-").first.click()
        press(admin, "Accept")
        fill_dialog(admin, "Record delivery")
        run_billing(admin, "Rete Prova")
        customer.goto("/invoices/")
        customer.get_by_role("link", name="RP-INV-").click()
        # The two activations of §3.1.1. Monthly fees follow in arrears.
        assert "1.998,00" in pdf_text(customer.request.get(f"{customer.url}pdf/", timeout=0).body())
