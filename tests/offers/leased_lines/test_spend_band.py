"""§1.1. The circuit costs 3,390.73, and 2 x 247.46 + 173 x 7.78 + 1,369.20 in the upper band."""

from decimal import Decimal

import pytest

from tests.support.reading import page_text
from tests.support.world import circuit
from trunkline.offers.leased_lines.models import SpendMonth

LOWER, UPPER = "3390.73", "3210.06"


def open_month():
    return SpendMonth.objects.get(status="open")


def with_retail(world, lines, amount):
    lines.act(world.staff, open_month(), "enter-retail", retail=amount)


@pytest.mark.parametrize(("retail", "monthly"), [("246609.27", LOWER), ("246609.28", UPPER)])
def test_the_upper_band_begins_a_cent_above_the_threshold(world, lines, retail, monthly):
    service = world.service()
    world.at("2026-05-04 10:00")
    with_retail(world, lines, retail)
    world.at("2026-05-31 23:59")
    assert lines.monthly(service) == LOWER
    world.at("2026-06-01 00:00")
    assert lines.monthly(service) == monthly
    assert world.submit("quote").monthly == Decimal(monthly)


def test_circuits_count_at_standard_prices_and_some_not_at_all(world, lines, rpvd):
    world.service(answers=circuit(term_years=3, premium_repair=True))
    world.service(answers=circuit(circuit="cda-2w", interface="voice_band"))
    lines.in_service("temporary", **circuit(), days=90)
    world.at("2026-05-04 10:00")
    # The circuit, and the network's access and transmission of 1,852.28. April had 21 days of them.
    assert SpendMonth.objects.get(status="closed").yearly == 12 * Decimal("3670.11")
    page = page_text(world.browser(world.viewer).get(open_month().get_absolute_url()))
    assert "Yearly spend€62,916.12" in page
    assert "Short of the threshold by€2,937,083.88" in page


def test_the_band_is_read_from_a_services_own_price_list_and_goes_down_again(world, lines, rpvd):
    service = world.service()
    world.publish_prices("2026-04-20", "monthly_high_1y_over_3m", {"2m": {"access": "1"}})
    with_retail(world, lines, "300000")
    world.at("2026-05-04 10:00")
    assert lines.monthly(service) == UPPER
    assert lines.part(rpvd, "Sede – Centro").monthly == 50 * Decimal("5.24")
    with_retail(world, lines, "0")
    # The worker is away for two months.
    world.at("2026-07-15 10:00")
    versions = [
        (version.valid_from.month, str(version.penalty_base)) for version in service.versions.all()
    ]
    assert versions == [(4, LOWER), (5, UPPER), (6, LOWER)]
    assert len(world.mails("The spend band from")) == 2


def test_an_order_placed_before_the_change_runs_in_the_new_band(world, lines):
    world.service()
    order = world.accepted()
    with_retail(world, lines, "300000")
    assert lines.monthly(world.deliver(order, "2026-05-11")) == UPPER
    assert order.one_off == 1998
