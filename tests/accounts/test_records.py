from datetime import date

from django.urls import reverse

from tests.support.reading import page_text
from trunkline.accounts.models import Agreement, Customer

COMPANY = {
    "name": "Nuova",
    "street": "Via Nuova 1",
    "postcode": "10100",
    "city": "Torino",
    "country": "IT",
    "vat_number": "it 9999992 9997",
    "email": "a@nuova.example",
    "kind": "company",
    "status": "active",
}


def test_an_admin_adds_a_customer_and_an_agreement_with_the_offers_defaults(world):
    admin = world.browser(world.admin)
    admin.post("/customers/new/", COMPANY)
    customer = Customer.objects.get(vat_number="IT99999929997")
    details = {"provider": world.provider.pk, "customer": customer.pk, "offer_key": "leased_lines"}
    more = {"reference": "N-1", "starts_on": "2026-03-01", "vat_treatment": "standard"}
    admin.post("/agreements/new/", details | more)
    agreement = Agreement.objects.get(reference="N-1")
    assert (agreement.fee_timing, agreement.days_to_pay) == ("arrears", 30)
    admin.post(f"/agreements/{agreement.pk}/terms/", {"spend_band": "over_3m"})
    assert "Opening spend bandOver 3 million euros" in page_text(
        admin.get(agreement.get_absolute_url())
    )


def test_a_wrong_check_digit_is_refused(world):
    refused = world.api(world.admin).post(
        "/api/v1/customers/", COMPANY | {"vat_number": "IT99999929990"}
    )
    assert list(refused.json()["error"]["fields"]) == ["vat_number"]


def test_the_history_says_who_changed_what(world):
    world.api(world.admin).patch(
        f"/api/v1/customers/{world.customer.pk}/", {"city": "Pisa", "vat_number": ""}
    )
    page = page_text(world.browser(world.staff).get(world.customer.get_absolute_url()))
    assert "City: Roma → Pisa" in page
    assert "Admin · 2 Mar 2026, 09:00 UTC" in page


def test_the_history_words_a_day_as_other_pages_do(world):
    world.provider.charges_interest_from = date(2026, 9, 1)
    world.provider.save_as(world.admin)
    assert "→ 1 Sept 2026" in page_text(
        world.browser(world.admin).get(world.provider.get_absolute_url())
    )


def test_a_menu_asks_for_a_choice_in_words(world):
    page = world.browser(world.admin).get(reverse("customer-add")).text
    assert ">Choose…</option>" in page
    assert "-----" not in page


def test_a_change_of_providers_is_in_a_users_history(world):
    change = {"providers": [world.provider.pk, world.other_provider.pk]}
    world.api(world.admin).patch(f"/api/v1/users/{world.staff.pk}/", change)
    page = page_text(world.browser(world.admin).get(world.staff.get_absolute_url()))
    assert "Providers: Seller → " in page


def test_staff_keep_exchanges_of_their_own_provider_only(world):
    api = world.api(world.staff)
    exchange = {"code": "AO", "name": "Aosta", "latitude": "45.737", "longitude": "7.32"}
    assert api.post("/api/v1/exchanges/", exchange).json()["provider"] == world.provider.pk
    assert api.post("/api/v1/exchanges/", exchange).status_code == 400
    foreign = exchange | {"provider": world.other_provider.pk}
    assert list(api.post("/api/v1/exchanges/", foreign).json()["error"]["fields"]) == ["provider"]


def test_menus_and_new_agreements_keep_to_the_offers_on_sale(world):
    api, url = world.api(world.admin), f"/api/v1/providers/{world.provider.pk}/"
    assert api.patch(url, {"offers": ["mobile"]}, format="json").json()["offers"] == ["mobile"]
    menu = world.browser(world.staff).get("/offers/").text
    # Leased lines stay, since their agreements run on.
    assert [each in menu for each in ("/fleet/", "/exchanges/", "/pops/")] == [True, True, False]
    body = {"provider": world.provider.pk, "customer": world.customer.pk, "offer_key": "fibre"}
    body |= {"reference": "F-1", "starts_on": "2026-03-01"}
    error = api.post("/api/v1/agreements/", body, format="json").json()["error"]
    assert "does not sell this offer" in error["fields"]["offer_key"]
