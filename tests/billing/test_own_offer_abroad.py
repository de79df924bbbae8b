"""A seller abroad with nothing but an offer of its own, from an order to a clean set of books."""

import re
from decimal import Decimal

import pytest

from tests.billing.test_sellers_abroad import printed, words
from tests.support.importing import Sent
from tests.support.own_offers import OwnCarrier, masts
from tests.support.reading import pages_of_the_menu
from trunkline.accounts.models import Agreement, Customer, Provider
from trunkline.activity.models import Printout
from trunkline.billing.models import TaxRule
from trunkline.billing.verifying.operations import faults
from trunkline.orders.models import Service

NOT_THEIRS = re.compile(
    r"leased|fibre entreprise|interconnect|mobile|\bSIMs?\b|exchanges|eligible site|€|SdI|KSeF|CIG"
    r"|E-invoices|Batches|Deposits",
    re.IGNORECASE,
)


def seller_of_masts(world, country, currency, rent):
    Agreement.objects.all().delete()
    Provider.objects.update(
        country=country, sells_own_offers=True, iban="", bank_account="12345678"
    )
    Customer.objects.update(country=country)
    world.provider.refresh_from_db()
    own, lines = OwnCarrier(world), {"rent": {"billed": "monthly", "amount": f"height * {rent}"}}
    own.publish(masts({"lines": lines}, country=country, currency=currency))
    return own


@pytest.mark.parametrize(
    ("country", "currency", "rent", "monthly", "net", "total", "shown"),
    [
        # 7 x 12.345 = 86.415; 22/31 of 86.42 = 61.330; 20% = 12.266.
        ("GB", "GBP", "12.345", "86.42", "61.33", "73.60", "£73.60"),
        # 7 x 1,234.5 = 8,641.5; 22/31 of 8,642 = 6,133.03; 10% = 613.3.
        ("JP", "JPY", "1234.5", "8642", "6133", "6746", "JP¥6,746"),
        # 7 x 1.2345 = 8.6415; 22/31 of 8.642 = 6.13303; no tax.
        ("KW", "KWD", "1.2345", "8.642", "6.133", "6.133", "KWD 6.133"),
    ],
)
def test_an_order_is_priced_and_billed_in_the_offers_currency(
    world, country, currency, rent, monthly, net, total, shown
):
    TaxRule.objects.create(country="KW", valid_from="2026-01-01", rate=0)
    own, api = seller_of_masts(world, country, currency, rent), world.api(world.orderer)
    asked = {"product": "masts.mast", "answers": {"height": 7}}
    assert api.post("/api/v1/orders/price/", asked, format="json").json()["monthly"] == monthly
    order = own.order("masts.mast", {"height": 7}, shown_monthly=Decimal(monthly))
    service = own.deliver(order, "2026-03-10")
    assert api.get(f"/api/v1{service.get_absolute_url()}").json()["monthly"] == monthly
    (invoice,) = world.bill("2026-04-02 10:00")
    body = api.get(f"/api/v1{invoice.get_absolute_url()}").json()
    assert (body["currency"], body["net"], body["total"]) == (currency, net, total)
    assert f"To pay {shown}" in printed(invoice)
    assert not any(NOT_THEIRS.search(words(each.html)) for each in Printout.objects.all())
    assert list(faults()) == []


def test_its_pages_show_nothing_of_other_offers_or_countries(world):
    seller_of_masts(world, "GB", "GBP", "2.50")
    found = {}
    for user in (world.admin, world.orderer):
        browser = world.browser(user)
        menu = pages_of_the_menu(browser) - {"/notifications/preferences/"}
        for url in {*menu, "/billing/runs/", "/orders/new/", "/agreements/new/"}:
            # The starters are on that page, to be chosen from.
            if "own-offers" not in url and (
                seen := NOT_THEIRS.search(words(browser.get(url).text))
            ):
                found[url] = seen[0]
    assert found == {}


@pytest.mark.parametrize(("fee", "stored"), [("KWD 10.005", "10.005"), ("€10.00", None)])
def test_a_service_is_moved_in_at_a_price_in_dinars(world, fee, stored):
    seller_of_masts(world, "KW", "KWD", "1.2345")
    header = "contract,reference,started_on,billed_up_to,product,height,monthly_fee"
    rows = f"{header}\nC-masts,M1,2026-01-01,2026-02-28,mast,7,{fee}\n"
    sent = Sent(world, "services", rows, decimal_mark="point")
    if stored:
        sent.step("confirm")
        assert Service.objects.get().monthly == Decimal(stored)
    else:
        assert sent.problems == {(2, "monthly_fee"): "This offer's prices are in KWD."}
