"""Services of the starters, through the real operations. Amounts are from their tariff sheets."""

from datetime import date
from decimal import Decimal

import pytest

from tests.support.own_offers import RACK, ROUTE, TRANSIT, masts, starter
from tests.support.world import rome
from trunkline.billing.models import Charge
from trunkline.billing.verifying.operations import faults
from trunkline.core.errors import InvalidInput, NotOffered, WrongState
from trunkline.orders.delivery.operations import deliver
from trunkline.orders.ordering.cancellation import cancel
from trunkline.orders.ordering.handling import accept
from trunkline.sla.delivery.operations import end_delay, record_delay
from trunkline.sla.models import Penalty
from trunkline.sla.tickets.operations import correct, report_fault
from trunkline.usage.meters.operations import record_reading, record_samples

LINE = {"speed": 100, "zone": "A", "term": 24}


def fees(service):
    return [
        (str(v.valid_from), sum(line.amount for line in v.lines)) for v in service.versions.all()
    ]


def penalties(service, kind):
    return [
        each.amount
        for each in Penalty.objects.filter(service=service, kind=kind).order_by("arose_on")
    ]


def test_a_rack_from_order_to_exit(world, own):
    own.sell("colocation")
    order = own.order("colocation.rack", RACK)
    # Monday 2 March before 12:00 is day 0, and ten working days follow.
    assert (order.one_off, order.monthly, order.due_on) == (790, 672, date(2026, 3, 16))

    rack = own.deliver(order, "2026-03-19")
    # Three working days at 2.5% of 790.00.
    assert penalties(rack, "delivery") == [Decimal("59.25")]
    assert rack.committed_until == date(2027, 3, 18)

    own.fault(rack, "2026-03-20 10:00", "2026-03-20 12:01", "critical")
    # 31 minutes over 90 start two half hours: 2 x 672.00 / 30.
    assert penalties(rack, "repair") == [Decimal("44.80")]

    world.at("2026-04-01 08:00")
    # 2 h 01 min without power in March: 15% of 672.00.
    assert penalties(rack, "availability") == [Decimal("100.80")]

    record_reading(
        actor=world.staff,
        service=rack,
        meter="electricity",
        day=date(2026, 3, 31),
        value=Decimal(1500),
    )
    own.notice(rack, "2026-04-30")
    world.bill("2026-05-01 09:00")
    # Set-up 790.00; 13/31 of 548.50 and of 123.50; April; 1,440 x 0.2874 and 60 x 0.3915;
    # and 75% of 672.00 for ten months and 18/31.
    parts = ("790.00", "230.02", "51.79", "672.00", "413.86", "23.49", "5332.65")
    assert own.billed(rack) == sum(map(Decimal, parts))
    assert list(faults()) == []


def test_a_delay_of_the_customers_moves_the_due_date(world, own):
    own.sell("colocation")
    order = own.order("colocation.rack", RACK)
    record_delay(
        actor=world.staff,
        order=order,
        cause="customer",
        reason="No badge",
        started_on=date(2026, 3, 2),
    )
    world.at("2026-03-05 10:00")
    end_delay(actor=world.staff, order=order, delay=order.delays.get(), ended_on=date(2026, 3, 5))
    assert world.settled(order).due_on == date(2026, 3, 19)


def test_a_fault_needs_one_of_its_products_severities(world, own):
    own.sell("colocation")
    rack = own.service("colocation.rack", RACK)
    for severity in ("", "p1"):
        with pytest.raises(InvalidInput, match=r"severity: Choose one of Critical \(critical\)"):
            report_fault(actor=world.orderer, service=rack, description="Dark", severity=severity)


def test_a_corrected_severity_changes_deadline_and_penalty(world, own):
    own.sell("colocation")
    rack = own.service("colocation.rack", RACK)
    ticket = own.fault(rack, "2026-03-03 10:00", "2026-03-03 19:00", "minor")
    assert penalties(rack, "repair") == []

    correct(actor=world.staff, ticket=ticket, reason="It was worse", severity="major")
    # One hour over eight starts one step of four hours: 672.00 / 30.
    assert world.settled(ticket).due_at == rome("2026-03-03 18:00")
    assert penalties(rack, "repair") == [Decimal("22.40")]


def test_an_outage_over_a_months_end_counts_in_each_month(world, own):
    own.sell("colocation")
    rack = own.service("colocation.rack", RACK)
    own.fault(rack, "2026-03-31 23:30", "2026-04-01 05:00", "major")
    world.at("2026-05-01 08:00")
    # 30 minutes earn 7.5% of 672.00, and five hours 40%.
    assert penalties(rack, "availability") == [Decimal("50.40"), Decimal("268.80")]


def test_a_yearly_cap_spans_monthly_availability(world, own):
    repair = {"target": "100h", "cap": "150% * monthly_fee"}
    availability = {"period": "month", "penalty": "if(downtime > 1h, monthly_fee, 0)"}
    own.publish(masts({"repair": repair, "availability": availability}))
    mast = own.service("masts.mast", {"height": 40})
    first = own.fault(mast, "2026-03-10 10:00", "2026-03-10 12:00")
    own.fault(mast, "2026-04-10 10:00", "2026-04-10 12:00")
    world.at("2026-05-02 08:00")
    assert penalties(mast, "availability") == [100, 50]

    correct(actor=world.staff, ticket=first, reason="Typo", restored_at=rome("2026-03-10 10:30"))
    assert penalties(mast, "availability") == [0, 100]


def test_burst_is_charged_at_the_95th_percentile(world, own):
    own.sell("ip_transit")
    transit = own.service("ip_transit.transit", TRANSIT)
    world.at("2026-04-01 10:00")
    rates = [*[50] * 37, 180, 900, 900]
    samples = [
        (rome(f"2026-03-10 {n // 12:02}:{n % 12 * 5:02}"), Decimal(rate), Decimal(1))
        for n, rate in enumerate(rates)
    ]
    record_samples(actor=world.staff, service=transit, meter="traffic", samples=samples)
    world.work()
    # The two highest of 40 are discarded: (180 - 100) x 125% x 0.6150.
    assert Charge.objects.get(description__icontains="Burst").amount == Decimal("61.50")


class TestLinesAndTheirPort:
    @pytest.fixture
    def port(self, own):
        own.sell("ethernet")
        return own.service("ethernet.port", {"port_speed": "1g"})

    def test_a_line_names_one_of_the_customers_ports(self, own, port):
        line = own.service("ethernet.line", {"port": port.reference.lower(), **LINE})
        for reference in ("SRV-2026-09999", line.reference):
            with pytest.raises(InvalidInput, match="port: You have no such service"):
                own.order("ethernet.line", {"port": reference, **LINE})

    def test_a_port_ends_only_after_its_lines(self, world, own, port):
        line = own.service("ethernet.line", {"port": port.reference, **LINE})
        with pytest.raises(WrongState, match=f"{line} still needs this service"):
            own.notice(port, "2026-06-30")
        lines_notice = own.notice(line, "2026-06-30")
        ports_notice = own.notice(port, "2026-06-30")
        with pytest.raises(InvalidInput, match="Notice has been given"):
            own.order("ethernet.line", {"port": port.reference, **LINE})

        cancel(actor=world.orderer, order=lines_notice)
        world.at("2026-07-01 10:00")
        assert (world.settled(ports_notice).status, world.settled(port).ended_on) == (
            "rejected",
            None,
        )

    def test_a_change_keeps_the_services_prices_and_term(self, world, own, port):
        line = own.service("ethernet.line", {"port": port.reference, **LINE})
        dearer = starter("ethernet") | {"examples": []}
        dearer["tables"]["base_fees"]["rows"][3][3] = "300.00"
        own.publish(dearer, "2026-03-02")

        change = own.change(line, vlans=5)
        own.deliver(change, "2026-03-05")
        # 243.50, and two VLANs at 4.50. The change had five working days.
        assert fees(line) == [("2026-03-02", Decimal("243.50")), ("2026-03-05", Decimal("252.50"))]
        assert (change.due_on, world.settled(line).committed_until) == (
            date(2026, 3, 9),
            date(2028, 3, 1),
        )

    def test_a_change_that_no_clause_allows_is_refused(self, own, port):
        line = own.service("ethernet.line", {"port": port.reference, **LINE})
        with pytest.raises(NotOffered, match="speed: The offer does not allow this change"):
            own.change(line, speed=10)
        with pytest.raises(InvalidInput, match="This changes nothing"):
            own.change(line, speed=100)
        with pytest.raises(InvalidInput, match="zone: There is no such field"):
            own.change(line, zone="B")


def test_a_change_that_restarts_the_term_moves_to_current_prices(world, own):
    changes = [
        {"answers": ["height"], "restarts_term": "true", "fee": "abs(height - old.height) * 3"}
    ]
    part = {"changes": changes, "term": {"months": "12", "exit_fee": "monthly_fee * months_left"}}
    own.publish(masts(part))
    mast = own.service("masts.mast", {"height": 40})
    own.publish(
        masts(part | {"lines": {"rent": {"billed": "monthly", "amount": "height * 3"}}}),
        "2026-04-01",
    )
    world.at("2026-05-01 10:00")

    change = own.change(mast, height=30)
    own.deliver(change)
    assert (change.one_off, world.settled(mast).monthly, mast.committed_until) == (
        30,
        90,
        date(2027, 4, 30),
    )
    assert own.notice(mast, "2026-12-31").one_off == 4 * 90


class TestIndexation:
    def test_running_routes_are_indexed_each_january(self, world, own):
        own.sell("dark_fibre")
        route = own.service("dark_fibre.route", ROUTE)
        world.at("2027-01-01 09:00")
        # 302.50 and 18.60, each x 1.012 and then x 1.030216.
        assert fees(route) == [("2026-03-02", Decimal("324.95")), ("2027-01-01", Decimal("330.80"))]
        assert world.mails("The fees are indexed from 1 Jan 2027")

    def test_a_later_version_brings_its_index_and_nothing_else(self, world, own):
        own.sell("dark_fibre")
        route = own.service("dark_fibre.route", ROUTE)
        later = starter("dark_fibre") | {"examples": []}
        later["tables"]["rises"]["rows"].append(["2028", "10%"])
        later["tables"]["rates"]["rows"][0][1] = "9.000"
        world.at("2028-01-10 09:00")
        own.publish(later, "2028-01-15")
        world.at("2028-02-01 09:00")
        # x 1.1332376: 342.80 + 21.08.
        assert fees(route)[1:] == [
            ("2027-01-01", Decimal("330.80")),
            ("2028-01-15", Decimal("363.88")),
        ]

    def test_a_route_that_is_delivered_after_new_year_starts_indexed(self, world, own):
        own.sell("dark_fibre")
        world.at("2026-12-10 10:00")
        order = own.order("dark_fibre.route", ROUTE)
        route = own.deliver(order, "2027-01-12")
        assert (order.monthly, fees(route)) == (
            Decimal("324.95"),
            [("2027-01-12", Decimal("330.80"))],
        )

    def test_an_exit_fee_knows_the_index_of_its_last_day(self, own):
        own.sell("dark_fibre")
        route = own.service("dark_fibre.route", ROUTE)
        # 60% of 330.80 for February 2029 and one day of March.
        assert own.notice(route, "2029-01-31").one_off == Decimal("204.88")

    def test_a_change_that_is_back_dated_to_before_an_index_is_indexed_too(self, world, own):
        tree = starter("dark_fibre")
        tree["products"]["route"]["changes"] = [{"answers": ["pairs"]}]
        own.publish(tree)
        route = own.service("dark_fibre.route", ROUTE)
        world.at("2026-12-01 10:00")
        change = own.change(route, pairs=2)
        accept(actor=world.staff, order=change)
        world.at("2027-01-20 10:00")
        deliver(actor=world.staff, order=change, delivered_on=date(2026, 12, 15))
        # 484.00 and 18.60, each x 1.012 and then x 1.030216.
        assert fees(route)[1:] == [
            ("2026-12-15", Decimal("508.63")),
            ("2027-01-01", Decimal("517.78")),
        ]

    def test_by_anniversary(self, world, own):
        rent = {"billed": "monthly", "amount": "height * 2.50 * power(1.03, service_year - 1)"}
        own.publish(masts({"lines": {"rent": rent}, "indexation": {"day": "anniversary"}}))
        mast = own.service("masts.mast", {"height": 40})
        world.at("2028-03-05 10:00")
        assert fees(mast) == [
            ("2026-03-02", 100),
            ("2027-03-02", 103),
            ("2028-03-02", Decimal("106.09")),
        ]


class TestRenewal:
    @pytest.fixture
    def transit(self, own):
        own.sell("ip_transit")
        return own.service("ip_transit.transit", TRANSIT)

    def test_notice_is_checked(self, own, transit):
        with pytest.raises(InvalidInput, match="last_day: Choose a day from 1 May 2026"):
            own.notice(transit, "2026-04-30")

    def test_the_term_renews_itself(self, world, own, transit):
        world.at("2027-03-02 09:00")
        assert world.settled(transit).committed_until == date(2028, 3, 1)
        assert "The term has renewed itself, until 1 Mar 2028." in world.sentences(transit)
        # Half of 101.50 for January, February and one day of March.
        assert own.notice(transit, "2027-12-31").one_off == Decimal("103.14")

    def test_notice_to_the_terms_end_is_free_and_stops_it(self, world, own, transit):
        assert own.notice(transit, "2027-03-01").one_off == 0
        world.at("2027-03-05 09:00")
        assert world.settled(transit).committed_until == transit.ended_on == date(2027, 3, 1)
        assert not [each for each in world.sentences(transit) if "renewed" in each]


def test_a_yearly_line_is_charged_each_year_and_credited_on_leaving(world, own):
    own.publish(masts({"lines": {"inspection": {"billed": "yearly", "amount": "365.00"}}}))
    mast = own.service("masts.mast", {"height": 40})
    world.bill("2026-04-01 09:00")
    assert own.billed(mast) == 365
    world.bill("2027-04-01 09:00")
    assert own.billed(mast) == 730

    own.notice(mast, "2027-04-30")
    world.bill("2027-06-01 09:00")
    # 60 of the second year's 366 days.
    assert own.billed(mast) == 365 + Decimal("59.84")
    assert list(faults()) == []


def test_cancelling_costs_what_its_clause_says(world, own):
    fee = "if(days_late > 0, 0, cancelled_on - ordered_on > 3, 50% * monthly_fee, 10)"
    own.publish(masts({"delivery": {"days": "10"}, "cancellation": {"fee": fee}}))
    orders = [own.order("masts.mast", {"height": 40}) for _ in range(3)]
    for order, day in zip(orders, ("03", "08", "13"), strict=True):
        world.at(f"2026-03-{day} 10:00")
        cancel(actor=world.orderer, order=world.settled(order))
    assert [order.cancellation_fee for order in orders] == [10, 50, 0]


@pytest.mark.parametrize(
    ("currency", "monthly"), [("JPY", "11"), ("KWD", "10.501"), ("GBP", "10.50")]
)
def test_a_line_is_rounded_to_its_currencys_smallest_unit(own, currency, monthly):
    own.publish(
        masts({"lines": {"rent": {"billed": "monthly", "amount": "10.5005"}}}, currency=currency)
    )
    assert own.order("masts.mast", {"height": 1}).monthly == Decimal(monthly)
