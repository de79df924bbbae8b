from calendar import monthrange
from datetime import date, timedelta
from decimal import Decimal

from playwright.sync_api import expect

from tests.journeys.steps import fill_dialog, move_clock, press, run_billing, sees
from tests.support.fibre import END_USER

CARRIER = "Fibre"


def place(page):
    press(page, "Place the order")
    sees(page, "Your order is placed.")
    return page.url


def deliver(customer, staff, url):
    staff.goto(url)
    press(staff, "Accept")
    sees(staff, "How was this worked out?")
    staff.reload()
    fill_dialog(staff, "Record delivery")
    customer.goto(url)


def open_service(page):
    page.get_by_role("main").get_by_role("link", name="SRV-").first.click()
    return page.url, page.get_by_role("heading", level=1).inner_text()


def api(page, path):
    return page.request.get(f"/api/v1{path}").json()


def newly_billed(customer, staff, reference):
    run_billing(staff, CARRIER)
    latest = api(customer, "/invoices/?q=FE-0093&kind=invoice")["results"][0]["reference"]
    lines = api(customer, f"/invoices/{latest}/")["lines"]
    return sorted(Decimal(line["amount"]) for line in lines if line["item_reference"] == reference)


def rest_of_month(fee, day):
    length = monthrange(day.year, day.month)[1]
    return (Decimal(fee) * (length - day.day + 1) / length).quantize(
        Decimal("0.01"), "ROUND_HALF_UP"
    )


def go_to_next_month(page, today):
    days = monthrange(today.year, today.month)[1] - today.day + 2
    move_clock(page, *["A week"] * -(-days // 7))


def order_a_line(page, trunk):
    page.goto("/orders/new/")
    page.get_by_role("link", name="Ligne Fibre Entreprise").click()
    choices = {
        "speed": "100",
        "commitment": "12",
        "interface": "1000base_lx",
        "site": "AGN-01",
        "trunk": trunk,
    }
    for name, value in choices.items():
        page.locator(f"[name={name}]").select_option(value)
    page.get_by_label("SLA Plus").check()
    expect(page.locator("[data-total=monthly]")).to_have_text("€330.00")
    expect(page.locator("[name=svlan]")).to_have_value("2")
    for name, value in END_USER.items():
        page.locator(f"[name='end_user.{name}']").fill(value)
    return place(page)


def test_from_a_tronc_to_the_end_of_its_line(sign_in):
    customer, staff = sign_in("customer"), sign_in("staff")
    press(customer, "New order")
    customer.get_by_role("link", name="Tronc de livraison").click()
    customer.get_by_label("Kind of Tronc").select_option("10g")
    customer.get_by_label("POP").select_option("BOD1")
    deliver(customer, staff, place(customer))
    press(customer, "Accept the delivery")
    trunk_url, trunk = open_service(customer)

    deliver(customer, staff, order_a_line(customer, trunk))
    press(customer, "Accept the delivery")
    line_url, line = open_service(customer)
    start = date.fromisoformat(api(customer, f"/services/{line}/")["started_on"])

    fill_dialog(customer, "Report a fault", description="No link on the NTE")
    staff.goto(customer.url)
    move_clock(staff, *["An hour"] * 5)
    fill_dialog(staff, "Restore", cause="ret", diagnosis="A new splice")
    sees(staff, "€82.50")  # Five hours cost 25% of 280 + 50.

    go_to_next_month(staff, start)
    first_month = [rest_of_month(fee, start) for fee in (280, 50)]
    assert newly_billed(customer, staff, line) == sorted([2000, *first_month, 280, 50])

    customer.goto(line_url)
    press(customer, "Change this line")
    customer.locator("[name=speed]").select_option("1000")
    expect(customer.locator("[data-total=monthly]")).to_have_text("€600.00")
    deliver(customer, staff, place(customer))
    changed = date.fromisoformat(api(customer, f"/services/{line}/")["versions"][-1]["valid_from"])
    go_to_next_month(staff, changed)
    upgrade = [-rest_of_month(280, changed), rest_of_month(550, changed)]
    assert newly_billed(customer, staff, line) == sorted([*upgrade, 550, 50])

    # Ending the Tronc before the commitment's last month.
    end = date.fromisoformat(api(customer, f"/services/{line}/")["committed_until"])
    last_day = end.replace(day=1) - timedelta(days=1)
    customer.goto(trunk_url)
    press(customer, "Give notice")
    customer.get_by_label("Last day of service").fill(last_day.isoformat())
    fee = (Decimal(600) * end.day / monthrange(end.year, end.month)[1]).quantize(Decimal("0.01"))
    expect(customer.locator("[data-total=one_off]")).to_have_text(f"€{fee}")
    place(customer)
    move_clock(staff, *["31 days"] * 10)
    customer.goto(line_url)
    sees(customer, "Ended after")
    assert fee in newly_billed(customer, staff, line)
