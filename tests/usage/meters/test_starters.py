"""The meters of the colocation and IP transit starters, through to their invoices."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

from tests.support.importing import imported
from tests.support.own_offers import RACK, TRANSIT, OwnCarrier
from tests.support.reading import page_text
from tests.usage.meters.conftest import Metered
from trunkline.orders.delivery.operations import deliver
from trunkline.orders.ordering.handling import accept


def amounts(lines):
    return sorted(amount for _description, amount in lines)


def test_electricity_has_two_prices_and_a_correction_credits_each(world):
    own = OwnCarrier(world)
    own.sell("colocation")
    rack = Metered(world, own.service("colocation.rack", RACK, "2026-03-10"))
    world.at("2026-04-02 09:00")
    assert "Readings missing" in page_text(world.browser(world.staff).get("/"))
    imported(world, "readings", f"service,month,value\n{rack.service},2026-03,1500.5")
    # §5: 2 kW allow 1,440 kWh at 0.2874, and 60.5 kWh beyond cost 0.3915.
    assert amounts(rack.bill("2026-04-03 09:00")) == ["23.69", "413.86"]
    rack.read("electricity", "2026-03-31", "1000", "Misread")
    # 1,000 x 0.2874 = 287.40.
    assert amounts(rack.bill("2026-05-03 09:00")) == ["-126.46", "-23.69"]


def test_a_back_dated_change_of_power_rates_the_month_again(world):
    own = OwnCarrier(world)
    own.sell("colocation")
    rack = Metered(world, own.service("colocation.rack", RACK, "2026-03-10"))
    change = own.change(rack.service, power_kw="3")
    accept(actor=world.staff, order=change)
    world.at("2026-04-02 09:00")
    rack.read("electricity", "2026-03-31", "2000")
    # §5: 1,440 x 0.2874, and 560 x 0.3915.
    assert amounts(rack.bill("2026-04-03 09:00")) == ["219.24", "413.86"]
    deliver(actor=world.staff, order=change, delivered_on=date(2026, 3, 25))
    # 3 kW allow 2,160 kWh, so all 2,000 are at 0.2874 = 574.80.
    assert amounts(rack.bill("2026-05-03 09:00")) == ["-219.24", "160.94"]


def test_late_samples_move_the_95th_percentile(world):
    own = OwnCarrier(world)
    own.sell("ip_transit")
    port = Metered(world, own.service("ip_transit.transit", TRANSIT, "2026-03-10"))
    world.at("2026-04-02 09:00")
    times = [str(datetime(2026, 3, 20, tzinfo=UTC) + timedelta(minutes=5 * n)) for n in range(40)]
    rates = [900, 300, Decimal("199.2"), *37 * [50]]
    samples = [(time, rate, 10) for time, rate in zip(times, rates, strict=True)]
    port.sample(*samples[:39])
    # §6, §7: of 39, one is discarded. (300 - 100) x 125% x 0.6150.
    assert amounts(port.bill("2026-04-03 09:00")) == ["153.75"]
    port.sample(*samples)
    # Of 40, two are: (200 - 100) x 0.76875 = 76.88.
    assert amounts(port.bill("2026-05-03 09:00")) == ["-76.87"]


def test_a_product_without_meters_shows_none(world):
    own = OwnCarrier(world)
    own.sell("colocation")
    cables = own.service("colocation.cross_connect", {"medium": "fibre", "count": 2})
    assert "reading" not in page_text(world.browser(world.staff).get(cables.get_absolute_url()))
