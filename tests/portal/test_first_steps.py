"""A new installation says what to do next, and offers nothing that leads nowhere."""

import pytest
from django.urls import reverse

from tests.support.back_office import BackOffice
from tests.support.reading import page_text
from tests.support.sellers import sell_in
from trunkline.accounts.models import Provider, User
from trunkline.billing.models import BillingRun

ADD_TAX_RULE = "/tax-rules/new/?country=NZ&amp;valid_from=2026-01-01"


@pytest.fixture
def admin(world):
    """Of an installation that no customer's user has joined."""
    User.objects.filter(customer__isnull=False).update(role="applicant")
    Provider.objects.update(offers=["leased_lines"])
    world.provider.refresh_from_db()
    return world.browser(world.admin)


def test_each_page_links_to_the_next_step_except_that_steps_own(admin):
    assert "Next step: Invite someone who works for them" in page_text(admin.get("/orders/"))
    assert "Next step" not in page_text(admin.get(reverse("invitation-add")))


def test_the_steps_end_with_an_order_that_staff_key_in(world, admin):
    assert "Before the first order" in admin.get("/").text
    BackOffice(world).key_in(received_on="2026-03-02")
    assert "Before the first order" not in admin.get("/").text
    assert "Next step" not in admin.get("/orders/").text


def test_only_an_admin_who_acts_for_customers_is_offered_the_order_form(world, admin):
    assert "Or enter an order for them" not in admin.get("/").text
    User.objects.filter(pk=world.admin.pk).update(acts_for_customers=True)
    assert "Or enter an order for them" in admin.get("/").text


def test_a_missing_tax_rule_leads_to_its_form(world, admin, monkeypatch):
    sell_in(world, monkeypatch, "NZ", "NZD")
    agreement = world.agreement.get_absolute_url()
    assert ADD_TAX_RULE in admin.get("/").text
    assert admin.get(agreement).text.count(ADD_TAX_RULE) == 2
    assert ADD_TAX_RULE not in world.browser(world.staff).get(agreement).text
    sell_in(world, monkeypatch, "NZ", "NZD", "15")
    assert "Add a tax rule" not in admin.get("/").text


def test_a_gap_in_the_sellers_details_leads_to_the_seller_too(world):
    Provider.objects.update(iban="")
    page = world.browser(world.admin).get(world.agreement.get_absolute_url())
    assert "Company details: Seller · Buyer" in page_text(page)


def test_a_run_offers_e_invoices_only_if_its_seller_makes_them(world, monkeypatch):
    world.service()
    world.bill("2026-05-01 09:00")
    url, staff = BillingRun.objects.get().get_absolute_url(), world.browser(world.staff)
    assert "E-invoices to hand over" in staff.get(url).text
    sell_in(world, monkeypatch, "NZ", "NZD", "15")
    assert "E-invoices to hand over" not in staff.get(url).text
