from playwright.sync_api import expect

from tests.journeys.steps import fill_dialog, import_file, move_clock, press, sees


def test_from_an_annual_plan_to_its_settlement(sign_in):
    page = sign_in("customer")
    page.get_by_role("link", name="Offers").click()
    press(page, "Annual plans")
    page.get_by_role("link", name="File next year's plan").first.click()
    press(page, "Import from a spreadsheet")
    rows = ("2 Mbit/s;Milano;70", "2 Mbit/s;Forlì;40")
    import_file(page, "File the plan", "Velocità;Comune;Quantità", *rows)
    sees(page, "66–154")
    plan = page.url
    staff = sign_in("staff")
    staff.goto(plan)
    fill_dialog(staff, "Answer", concerns="Forlì needs new cable.")

    move_clock(page, "A year")
    sees(page, "Forlì needs new cable.")
    press(page, "File a PCT")
    page.locator("[name='rows.0.month']").select_option(index=1)
    page.locator("[name='rows.0.speed']").select_option("2m")
    for name, value in {
        "count": "2",
        "town_a": "Milano",
        "address_a": "Via Uno 1",
        "town_b": "Torino",
        "address_b": "Via Due 2",
    }.items():
        page.locator(f"[name='rows.0.{name}']").fill(value)
    press(page, "File a PCT")
    press(page, "Draft the PCT's orders")
    press(page, "Its orders")
    page.get_by_role("row", name="Draft").first.get_by_role("link").click()
    press(page, "Continue")
    sees(page, "Within the plan's tolerance")
    expect(page.locator("[data-total=one_off]")).to_have_text("€982.00")
    press(page, "Place the order")
    sees(page, "The last day for delivery")

    page.goto(plan)
    move_clock(page, "A year")
    # 65 short of 66, at 15% of 2 x 999.00.
    sees(page, "The year is settled. The fee for the shortfall is €19,480.50.")
