"""An RPV-D, drawn in the editor, and an extension that comes late."""

from playwright.sync_api import expect

from tests.journeys.steps import fill_dialog, move_clock, press, sees, start_order


def fill_row(page, path, **answers):
    for name, value in answers.items():
        control = page.locator(f"[name='{path}.{name}']")
        if control.evaluate("control => control.tagName") == "SELECT":
            control.select_option(value)
        else:
            control.fill(value)


def fill_site(page, row, town, circuit):
    fill_row(
        page,
        f"sites.{row}",
        name=town,
        circuit=circuit,
        exchange=town.upper(),
        address="Via Uno 1",
        city=town,
    )


def deliver(staff, url):
    staff.goto(url)
    with staff.expect_navigation():
        press(staff, "Accept")
    fill_dialog(staff, "Record delivery")


def test_from_a_network_order_to_a_late_extensions_penalty(sign_in):
    page = sign_in("customer")
    start_order(page, "Network (RPV-D)")
    for row, (town, circuit) in enumerate(
        [("Milano", "2m"), ("Roma", "64k"), ("Bergamo", "128k"), ("Brescia", "128k")]
    ):
        fill_site(page, row, town, circuit)
    page.locator("[data-list=sites]").nth(1).get_by_role("button", name="Remove").click()
    expect(page.locator("[name='sites.1.name']")).to_have_value("Bergamo")
    fill_row(page, "flows.0", a="Milano", b="Bergamo", circuit="256k")
    fill_row(page, "flows.1", a="Milano", b="Brescia", circuit="128k")
    sees(page, "The flows at site Bergamo need 4 × 64 kbit/s")
    fill_row(page, "flows.0", circuit="128k")
    # 3 x 999.00 + 454.48.
    expect(page.locator("[data-total=one_off]")).to_have_text("€3,451.48")
    expect(page.get_by_role("img", name="Sites and flows")).to_contain_text("Brescia")
    press(page, "Place the order")
    sees(page, "The last day for delivery")
    staff = sign_in("staff")
    deliver(staff, page.url)

    page.reload()
    page.get_by_role("row", name="RPV-D Milano, 3 sites").get_by_role("link").click()
    press(page, "Change or end")
    press(page, "Add sites or flows")
    fill_row(
        page,
        "sites.0",
        name="Magazzino",
        circuit="64k",
        exchange="MILANO",
        address="Via Due 2",
        city="Milano",
    )
    fill_row(page, "flows.0", a="Milano", b="Magazzino", circuit="64k")
    # 499.00 + 22.72.
    expect(page.locator("[data-total=one_off]")).to_have_text("€521.72")
    press(page, "Place the order")
    sees(page, "The last day for delivery")
    # Due 24 days after a DIT that is at most five days away.
    move_clock(staff, "31 days")
    deliver(staff, page.url)
    page.reload()
    # 40% of the access of 90.44, as the flow within one exchange costs nothing (Allegato B §8).
    sees(page, "€36.18")
