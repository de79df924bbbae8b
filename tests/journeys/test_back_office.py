from playwright.sync_api import expect

from tests.journeys.steps import fill, fill_dialog, move_clock, press, sees


def key_in_a_circuit(staff):
    staff.goto("/orders/new/")
    staff.get_by_role("link", name="Esempio Reti").click()
    staff.get_by_role("main").get_by_text("Leased line", exact=True).click()
    sees(staff, "You are acting for Esempio Reti")
    staff.get_by_label("Circuit").select_option(label="CDN 2 Mbit/s")
    staff.get_by_label("Distance between").fill("173")
    expect(staff.locator("[data-total=monthly]")).to_have_text("€3,390.73")
    for site, town in (("Site A", "Asti"), ("Site B", "Biella")):
        fields = staff.get_by_role("group", name=site)
        fields.get_by_label("Street and number").fill("Via Prova 1")
        fields.get_by_label("Town").fill(town)
    fill(staff, received_by="letter")
    staff.get_by_label("What the customer sent").set_input_files(
        {"name": "letter.txt", "mimeType": "text/plain", "buffer": b"Please"}
    )
    press(staff, "Place the order")
    sees(staff, "Keyed in for Esempio Reti S.r.l. by Sergio Sportello")
    sees(staff, "letter.txt")


def test_an_order_by_letter_is_tracked_delivered_and_put_right(sign_in):
    staff = sign_in("staff")
    key_in_a_circuit(staff)
    fill_dialog(staff, "Confirm the distance")
    press(staff, "Accept")
    sees(staff, "Forecast")
    staff.get_by_role("link", name="Mark as done").first.click()
    with staff.expect_navigation():
        staff.locator("dialog[open] [type=submit]").click()
    sees(staff, "Done")

    customer = sign_in("customer")
    customer.goto(staff.url)
    sees(customer, "Survey")
    expect(customer.get_by_role("main")).not_to_contain_text("Permit")

    move_clock(staff, "A week")
    fill_dialog(staff, "Record delivery")
    press(staff, "More")
    press(staff, "Undo the delivery")
    dialog = staff.locator("dialog[open]")
    dialog.get_by_label("Reason").fill("It was another order")
    dialog.get_by_role("button", name="Preview").click()
    expect(dialog).to_contain_text("What this changes")
    with staff.expect_navigation():
        dialog.locator("[type=submit]").click()
    customer.reload()
    sees(customer, "recorded by mistake")
    sees(customer, "In progress")
