import re
from decimal import Decimal

import pytest
from django import forms
from django.test import Client
from django.urls import reverse
from django.utils import translation

from tests.portal.access import access_table
from tests.support.reading import page_text
from trunkline.activity.models import Mail
from trunkline.core import formatting
from trunkline.core.errors import Refusal
from trunkline.core.schemas import Count, Schema


def language_of(response):
    return re.search(r'<html lang="(\w+)"', response.text)[1]


def test_the_browsers_language_is_the_default_and_a_user_can_choose_another(world):
    browser, french = world.browser(world.orderer), {"Accept-Language": "de, fr-CH;q=0.8"}
    assert language_of(browser.get("/", headers=french)) == "fr"
    assert browser.post("/language/", {"language": "pl", "next": "/orders/"}).url == "/orders/"
    assert language_of(world.browser(world.orderer).get("/", headers=french)) == "pl"
    assert browser.post("/language/", {"language": "", "next": "//elsewhere.example"}).url == "/"
    assert language_of(browser.get("/", headers=french)) == "fr"


def test_the_language_can_be_chosen_before_signing_in(world):
    browser = Client()
    browser.post("/language/", {"language": "it"})
    assert language_of(browser.get("/accounts/login/")) == "it"


def test_each_address_gets_mail_in_its_own_language(world):
    world.browser(world.orderer).get("/", headers={"Accept-Language": "it"})
    world.provider.language = "fr"
    world.provider.save()
    order = world.accepted()
    subjects = {address: mail.subject for mail in Mail.objects.all() for address in mail.recipients}
    assert order.reference in subjects[world.orderer.email]
    assert "rdine" in subjects[world.orderer.email]
    assert "ommande" in subjects[world.provider.email]


def test_a_download_is_in_the_users_language(world):
    world.submit()
    response = world.browser(world.viewer).get(
        "/orders/?export=csv", headers={"Accept-Language": "it"}
    )
    assert "Stato" in response.getvalue().decode()


def test_polish_has_three_plural_forms():
    with translation.override("pl"):
        text = "%(count)s document issued.", "%(count)s documents issued."
        assert len({translation.ngettext(*text, count) for count in (1, 2, 5)}) == 3
        assert [formatting.days(count) for count in (1, 2)] == ["1 dzień", "2 dni"]


class Typed(forms.Form):
    amount = forms.DecimalField(required=False)
    day = forms.DateField(required=False)


@pytest.mark.parametrize(
    ("language", "typed", "meant"),
    [
        ("it", "1.257,50", "1257.50"),
        ("it", "1,257", "1.257"),
        ("it", "0.125", "0.125"),
        ("it", "12.5", "12.5"),
        ("it", "1.257.000", "1257000"),
        ("fr", "1\u202f257,50", "1257.50"),
        ("pl", "1 257,5", "1257.5"),
        ("en", "1,257.50", "1257.50"),
        ("en", "1.257", "1.257"),
        ("en", "12,5", "12.5"),
    ],
)
def test_numbers_and_dates_are_typed_in_local_form(language, typed, meant):
    with translation.override(language):
        form = Typed({"amount": typed, "day": "03/04/2026"})
        assert form.is_valid()
    assert (form.cleaned_data["amount"], form.cleaned_data["day"].month) == (Decimal(meant), 4)


@pytest.mark.parametrize(
    ("language", "typed"), [("it", "1.257"), ("en", "1,257"), ("it", "1,2,3"), ("en", "1.2,3")]
)
def test_a_number_that_can_be_read_in_two_ways_is_refused_and_shown_as_typed(language, typed):
    with translation.override(language):
        form = Typed({"amount": typed})
        assert "amount" in form.errors
        assert f'value="{typed}"' in str(form["amount"])


def test_a_stored_number_is_shown_with_the_local_mark():
    with translation.override("it"):
        assert 'value="1,257"' in str(Typed(initial={"amount": Decimal("1.257")})["amount"])


def test_a_rules_refusal_is_translated():
    class Request(Schema):
        count: Count

    with translation.override("fr"), pytest.raises(Refusal, match="10000") as refusal:
        Request.parse({"count": 10_001})
    assert "less than" not in str(refusal.value)


@pytest.mark.parametrize(
    ("language", "home"), [("it", "Fatture"), ("fr", "Factures"), ("pl", "Faktury")]
)
@pytest.mark.slow
@pytest.mark.broad
def test_every_page_opens_in(world, things, language, home):
    browser, headers = world.browser(world.admin), {"Accept-Language": language}
    assert home in page_text(browser.get("/", headers=headers))
    for name, access in access_table(world, things).items():
        if (
            "admin" in access.read
            and not name.startswith(("api:", "tmf:", "account_logout"))
            and "pdf" not in name
        ):
            response = browser.get(reverse(name, args=access.args), headers=headers)
            assert response.status_code < 500 or name == "readyz", name


def test_only_a_bundled_price_lists_name_is_translated(world):
    draft = world.draft_prices()
    page = world.browser(world.admin).get("/price-lists/", headers={"Accept-Language": "it"})
    assert "Offerta pubblicata 2005-01" in page.text
    assert draft.name in page.text


def test_a_lists_buttons_and_numbers_are_in_the_readers_language(world):
    admin, italian = world.browser(world.admin), {"Accept-Language": "it"}
    assert "Importa Aggiungi una centrale" in page_text(
        admin.get(reverse("exchange-list"), headers=italian)
    )
    assert "19,6" in page_text(admin.get(reverse("tax-rule-list"), headers=italian))


def test_a_price_grid_is_shown_and_saved_with_the_local_mark(world):
    draft, admin = world.draft_prices(), world.browser(world.admin)
    url, italian = f"/price-lists/{draft.pk}/tables/activation_analogue/", {"Accept-Language": "it"}
    assert b'value="400,00"' in admin.get(url, headers=italian).content
    admin.post(url, {"analogue.1y": "1.410,50", "initial-analogue.1y": "400.00"}, headers=italian)
    assert b'value="1410,50"' in admin.get(url, headers=italian).content
