"""A seller outside Italy, France and Poland, from its details to its invoice."""

import re
from datetime import date
from html import unescape

import pytest
from django.utils.html import strip_tags

from tests.support.importing import imported
from tests.support.sellers import sell_in
from trunkline.accounts.models import Customer, Provider
from trunkline.activity.models import Printout
from trunkline.billing.documents.printouts import printout_of
from trunkline.billing.drafting.master_data import gaps_of
from trunkline.billing.models import TaxRule, Transmission
from trunkline.billing.runs.operations import run_billing
from trunkline.billing.verifying.operations import faults

NO_IBAN = {"iban": "", "bank_account": "12-34-56 00012345"}
GERMAN = {"vat_number": "DE136695976", "iban": "DE89370400440532013000"}


def words(html):
    return re.sub(r"\s+", " ", unescape(strip_tags(html.replace("<", " <"))))


def printed(document):
    return words(printout_of(document).html)


def add(world, kind, **details):
    body = {"name": "New", "street": "1 High St", "city": "Town", "email": "a@new.example"}
    body |= {"code": "NEW"} if kind == "providers" else {}
    return world.api(world.admin).post(f"/api/v1/{kind}/", body | details, format="json")


@pytest.mark.parametrize(
    ("country", "postcode", "typed", "stored", "zone"),
    [
        ("GB", "SW1A 1AA", "GB 980 7806 84", "GB980780684", "Europe/London"),
        ("DE", "01067", "DE 136695976", "DE136695976", "Europe/Berlin"),
        ("CH", "8001", "CHE-107.787.577 MWST", "CHE107787577MWST", "Europe/Zurich"),
        ("JP", "100-0001", "T5835678256246", "T5835678256246", "Asia/Tokyo"),
        ("KW", "", "123456", "123456", "Asia/Kuwait"),
        ("HK", "", "", "", "Asia/Hong_Kong"),
    ],
)
def test_a_provider_is_entered_as_its_country_writes_it(
    world, country, postcode, typed, stored, zone
):
    body = add(world, "providers", country=country, postcode=postcode, vat_number=typed).json()
    assert (body["vat_number"], body["time_zone"]) == (stored, zone)


@pytest.mark.parametrize(
    ("details", "field"),
    [
        ({"country": "GB", "postcode": "12345"}, "postcode"),
        ({"country": "DE", "postcode": ""}, "postcode"),
        ({"country": "DE", "postcode": "01067", "vat_number": "DE136695977"}, "vat_number"),
        ({"country": "JP", "postcode": "1000001", "vat_number": "T5835678256247"}, "vat_number"),
        ({"country": "US", "postcode": "10001"}, "time_zone"),
        ({"country": "KW", "vat_number": "<b>"}, "vat_number"),
    ],
)
def test_a_mistake_names_its_field(world, details, field):
    response = add(world, "providers", **details)
    assert (response.status_code, list(response.json()["error"]["fields"])) == (400, [field])


def test_a_postcode_stored_before_it_was_checked_holds_up_no_other_change(world):
    Customer.objects.update(postcode="I-00100")
    url = f"/api/v1/customers/{world.customer.pk}/"
    assert world.api(world.admin).patch(url, {"city": "Ostia"}, format="json").status_code == 200
    assert world.api(world.admin).patch(url, {"postcode": "1"}, format="json").status_code == 400


def test_customers_abroad_are_imported(world):
    Provider.objects.update(country="US")
    rows = (
        "name,street,zip,city,state,country,tax id,email\n"
        "Acme,1 Main St,2134,Boston,MA,USA,04-2103594,a@acme.example\n"
        "Harbour,2 Quay,,Kowloon,,HK,,a@harbour.example\n"
        "Thames,3 Wharf,E14 5AB,London,,UK,980780684,a@thames.example\n"
    )
    imported(world, "customers", rows)
    added = Customer.objects.filter(name__in=["Acme", "Harbour", "Thames"])
    assert list(added.values_list("country", "postcode", "vat_number")) == [
        ("US", "02134", "042103594"),
        ("HK", "", ""),
        ("GB", "E14 5AB", "GB980780684"),
    ]


def test_a_british_invoice_is_a_plain_pdf_in_pounds_and_english(world, books, monkeypatch):
    seller = {"vat_number": "GB980780684", "city": "London", "postcode": "E14 5AB", **NO_IBAN}
    sell_in(world, monkeypatch, "GB", "GBP", language="fr", **seller)
    world.change_agreement(language="en")
    Customer.objects.update(vat_number="", e_invoice_address="ABCDEF1")
    invoice = books.invoice("100.00")
    text = printed(invoice)
    for expected in ("VAT £20.00", "To pay £120.00", "London E14 5AB", "12-34-56 00012345"):
        assert expected in text
    assert not re.search("€|SEPA|ABCDEF1|bollo|Indemnité|Facture", text)
    assert (printout_of(invoice).xml, Transmission.objects.count()) == ("", 0)


@pytest.mark.parametrize(
    ("country", "currency", "seller", "expected"),
    [
        ("DE", "EUR", GERMAN, ["VAT €190.00", "SEPA"]),
        ("CH", "CHF", {"vat_number": "CHE107787577MWST"}, ["8.1%", "CHE-107.787.577 MWST"]),
        ("JP", "JPY", {"vat_number": "T5835678256246"}, ["Consumption tax JP¥100", "Tax number T"]),
    ],
)
def test_the_rate_and_words_are_the_sellers_countrys(
    world, books, monkeypatch, country, currency, seller, expected
):
    sell_in(world, monkeypatch, country, currency, **seller)
    text = printed(books.invoice("1000"))
    assert [each for each in expected if each not in text] == []
    assert ("SEPA" in text) == (country == "DE")


def test_a_country_without_a_rule_is_not_invoiced_with_anothers(world, books, monkeypatch):
    sell_in(world, monkeypatch, "US", "USD", vat_number="", **NO_IBAN)
    books.charge("100.00")
    run = run_billing(actor=world.staff, provider=world.provider)
    world.work()
    assert "no tax rule for United States" in str(run.set_aside[0].reason)
    TaxRule.objects.create(country="US", valid_from=date(2026, 1, 1), rate=0)
    Customer.objects.update(vat_number="")
    (invoice,) = world.bill("2026-03-03 10:00")
    assert invoice.total == 100
    assert not re.search("VAT|0%", printed(invoice))


def test_euros_to_an_account_outside_sepa_get_no_code(world, books, monkeypatch):
    sell_in(world, monkeypatch, "KW", "EUR", rate=0, iban="KW81CBKU0000000000001234560101")
    assert "SEPA" not in printed(books.invoice("100.00"))


def test_reverse_charge_is_named_with_or_without_wording(world, books, monkeypatch):
    sell_in(world, monkeypatch, "DE", "EUR", **GERMAN)
    world.change_agreement(vat_treatment="reverse_charge")
    assert "Steuerschuldnerschaft" in printed(books.invoice("100.00"))
    TaxRule.objects.update(reverse_charge_wording="")
    invoice = books.invoice("100.00", on="2026-03-03")
    assert (invoice.vat, "Reverse charge" in printed(invoice)) == (0, True)


def test_an_agreement_without_vat(world, books, monkeypatch):
    sell_in(world, monkeypatch, "DE", "EUR", **GERMAN | {"vat_number": ""})
    assert gaps_of(world.agreement) == ["Seller has no VAT number."]
    world.change_agreement(vat_treatment="no_vat")
    TaxRule.objects.filter(country="DE").update(no_vat_wording="Nicht im Inland steuerbar.")
    invoice = books.invoice("100.00")
    assert (invoice.total, "Nicht im Inland" in printed(invoice)) == (100, True)
    world.change_agreement(vat_treatment="standard")
    Provider.objects.update(**GERMAN)
    books.act(world.staff, invoice, "credit-in-full", reason="Wrong")
    assert (invoice.credit_notes.get().total, list(faults())) == (-100, [])


def test_an_e_invoice_cannot_be_without_vat(world):
    world.change_agreement(vat_treatment="no_vat")
    assert "FatturaPA needs VAT or reverse charge" in " ".join(gaps_of(world.agreement))


def test_italian_fields_are_shown_only_to_italian_sellers(world, monkeypatch):
    def shown():
        text = words(world.browser(world.admin).get(world.agreement.get_absolute_url()).text)
        return [each for each in ("CIG", "Split payment", "No VAT") if each in text]

    assert shown() == ["CIG", "Split payment"]
    sell_in(world, monkeypatch, "DE", "EUR", **GERMAN)
    assert shown() == ["No VAT"]


def test_documents_follow_the_agreements_language_and_issued_ones_stay(world, books):
    italian = books.invoice("100.00")
    world.change_agreement(language="pl")
    world.service()
    languages = Printout.objects.order_by("filename").values_list("html", flat=True)
    assert [re.search('lang="(..)"', html)[1] for html in languages] == ["pl", "pl", "it"]
    assert "Fattura" in printed(italian)


def test_a_document_that_is_printed_late_has_the_language_of_its_issue(world, books, monkeypatch):
    monkeypatch.setattr("trunkline.billing.documents.issuing.publish", lambda event: None)
    world.change_agreement(language="fr")
    invoice = books.invoice("100.00")
    world.change_agreement(language="pl")
    assert not Printout.objects.exists()
    assert "Facture" in printed(world.settled(invoice))
