from playwright.sync_api import expect

from tests.journeys.steps import fill_dialog, move_clock, press, run_billing, sees, start_order
from tests.support.reading import pdf_text


def order_a_circuit(page):
    start_order(page, "Leased line")
    monthly = page.locator("[data-total=monthly]")
    page.get_by_label("Circuit").select_option(label="CDN 64 kbit/s")
    page.get_by_label("Distance between").fill("173")
    expect(monthly).to_have_text("€472.47")  # 2 x 90.44 + 173 x 0.43 + 217.20
    expect(page.get_by_label("Premium provisioning")).to_be_hidden()
    page.get_by_label("Circuit").select_option(label="CDN 2 Mbit/s")
    expect(monthly).to_have_text("€3,390.73")
    expect(page.get_by_label("Interface").locator("option:not([hidden])")).to_have_count(3)
    page.get_by_label("Your reference").fill("JOURNEY-1")
    press(page, "Save as a quote")

    press(page, "Review and order")
    page.get_by_label("Attachments").set_input_files(
        {"name": "floor.txt", "mimeType": "text/plain", "buffer": b"Plan"}
    )
    press(page, "Place the order")
    sees(page, "This is needed to place the order.")
    for site, town in (("Site A", "Asti"), ("Site B", "Biella")):
        fields = page.get_by_role("group", name=site)
        fields.get_by_label("Street and number").fill("Via Prova 1")
        fields.get_by_label("Town").fill(town)
    page.get_by_role("button", name="Place the order").dblclick()
    sees(page, "The last day for delivery")
    sees(page, "floor.txt")
    return page.url, page.get_by_role("heading", level=1).inner_text()


def test_from_quote_to_invoice(sign_in, installation):
    customer, staff = sign_in("customer"), sign_in("staff")
    url, reference = order_a_circuit(customer)
    assert installation.mail_with(f"{reference}-order-form.pdf")
    assert sign_in("customer2").goto(url).status == 404

    staff.goto("/queue/")
    staff.get_by_label("Search", exact=True).fill("JOURNEY-1")
    expect(staff.locator("tbody tr")).to_have_count(1)
    assert "q=JOURNEY-1" in staff.url
    press(staff, reference)
    fill_dialog(staff, "Confirm the distance")
    press(staff, "Accept")
    press(staff, "More")
    fill_dialog(staff, "Price non-standard works", description="A trench", amount="500")
    customer.reload()
    press(customer, "Accept the new price")
    expect(customer.locator("[data-total=one_off]")).to_have_text("€2,498.00")

    # 51 days and a fifth are 62. The DIT is up to 5 days off, so 76 days on it is 9 to 14 late.
    staff.reload()
    fill_dialog(staff, "Record a delay", cause="site_closed", reason="Nobody had the key")
    move_clock(staff, "31 days", "31 days", "A week", "A week")
    sees(staff, "Accruing")
    fill_dialog(staff, "Record delivery", signed_by="Carla")
    sees(staff, "Delivery report")

    installation.mail_with(f"Late delivery of {reference}")
    customer.goto(url)
    press(customer, "Claim")
    sees(customer, "The customer claims €3,390.73.")
    move_clock(staff, "31 days")
    staff.goto(customer.url)
    press(staff, "Approve")
    sees(staff, "Approved.")

    run_billing(staff)
    staff.goto("/billing/")
    sees(staff, "Nothing to issue.")
    customer.goto("/invoices/?kind=invoice&q=CD-0417")
    customer.locator("tbody a").first.click()
    sees(customer, "your ref. JOURNEY-1")
    sees(customer, "-€3,390.73")
    assert "-3.390,73" in pdf_text(customer.request.get(f"{customer.url}pdf/", timeout=0).body())


def test_an_admin_publishes_new_prices(sign_in):
    admin = sign_in("admin")
    admin.goto("/price-lists/")
    press(admin, "Published offer 2005-01")
    fill_dialog(admin, "Copy to a draft", name="Dearer analogue")
    admin.get_by_role("link", name="Activation: analogue circuits").click()
    admin.get_by_label("CDA, 2 or 4 wires").fill("450")
    press(admin, "Save this table")
    sees(admin, "was 400.00")
    fill_dialog(admin, "Publish")
    sees(admin, "+12.5%")

    admin.goto("/calculators/leased_lines.quote/?circuit=cda-2w&distance_km=0")
    sees(admin, "€800.00")
    move_clock(admin, "31 days")
    sees(admin, "€900.00")
