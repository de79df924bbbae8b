import pytest
from django.db import connection

from tests.support.back_office import BackOffice
from tests.support.world import circuit
from trunkline.accounts.contacts.models import Contact
from trunkline.infrastructure.folding import folded

pytestmark = pytest.mark.both_databases


def suggested(world, user, text):
    return [
        each["name"]
        for each in world.api(user).get("/api/v1/search/suggestions/", {"q": text}).json()
    ]


def found(world, user, text):
    cards = world.api(user).get("/api/v1/search/", {"q": text}).json()
    return [row["reference"] for card in cards for row in card["first"]]


@pytest.fixture
def service(world):
    world.customer.name = "Société Łódź"
    world.customer.save()
    world.orderer.name = "Żaneta Weiß"
    world.orderer.save()
    Contact.objects.create(
        customer=world.customer,
        name="Œdipe",
        email="noc@buyer.example",
        phone="+33 1 23 45 67 89",
        purposes=["legal"],
    )
    ends = [
        {**end, "address": "Via dell’Università 3", "city": "Forlì"} for end in circuit()["ends"]
    ]
    service = world.service(answers=circuit(ends=ends))
    BackOffice(world).correct(
        service, "edit-details", circuit_id="LL/77-A", site_contact="Ugo 333 123 4567"
    )
    return service


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("Łódź", "LODZ"),
        ("Weiß", "WEISS"),
        ("œuf Æ", "OEUF AE"),
        ("E\u0301té", "ETE"),
        ("l’eau", "L'EAU"),
        ("Søren", "SOREN"),
    ],
)
def test_both_databases_fold_alike(db, text, plain):
    with connection.cursor() as cursor:
        cursor.execute("SELECT trunkline_fold(%s)", [text])
        assert (cursor.fetchone()[0], folded(text)) == (plain, plain)


def test_each_kind_is_found_whatever_its_accents_case_and_spacing(world, service):
    (invoice,) = world.bill("2026-05-03 09:00")
    wanted = {
        "societe LODZ": "Société Łódź",
        "c-buyer": "C-Buyer",
        "zaneta weiss": "Żaneta Weiß",
        "oedipe": "Œdipe",
        "01.23.45.67.89": "Œdipe",
        "+39 3331234567": service.reference,
        "dell'universita FORLÍ": service.reference,
        "ll/77": service.reference,
        invoice.reference[-9:]: invoice.reference,
    }
    for text, name in wanted.items():
        assert name in suggested(world, world.admin, text), text
        assert name in found(world, world.admin, text), text
        for outsider in (world.rival, world.other_staff):
            assert suggested(world, outsider, text) == found(world, outsider, text) == [], text


def test_staff_find_a_caller_by_their_company(world, service):
    assert found(world, world.staff, "zaneta") == ["Société Łódź"]


def test_wildcards_are_letters_like_any_other(world, service):
    assert found(world, world.admin, "%") == found(world, world.admin, "f_rli") == []


def test_a_page_is_suggested_to_those_who_may_open_it(world):
    assert suggested(world, world.admin, "tax ru") == ["Tax rules"]
    assert suggested(world, world.viewer, "tax ru") == []
    assert 'href="/tax-rules/"' in world.browser(world.admin).get("/search/?q=TAX+rules").text
