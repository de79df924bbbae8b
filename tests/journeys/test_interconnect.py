import re
from datetime import date, timedelta
from email import message_from_bytes, policy

from playwright.sync_api import expect

from tests.journeys.steps import fill_dialog, move_clock, press, run_billing, sees
from tests.support.interconnect import WNIOSEK, calls

PROVIDER = "Telefonia Zmyślona"


def upload(name, content=b"%PDF"):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def register(browser, installation):
    page = browser.new_context(base_url=installation.url).new_page()
    page.goto("/")
    page.get_by_role("link", name="Register as an operator").click()
    page.get_by_label("E-mail address").fill("ewa@nowy-operator.example")
    page.get_by_role("button", name="Send the link").click()
    mail = installation.mail_with("ewa@nowy-operator.example")
    page.goto(
        re.search(r"/join/\S+/", message_from_bytes(mail, policy=policy.default).get_content())[0]
    )
    for label, text in {
        "Your company": "Nowy Operator",
        "Your name": "Ewa Nowa",
        "Password": "a long secret",
    }.items():
        page.get_by_label(label).fill(text)
    page.get_by_role("button", name="Create the account").click()
    return page


def file_the_request(page):
    page.get_by_role("link", name="New request").first.click()
    press(page, "Start")
    today = date.today()
    answers = WNIOSEK | {
        "extract_issued_on": today - timedelta(days=9),
        "wanted_on": today + timedelta(days=30),
    }
    page.get_by_label("Mode that you propose").select_option(answers.pop("mode"))
    page.locator("[name=declaration]").set_checked(answers.pop("declaration"))
    for name, value in answers.items():
        page.locator(f"[name={name}]").fill(str(value))
    press(page, "Save")
    sees(page, "Still missing:")
    fill_dialog(
        page, "Attach documents", uke_entry=upload("uke.pdf"), register_extract=upload("krs.pdf")
    )
    press(page, "File the request")
    sees(page, "Your request is filed.")


def test_from_registration_to_the_first_traffic_invoice(sign_in, browser, installation):
    staff, operator = sign_in("staff"), register(browser, installation)
    file_the_request(operator)
    assert operator.request.get("/price-lists/").status == 403

    staff.goto(operator.url)
    press(staff, "Mark as complete")
    fill_dialog(staff, "Propose terms", distance_km="12.3", numbering_zone="24")
    expect(staff.locator("[data-total=monthly]")).to_contain_text("3,448.20")
    fill_dialog(staff, "Record the signed agreement", contract_number="UPS-JOURNEY")

    operator.reload()
    operator.get_by_role("link", name="ORD-").click()
    fill_dialog(operator, "Give signalling data", point_codes="4321")
    staff.goto(operator.url)
    for _group in range(4):
        fill_dialog(staff, "Record a test")
    fill_dialog(staff, "Record the agreed date")
    fill_dialog(staff, "Record delivery")
    sees(staff, "Protokół Odbioru LPSS")

    launched = operator.request.get("/api/v1/services/").json()["results"][0]["started_on"]
    move_clock(staff, "31 days")
    staff.goto("/usage-files/new/")
    staff.get_by_label("Agreement").select_option(label="Zmyślona Telefonia · UPS-JOURNEY")
    night_calls = [f"{launched} 23:00:00,3000,in,022,024{n}" for n in range(100)]
    staff.locator("[name=file]").set_input_files(
        upload("calls.csv", calls(*night_calls, night_calls[0]))
    )
    press(staff, "Import a file")
    sees(staff, "Records kept: 100. Duplicates: 1.")

    staff.goto(f"/traffic/?q=Zmyślona+Telefonia+{launched[:7]}")
    staff.locator("tbody a").first.click()
    fill_dialog(staff, "Send the report")
    run_billing(staff, PROVIDER)
    operator.goto("/traffic/")
    operator.locator("tbody a").last.click()
    operator.get_by_role("link", name="-INV-").click()
    # 100 calls of 50 minutes in T3, at 0.021, and 23% VAT.
    sees(operator, "PLN 105.00")
    sees(operator, "PLN 129.15")
