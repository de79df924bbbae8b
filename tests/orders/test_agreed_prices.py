"""Prices in layers. The circuit lists at 2 x 999.00 once, and 2 x 265.01 + 2,860.71 a month."""

from datetime import date
from decimal import Decimal

import pytest

from tests.support.leased_lines import ALPI, LeasedLines, network, totals
from tests.support.mobile import Mobile
from tests.support.own_offers import TRANSIT, OwnCarrier, masts
from tests.support.prepared import prepared
from tests.support.reading import page_text
from tests.support.sales import Sales, amounts, working
from tests.support.world import LEASED_LINE, circuit
from trunkline.accounts.models import Provider
from trunkline.billing.models import Charge
from trunkline.offers.leased_lines.models import SpendMonth
from trunkline.orders.models import AgreedPrice
from trunkline.orders.services.agreed_prices import at_agreed_price
from trunkline.sla.models import Penalty
from trunkline.usage.meters.operations import record_reading

ACCESS_CELL = "monthly_high_1y_up_to_3m|2m|access"


@prepared
def sales(world):
    return Sales(world)


@prepared
def lines(world):
    return LeasedLines(world)


def test_ten_percent_comes_off_every_line_of_new_orders_from_today(world, sales):
    running, quoted = world.service("2026-03-02"), world.submit("quote")
    body = {"agreement": world.agreement.pk, "percent_off": "10", "reason": "Volume"}
    made = sales.post("agreed-prices", **body)
    assert (made.status_code, made.json()["first_day"]) == (201, "2026-03-02")
    order = world.submit()
    # 2 x 899.10, and 2 x 238.51 + 2,574.64.
    assert totals(order) == ("1798.20", "3051.66")
    assert working(order, "access.A")[-1] == (
        "Agreed under contract C-Buyer (Volume): 10% off 265.01 = 238.51."
    )
    assert str(world.settled(running).monthly) == "3390.73"
    assert totals(world.settled(quoted)) == totals(world.submit(by=world.rival))


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ({"line": "access", "amount": "200"}, ("1998.00", "3260.71")),
        ({"line": "activation", "percent_off": "100"}, ("0.00", "3390.73")),
        ({"cell": ACCESS_CELL, "amount": "250"}, ("1998.00", "3360.71")),
        # 173 x 4.635 + 1,257.00 = 2,058.855.
        (
            {"cell": "monthly_high_1y_up_to_3m|2m|middle_per_km", "percent_off": "50"},
            ("1998.00", "2588.88"),
        ),
        ({"product": LEASED_LINE, "amount": "3000"}, ("1998.00", "3000.00")),
        ({"product": "leased_lines.network", "percent_off": "50"}, ("1998.00", "3390.73")),
    ],
)
def test_a_price_for_a_product_a_line_or_a_cell(world, sales, terms, expected):
    sales.agree(**terms)
    assert totals(world.submit()) == expected


def test_the_narrowest_price_of_a_layer_counts_and_layers_build_on_each_other(world, sales):
    sales.agree(provider=world.provider.pk, offer_key="leased_lines", percent_off="20")
    sales.agree(percent_off="10")
    sales.agree(line="activation", amount="500")
    sales.agree(cell=ACCESS_CELL, amount="150")
    order = world.submit()
    # 2,860.71 less 20% is 2,288.57, and less 10% of that 2,059.71.
    assert amounts(order) == {
        **{"activation.A": "500.00", "activation.B": "500.00"},
        **{"access.A": "150.00", "access.B": "150.00", "transmission": "2059.71"},
    }
    assert working(order, "transmission")[-2:] == [
        "Seller's own price (Volume): 20% off 2,860.71 = 2,288.57.",
        "Agreed under contract C-Buyer (Volume): 10% off 2,288.57 = 2,059.71.",
    ]
    assert amounts(world.submit(by=world.rival))["transmission"] == "2288.57"


def test_the_list_price_stands_beside_it_only_if_the_provider_wishes(world, sales):
    sales.agree(percent_off="10")
    shown = world.submit()
    Provider.objects.update(shows_list_prices=False)
    hidden, browser, api = world.submit(), world.browser(world.orderer), world.api(world.orderer)
    assert "2,860.71" in page_text(browser.get(shown.get_absolute_url()))
    assert "2,860.71" not in page_text(browser.get(hidden.get_absolute_url()))
    assert working(hidden, "transmission") == ["Agreed under contract C-Buyer (Volume): 2,574.64."]
    lines = [
        api.get(f"/api/v1/orders/{each}/").json()["items"][0]["lines"] for each in (shown, hidden)
    ]
    assert [each[-1]["list_price"] for each in lines] == ["2860.71", None]


def test_it_is_for_the_orders_of_its_days_and_they_keep_it(world, sales):
    price = sales.agree(percent_off="10", first_day="2026-03-03", last_day="2026-03-04")
    monthly = {}
    for day in ("02", "03", "04", "05"):
        world.at(f"2026-03-{day} 10:00")
        monthly[day] = world.accepted()
    assert [str(each.monthly) for each in monthly.values()] == [
        *("3390.73", "3051.66", "3051.66", "3390.73")
    ]
    sales.made(f"agreed-prices/{price.pk}/withdraw")
    world.deliver(monthly["04"], "2026-04-01")
    (invoice,) = world.bill("2026-05-04 09:00")
    assert str(invoice.net) == "4849.86"


def test_a_quote_holds_a_price_that_is_then_withdrawn(world, sales):
    price = sales.agree(percent_off="10")
    quote = world.submit("quote")
    sales.made(f"agreed-prices/{price.pk}/withdraw")
    assert totals(sales.act(world.orderer, quote, "place")) == ("1798.20", "3051.66")


def test_a_price_on_screen_that_is_withdrawn_stops_the_order(world, sales):
    price = sales.agree(percent_off="10")
    sales.made(f"agreed-prices/{price.pk}/withdraw")
    body = {"product": LEASED_LINE, "answers": circuit(), "intent": "order"}
    refusal = sales.refused("orders", world.orderer, **body, shown_monthly="3051.66")
    assert "The price is now" in refusal


@pytest.mark.parametrize(
    ("terms", "field", "words"),
    [
        ({}, "percent_off", "either a percentage or a fixed amount"),
        ({"percent_off": "5", "amount": "5"}, "percent_off", "either a percentage"),
        ({"percent_off": "100.01"}, "percent_off", "100"),
        ({"percent_off": "0"}, "percent_off", "0.01"),
        ({"amount": "5"}, "amount", "for a product, a line or a table"),
        ({"amount": "-5", "line": "access"}, "amount", "0"),
        ({"amount": "5.001", "line": "access"}, "amount", "at most 2 decimals"),
        ({"percent_off": "5", "line": "acess"}, "line", "“acess”"),
        ({"percent_off": "5", "product": "fibre.line"}, "product", "“fibre.line”"),
        ({"percent_off": "5", "cell": "limits|notice_days|value"}, "cell", "limits"),
        ({"percent_off": "5", "cell": ACCESS_CELL, "line": "access"}, "cell", "not both"),
        ({"percent_off": "5", "first_day": "2026-03-01"}, "first_day", "today or later"),
        ({"percent_off": "5", "last_day": "2026-03-01"}, "last_day", "2 Mar 2026"),
        ({"percent_off": "5", "offer_key": "fibre"}, "offer_key", "not the agreement's"),
        ({"percent_off": "5", "agreement": None}, "agreement", "Choose an agreement"),
    ],
)
def test_an_impossible_price_is_refused_at_its_field(world, sales, terms, field, words):
    body = {"agreement": world.agreement.pk, "reason": "Why", **terms}
    response = sales.post("agreed-prices", **body)
    assert response.status_code == 400
    assert words in str(response.json()["error"]["fields"][field])
    assert not AgreedPrice.objects.exists()


def test_an_overlap_is_refused_by_name_until_the_other_ends(world, sales):
    first = sales.agree(percent_off="10")
    body = {"agreement": world.agreement.pk, "percent_off": "15", "reason": "More"}
    refusal = sales.refused("agreed-prices", **body, first_day="2026-06-01")
    assert f"“Volume (#{first.pk})”, 10% off" in refusal
    url, api = f"/api/v1/agreed-prices/{first.pk}/", world.api(world.staff)
    assert api.patch(url, {"last_day": "2026-05-31"}).status_code == 200
    sales.made("agreed-prices", **body, first_day="2026-06-01")
    assert "“More" in str(api.patch(url, {"last_day": "2026-06-01"}).json())


def test_above_the_threshold_it_waits_for_a_second_person(world, sales):
    Provider.objects.update(approval_above=10)
    assert sales.agree(line="activation", percent_off="10").status == "standing"
    # 238.50 is just over 10% off 265.01.
    assert sales.agree(cell=ACCESS_CELL, amount="238.50").status == "waiting"
    price = sales.agree(percent_off="10.01")
    assert str(world.submit().monthly) == "3390.73"
    assert world.api(world.orderer).get("/api/v1/agreed-prices/").json()["count"] == 1
    assert "Prices to approve" in page_text(world.browser(world.admin).get("/"))
    assert "Prices to approve" not in page_text(world.browser(world.staff).get("/"))
    assert "second person" in sales.refused(f"agreed-prices/{price.pk}/approve")
    sales.made(f"agreed-prices/{price.pk}/approve", world.admin)
    assert amounts(world.submit())["transmission"] == "2574.35"


def test_a_provider_has_its_own_prices_on_an_offer_that_was_added_just_now(world, sales):
    sales.agree(percent_off="1")
    api = world.api(world.staff)
    assert api.get("/api/v1/price-lists/?offer=masts").status_code == 400
    carrier = OwnCarrier(world)
    carrier.publish(masts())
    sales.agree(provider=world.provider.pk, offer_key="masts", line="rent", percent_off="20")
    assert str(carrier.order("masts.mast", {"height": 10}).monthly) == "20.00"
    assert api.get("/api/v1/agreed-prices/?offer_key=masts").json()["count"] == 1
    assert api.get("/api/v1/price-lists/?offer=masts").json()["count"] == 1


def test_a_regulated_offer_allows_none(world, sales):
    carrier = OwnCarrier(world)
    carrier.publish(masts(forbids_agreed_prices="true"))
    agreement = carrier.agreement("masts")
    body = {"agreement": agreement.pk, "percent_off": "10", "reason": "Volume"}
    assert "regulated" in sales.refused("agreed-prices", **body)
    quote = sales.draft(("masts.mast", {"height": 10}), agreement=agreement)
    assert "regulated" in sales.refusal(world.staff, quote, "set-terms", free_months=1)
    assert "price-line" not in sales.shown(quote)["actions"]


def test_penalties_and_the_exit_fee_rest_on_what_is_paid(world, sales, lines):
    listed = world.service("2026-04-10", by=world.rival)
    sales.agree(percent_off="50")
    service = world.service("2026-04-10")
    world.fault(service, "2026-05-04 09:00", "2026-05-06 09:00")
    # 2 x 132.51 + 1,430.36.
    assert str(Penalty.objects.get(service=service, kind="repair").monthly_fee) == "1695.38"
    # 95% x 1,695.38 x (10 + 9/30), and not halved again.
    assert str(lines.order("termination", service, last_day="2026-05-31").one_off) == "16589.29"
    assert str(world.settled(listed).monthly) == "3390.73"


def test_a_late_delivery_costs_a_share_of_the_agreed_fee(world, sales):
    sales.agree(percent_off="50")
    world.service("2026-06-30")
    assert str(Penalty.objects.get(kind="delivery").monthly_fee) == "1695.38"


def test_a_change_prices_only_what_it_adds_or_alters(world, sales, lines):
    service = world.service()
    sales.agree(percent_off="10")
    order = lines.order(
        "premiums", services=[service.reference], premium_repair="add", first_day="2026-05-01"
    )
    assert amounts(order)["transmission"] == "2860.71"
    assert working(order, "premium_repair")[-1].startswith("Agreed under contract")


def test_a_service_keeps_its_price_through_a_change_after_that_has_ended(world, sales, lines):
    sales.agree(percent_off="10", last_day="2026-03-31")
    service = world.service()
    lines.deliver(lines.order("interface", service, interface="v35"), "2026-05-05")
    assert str(world.settled(service).monthly) == "3051.66"


def test_a_change_behind_an_open_order_shows_that_orders_prices(world, sales, lines):
    first = lines.order("network", **network())
    sales.agree(percent_off="10")
    extension = lines.order("network_extension", first, **ALPI)
    # Only the new site and flow: 81.40 + 40.91 + 318.78, and 449.10 to activate it.
    paid = {each.label: each for each in first.items.all()}
    new = [each for each in extension.items.all() if each.effect == "start"]
    assert sum(line.amount for e in new for line in e.lines) == Decimal("890.19")
    kept = [e for e in extension.items.all() if e.effect == "change" and e.label in paid]
    assert not [
        line for each in kept for line in each.lines if line.moves and line.recurrence == "monthly"
    ]


@pytest.mark.parametrize(
    ("terms", "in_the_lower_band"),
    [
        # The lower band lists 2 x 247.46 + 2,715.14 = 3,210.06.
        ({"percent_off": "10"}, "2889.05"),
        ({"line": "transmission", "amount": "2500"}, "2994.92"),
        # A discount does not become a surcharge.
        ({"line": "transmission", "amount": "2800"}, "3210.06"),
    ],
)
def test_it_follows_the_spend_band_there_and_back(world, sales, lines, terms, in_the_lower_band):
    sales.agree(**terms)
    service = world.service()
    agreed = service.monthly
    for retail, day, expected in (("300000", "05", in_the_lower_band), ("0", "06", str(agreed))):
        lines.act(world.staff, SpendMonth.objects.get(status="open"), "enter-retail", retail=retail)
        world.at(f"2026-{day}-04 10:00")
        assert str(world.settled(service).monthly) == expected


def test_a_fibre_make_up_is_for_the_fall_in_what_is_paid(world, sales, fibre):
    sales.agree(fibre.agreement, percent_off="10")
    line = fibre.line(fibre.trunk(), speed=100, commitment=12)

    change = fibre.submit("modification", {"service": line.reference, "speed": 10})
    # 90% of 280.00 and of 150.00, for the 12 months that are left.
    assert (str(line.monthly), str(change.monthly)) == ("252.00", "135.00")
    assert amounts(change)["make_up"] == "1404.00"


def test_a_percentage_follows_a_fibre_price_cut(world, sales, fibre):
    sales.agree(fibre.agreement, percent_off="10")
    line = fibre.line(fibre.trunk(), commitment=36)
    fibre.publish_prices("2026-07-01", "line", {"100": {"36": "270"}})
    world.at("2026-07-01 00:00")
    assert str(world.settled(line).monthly) == "243.00"


def test_a_sim_is_billed_at_its_agreed_fees(world, sales):
    mobile = Mobile(world)
    sales.agree(mobile.agreement, line="flat_20gb", amount="3")
    (sim,) = mobile.sims({"data_plan": "flat_20gb", "holder": "Ada", "cost_centre": "A"})
    assert sim.latest_version.specification["fees"] == {"flat_20gb": "3.00"}
    assert str(sim.monthly) == "3.00"


def test_an_own_offers_cell_prices_the_order_and_its_metered_use(world, sales):
    carrier = OwnCarrier(world)
    power = {"kind": "quantity", "lines": {"use": {"amount": "used * lookup(rates.power)"}}}
    product = {"meters": {"power": power}}
    product["lines"] = {"rent": {"billed": "monthly", "amount": "height * lookup(rates.rent)"}}
    rates = {"columns": ["rent", "power", "unread"], "rows": [["2.50", "0.30", "7"]]}
    carrier.publish(masts(product, tables={"rates": rates}))
    agreement = carrier.agreement("masts")
    url = f"/api/v1/agreements/{agreement.pk}/price-targets/"
    assert list(world.api(world.staff).get(url).json()["cells"]) == ["rates||rent", "rates||power"]
    sales.agree(agreement, cell="rates||rent", amount="2.125")
    sales.agree(agreement, cell="rates||power", percent_off="10")
    sales.agree(agreement, percent_off="50")
    service = carrier.service("masts.mast", {"height": 10})
    world.at("2026-04-01 10:00")
    day = date(2026, 3, 31)
    record_reading(actor=world.staff, service=service, meter="power", day=day, value=Decimal(100))
    world.work()
    (use,) = Charge.objects.all()
    assert (str(service.monthly), str(use.amount)) == ("21.25", "27.00")
    assert str(use.steps[-1]).endswith("(Volume): 27.00 in place of 30.00.")


def test_an_own_offer_takes_its_exit_fee_from_what_is_paid(world, sales):
    carrier = OwnCarrier(world)
    sales.agree(carrier.sell("ip_transit"), percent_off="10")
    service = carrier.service("ip_transit.transit", TRANSIT, "2026-04-01")
    # 36.00 + 55.35 a month, for the six months from October.
    assert str(carrier.notice(service, "2026-09-30").one_off) == "548.10"


def test_a_fee_for_a_change_is_not_reduced_twice(world, sales):
    carrier = OwnCarrier(world)
    changes = [{"answers": ["height"], "fee": "monthly_fee"}]
    carrier.publish(masts({"changes": changes}))
    sales.agree(carrier.agreement("masts"), percent_off="10")
    change = carrier.change(carrier.service("masts.mast", {"height": 10}), height=20)
    assert totals(change) == ("45.00", "45.00")


@pytest.mark.parametrize("terms", [{"percent_off": "10"}, {"line": "rent", "amount": "22.50"}])
def test_an_agreed_price_is_indexed_with_the_list(world, sales, terms):
    carrier = OwnCarrier(world)
    rent = {"billed": "monthly", "amount": "height * 2.50 * if(service_year > 1, 1.04, 1)"}
    carrier.publish(masts({"lines": {"rent": rent}, "indexation": {"day": "anniversary"}}))
    sales.agree(carrier.agreement("masts"), **terms)
    service = carrier.service("masts.mast", {"height": 10})
    world.at("2027-03-02 10:00")
    assert str(world.settled(service).monthly) == "23.40"
    assert "×" not in working(service, "rent")[-1]


def test_a_moved_in_price_reads_plainly(world):
    lines = [line for line in world.submit().items.get().lines if line.recurrence == "monthly"]
    assert str(at_agreed_price(lines[:1], Decimal("210"))[0].steps[-1]) == (
        "Agreed price: 210.00 in place of 265.01."
    )
    assert str(at_agreed_price(lines[:2], Decimal("400.00"))[0].steps[-1]) == (
        "The service costs 400.00 a month as agreed, in place of 530.02."
        " This line's share is 200.00, in place of 265.01."
    )
