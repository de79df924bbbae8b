from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from tests.support.reading import page_text
from trunkline.activity.models import Job
from trunkline.billing.charges.operations import set_fees
from trunkline.billing.models import BillingSchedule, Document, Line
from trunkline.billing.runs import operations
from trunkline.billing.runs.operations import run_billing
from trunkline.billing.runs.previews import preview_billing
from trunkline.billing.runs.schedules import save_schedule
from trunkline.core.periods import add_months


def amounts(document):
    return [str(line.amount) for line in document.lines.all()]


def test_the_first_invoice_has_activation_and_pro_rata_and_the_next_a_whole_month(world):
    world.service("2026-04-10")
    assert world.bill("2026-04-30 12:00") == []
    (april,) = world.bill("2026-05-04 09:00")
    assert amounts(april) == ["999.00", "999.00", "185.51", "185.51", "2002.50"]  # 21 of 30 days
    assert (april.net, april.vat, april.total) == tuple(
        map(Decimal, ("4371.52", "961.73", "5333.25"))
    )
    assert (april.reference, april.due_on) == ("SEL-INV-2026-00001", date(2026, 6, 3))
    assert world.bill("2026-05-04 09:01") == []
    assert amounts(world.bill("2026-06-01 09:00")[0]) == ["265.01", "265.01", "2860.71"]


def test_three_days_of_february_at_nine_a_month(world, books):
    books.fee("9.00", "2025-02-26")
    assert amounts(world.bill("2025-03-01 09:00")[0]) == ["0.96"]


def test_a_service_from_31_january_is_billed_for_every_day_exactly_once(world, books):
    start = date(2027, 1, 31)
    books.fee("31.00", str(start))
    for months in range(1, 15):
        world.bill(f"{add_months(start, months)} 09:00")
    billed = Counter(
        line.first_day + timedelta(days)
        for line in Line.objects.all()
        for days in range((line.last_day - line.first_day).days + 1)
    )
    assert billed == Counter(start + timedelta(n) for n in range((date(2028, 3, 1) - start).days))
    assert sum(line.amount for line in Line.objects.all()) == 1 + 13 * 31


def test_periods_follow_the_providers_own_date(world, books):
    books.fee("30.00", "2026-06-01")
    assert world.bill("2026-06-30T20:00+00:00") == []
    (june,) = world.bill("2026-06-30T23:00+00:00")
    assert (june.issued_on, june.net) == (date(2026, 7, 1), 30)
    assert world.bill("2026-07-01T08:00+00:00") == []


def test_a_preview_is_the_run_without_its_effects(world, books):
    books.fee("100.00", "2026-02-15")
    (draft,) = preview_billing(actor=world.staff, provider=world.provider).drafts
    assert "€61.00" in page_text(world.browser(world.staff).get("/billing/"))
    assert not Document.objects.exists()
    (issued,) = world.bill("2026-03-02 10:00")
    assert (issued.reference, issued.total) == ("SEL-INV-2026-00001", draft.document.total)


def test_a_back_dated_start_is_caught_up_month_by_month(world, books):
    books.fee("31.00", "2026-02-01")
    world.bill("2026-03-02 10:00")
    books.fee("31.00", "2026-01-22")
    assert amounts(world.bill("2026-03-02 11:00")[0]) == ["10.00", "31.00"]


def test_a_back_dated_end_credits_just_the_difference(world, books):
    item = books.fee("31.00", "2026-01-01")
    world.bill("2026-03-02 10:00")
    set_fees(item=item, lines=[], first_day=date(2026, 1, 11), item_since=date(2026, 1, 1))
    (credit,) = world.bill("2026-03-03 10:00")
    assert (credit.reference, amounts(credit)) == ("SEL-CRN-2026-00001", ["-21.00", "-31.00"])
    assert world.bill("2026-09-01 10:00") == []


def test_a_corrected_charge_posts_only_the_difference(world, books):
    for amount in ("100.00", "100.00"):
        books.charge(amount, source="works")
    world.bill("2026-03-02 10:00")
    books.charge("130.00", source="works")
    assert amounts(world.bill("2026-03-03 10:00")[0]) == ["30.00"]


def test_fees_in_advance_cover_the_month_that_has_begun(world, books):
    world.change_agreement(fee_timing="advance")
    books.fee("28.00", "2026-02-19")
    books.fee("50.00", "2026-03-01")
    assert amounts(world.bill("2026-03-02 10:00")[0]) == ["10.00", "28.00"]
    assert amounts(world.bill("2026-04-02 10:00")[0]) == ["28.00", "50.00", "50.00"]


def test_two_monthly_billing_waits_for_the_period_to_close(world, books):
    world.change_agreement(billing_months=2)
    books.fee("10.00", "2026-03-01")
    assert world.bill("2026-04-30 10:00") == []
    assert amounts(world.bill("2026-05-01 10:00")[0]) == ["10.00", "10.00"]


def test_usage_and_other_payers_can_have_invoices_of_their_own(world, books):
    world.change_agreement(usage_invoiced_apart=True)
    books.charge("1.00")
    books.charge("2.00", stream="usage")
    books.charge("3.00", payer=world.rival_company)
    assert [document.net for document in world.bill("2026-03-02 10:00")] == [1, 2, 3]
    assert [document.net for document in Document.visible_to(world.orderer)] == [2, 1]


def test_an_account_with_missing_details_is_set_aside_without_using_a_number(world, books):
    books.charge("10.00")
    books.charge("20.00", agreement=world.rival_agreement)
    world.customer.vat_number = ""
    world.customer.save()
    assert "Buyer has no VAT number." in page_text(world.browser(world.staff).get("/billing/"))
    run = run_billing(actor=world.staff, provider=world.provider)
    assert [step.reason for step in run.set_aside] == ["Buyer has no VAT number."]
    assert Document.objects.values_list("reference", "net").get() == ("SEL-INV-2026-00001", 20)


def test_a_run_from_the_page_is_one_job_for_each_account_and_shows_its_progress(world, books):
    books.charge("10.00")
    books.charge("20.00", agreement=world.rival_agreement)
    browser = world.browser(world.staff)
    page = browser.post(f"/billing/{world.provider.pk}/run/").url
    assert Job.objects.filter(subscriber="billing.bill_account").count() == 2
    assert "0 of 2" in page_text(browser.get(page))
    world.work()
    assert "2 documents issued." in page_text(browser.get(page))


def test_the_command_bills_the_others_when_an_account_breaks(world, books, monkeypatch):
    books.charge("10.00")
    books.charge("20.00", agreement=world.rival_agreement)
    drafts_for, out = operations.drafts_for, StringIO()
    monkeypatch.setattr(
        operations,
        "drafts_for",
        lambda account, today: (
            1 / 0 if account.payer == world.customer else drafts_for(account, today)
        ),
    )
    call_command("bill", "--preview", stdout=out)
    assert ("12.20 EUR" in out.getvalue(), Document.objects.count()) == (True, 0)
    with pytest.raises(CommandError, match="set aside: 1"):
        call_command("bill", "--provider", "sel", stdout=out, stderr=out)
    assert "ZeroDivisionError" in out.getvalue()
    assert Document.objects.values_list("reference", "net").get() == ("SEL-INV-2026-00001", 20)


def test_staff_hear_once_of_an_account_that_scheduled_runs_set_aside(world, books):
    books.charge("100.00")
    world.customer.vat_number = ""
    world.customer.save()
    save_schedule(actor=world.admin, record=BillingSchedule(provider=world.provider, runs="daily"))
    world.at("2026-03-03 07:00")
    world.at("2026-03-04 07:00")
    (mail,) = world.mails("set this account aside")
    assert "Buyer has no VAT number" in mail.body
    assert world.customer.email not in mail.recipients
