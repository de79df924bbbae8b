"""What a fleet owes follows from its records, whenever and in whatever order they come or go."""

from datetime import date
from decimal import Decimal

import pytest

from tests.support.mobile import number, sim
from trunkline.accounts.operations.records import set_offer_terms
from trunkline.activity.models import Job
from trunkline.billing.models import Charge, Difference
from trunkline.billing.verifying.operations import faults
from trunkline.offers.mobile.models import BundleUse, FleetPeriod
from trunkline.offers.mobile.rules.traffic import rate_of
from trunkline.usage.importing import run_import

# What an idle SIM pays for two months (Canone bimestrale).
SIM_FEE = Decimal("0.50")


def bulk_sms(count, day):
    return f"{number(1)},{day} 10:00:00,bulk_sms,3471234567,,{count},0"


def call(day, to):
    return f"{number(1)},{day} 10:00:00,call,{to},,600,0"


class TestBundleNotice:
    @pytest.fixture
    def wrong(self, world, mobile):
        """It uses 25,000 of 30,000, so the notice is given on 4 March."""
        mobile.extra("bundle", bundle="off_net_30k")
        world.at("2026-03-04 18:00")
        return mobile.upload(bulk_sms(25000, "2026-03-03"))

    def test_it_goes_with_its_file(self, world, mobile, wrong):
        mobile.act(world.staff, wrong, "withdraw", reason="Another customer's")
        assert BundleUse.objects.get().notified_on is None
        assert world.mails("no longer holds")

    def test_it_is_given_anew_if_later_records_call_for_it(self, world, mobile, wrong):
        world.at("2026-04-03 18:00")
        mobile.upload(bulk_sms(21000, "2026-04-01"), bulk_sms(19000, "2026-04-03"))
        mobile.act(world.staff, wrong, "withdraw", reason="Another customer's")
        world.at("2026-05-01 09:00")
        use = BundleUse.objects.get()
        # 10,000 x 0.03, less 10% since no notice stood.
        assert (use.notified_on, use.overflow) == (date(2026, 4, 3), 270)
        assert list(faults()) == []

    def test_it_stands_if_another_file_has_the_same_records(self, world, mobile, wrong):
        world.at("2026-03-20 10:00")
        copy = mobile.upload(bulk_sms(25000, "2026-03-03"))
        mobile.act(world.staff, wrong, "withdraw", reason="Sent twice")
        run_import(copy.pk)
        world.work()
        assert BundleUse.objects.get().notified_on == date(2026, 3, 4)


def test_records_of_an_impossible_year_are_rejected_and_those_ahead_are_named(world, mobile):
    mobile.sims(sim())
    days = ("2026-03-01", "2062-03-01", "2006-03-01", "2026-03-20")
    upload = mobile.upload(*(call(day, "0612345678") for day in days))
    assert (upload.records, [line for line, _why in upload.first_rejections]) == (2, [3, 4])
    assert "2062-03-01 10:00:00” is in the future" in upload.first_rejections[0][1]
    assert world.mails("Records dated after today: 1.")
    assert FleetPeriod.objects.count() == 1


def test_no_period_is_skipped_after_a_long_stop_of_the_workers(world, mobile):
    mobile.sims(sim())
    (invoice,) = world.bill("2026-09-10 09:00")
    assert invoice.net == 3 * SIM_FEE
    assert world.bill("2026-11-02 09:00")[0].net == SIM_FEE


def test_a_period_whose_alarm_was_lost_is_opened_by_the_next_change(world, mobile):
    mobile.sims(sim())
    Job.objects.filter(subscriber="mobile.close_fleet_period").delete()
    world.at("2026-07-10 09:00")
    mobile.upload(call("2026-07-09", "0612345678"))
    assert mobile.period("2026-05").total == SIM_FEE
    assert world.mails("opened late")


def test_a_period_closed_late_has_the_tax_of_its_own_time(world, mobile):
    mobile.sims(sim())
    world.set_clock("2026-05-10 09:00")
    set_offer_terms(
        actor=world.admin, agreement=mobile.agreement, terms={"concession_tax": "12.91"}
    )
    world.work()
    taxes = [mobile.period(month).concession_tax for month in ("2026-03", "2026-05")]
    assert taxes == [0, Decimal("12.91")]


def test_a_later_destination_only_fills_a_closed_periods_gaps(world, mobile):
    (service,) = mobile.sims(sim())
    world.at("2026-03-10 09:00")
    mobile.upload(call("2026-03-09", "0612345678"), call("2026-03-09", "41919"))
    world.at("2026-05-10 09:00")
    api = world.api(world.staff)
    for code, zone in (("06", "free"), ("41919", "free")):
        added = api.post("/api/v1/destinations/", {"code": code, "zone": zone}).json()
    assert api.patch(added["url"], {"zone": "voicemail"}).status_code == 200
    world.work()
    lines = {rate_of(key).line for key in mobile.bill(service).working["charged"]}
    assert (lines, list(faults())) == ({"call_fixed", "voicemail"}, [])


def test_an_earlier_last_day_ends_the_sims_and_credits_their_periods(world, mobile):
    (service,) = mobile.sims(sim())
    world.bill("2026-07-02 09:00")
    url = f"/api/v1/agreements/{mobile.agreement.pk}/"
    assert world.api(world.admin).patch(url, {"ends_on": "2026-04-30"}).status_code == 200
    assert world.bill("2026-07-03 09:00")[0].net == -SIM_FEE
    assert world.settled(service).ended_on == date(2026, 4, 30)


def test_verify_lists_a_period_that_its_records_no_longer_bear_out(world, mobile):
    (service,) = mobile.sims(sim())
    world.at("2026-05-02 09:00")
    service.versions.update(valid_from=date(2026, 5, 1))
    assert len(list(faults())) == 1
    assert (Difference.objects.get().amount, Charge.objects.count()) == (-SIM_FEE, 1)
