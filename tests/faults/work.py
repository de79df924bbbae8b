"""Pieces of work. The tests do the same while something fails, and compare the outcomes."""

from stdnum import luhn

from tests.support.interconnect import calls
from tests.support.world import LEASED_LINE, typed_circuit

ORDERS = 4
NEW_CUSTOMERS = 10
# 300 calls, one of them twice, and a row that is none.
CALLS = calls(
    *(f"2026-04-{1 + n % 30:02} {n % 24:02}:{n // 10:02}:00,60,in,1,{n}" for n in [*range(300), 7]),
    "no call",
)
WHEN_ORDERS_ARE_LATE = "2026-07-15 10:07"


def an_order():
    return {"product": LEASED_LINE, "answers": typed_circuit(), "intent": "order"}


def place_order(site):
    response = site.request("POST", "/api/v1/orders/", "orderer", json=an_order())
    assert response.status == 201, response.data
    return response.json()


def upload_calls(site):
    fields = {"file": ("calls.csv", CALLS)}
    return site.request("POST", "/api/v1/usage-files/", "staff", fields=fields)


def upload_customers(site):
    header = "name;street;postcode;city;email;vat_number;contract;offer;starts_on"
    rows = [
        f"Firm {n};Via A 1;00100;Roma;a@firm{n}.example;IT{number}{luhn.calc_check_digit(number)}"
        f";F-{n};leased_lines;2026-01-01"
        for n in range(1, NEW_CUSTOMERS + 1)
        for number in [f"{n:07}015"]
    ]
    file = ("customers.csv", "\n".join([header, *rows]))
    fields = {"file": file, "provider": "1", "skips_preview": "true"}
    response = site.request(
        "POST", "/api/v1/import-kinds/customers/imports/", "admin", fields=fields
    )
    assert response.status == 201, response.data
    return response.json()


def importing_customers(site):
    site.start_workers()
    site.start_web()
    upload_customers(site)


def ordering(site):
    site.start_workers()
    site.start_web()
    for _order in range(ORDERS):
        place_order(site)


def importing_calls(site):
    site.start_workers()
    site.start_web()
    assert upload_calls(site).status == 201


def billing(site):
    site.start_workers()
    site.run("bill", "--provider", "SEL", "--no-wait")


def sweeping(site):
    site.set_clock(WHEN_ORDERS_ARE_LATE)
    site.start_workers()
