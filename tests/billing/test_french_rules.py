"""What France wants of Factur-X, and EN 16931 elsewhere."""

from io import BytesIO

import pytest
from pypdf import PdfReader

from tests.support.einvoices import faults_in, paid_status_faults, texts_in
from tests.support.platforms import change, credit, handed_over
from trunkline.activity.printouts import pdf_of
from trunkline.billing.documents.printouts import e_invoice_of, printout_of
from trunkline.billing.models import Payment, Transmission
from trunkline.core.errors import WrongState


@pytest.mark.parametrize("address", ["ACHATS", "732829320_73282932000074_ACHATS"])
def test_a_french_public_buyer_has_its_siret_and_service_code(world, books, address):
    books.move_to("FR")
    change(
        world.customer,
        kind="public_body",
        registration_number="732 829 320 00074",
        e_invoice_address=address,
    )
    xml = e_invoice_of(books.invoice("100.00"))
    assert texts_in(
        xml,
        "BuyerReference",
        "BuyerTradeParty/GlobalID",
        "BuyerTradeParty/URIUniversalCommunication/URIID",
    ) == [
        "ACHATS",
        "73282932000074",
        "732829320_73282932000074_ACHATS",
    ]
    assert faults_in("FR", xml) == []


@pytest.mark.parametrize(
    ("on_debits", "code", "reports"), [(False, "72", ["70.00", "-70.00"]), (True, "5", [])]
)
def test_the_platform_is_told_when_vat_falls_due_and_of_each_payment_once(
    world, books, on_debits, code, reports
):
    books.move_to("FR")
    change(world.provider, vat_on_debits=on_debits)
    invoice = books.invoice("100.00")
    assert (texts_in(xml := e_invoice_of(invoice), "DueDateTypeCode"), faults_in("FR", xml)) == (
        [code],
        [],
    )
    assert ("débits" in printout_of(invoice).html) == on_debits
    books.act(world.staff, invoice, "record-answer", identifier="PA-1")
    books.act(world.staff, invoice, "record-payment", amount="70.00")
    books.act(world.staff, Payment.objects.get(), "reverse", reason="Returned")
    books.act(world.staff, invoice, "write-off", kind="bad_debt", reason="Gone")
    messages = [each.decode() for each in handed_over(world).values()] if reports else []
    assert [
        texts_in(each, "ProcessConditionCode", "ValueAmount", "ValuePercent") for each in messages
    ] == [["212", each, "20.00"] for each in reports]
    assert list(map(paid_status_faults, messages)) == [[] for _each in reports]
    with pytest.raises(WrongState):
        handed_over(world)


@pytest.mark.parametrize(
    ("seller", "treatment"),
    [
        ({"country": "DE", "vat_number": "DE999999995"}, "standard"),
        ({"country": "DE", "vat_number": "DE999999995"}, "reverse_charge"),
        (
            {
                "country": "JP",
                "vat_number": "T7000012050002",
                "iban": "",
                "bank_account": "123-4567",
            },
            "no_vat",
        ),
    ],
)
def test_a_seller_elsewhere_can_choose_en_16931(world, books, seller, treatment):
    change(world.provider, issues_factur_x=True, **seller)
    world.change_agreement(vat_treatment=treatment)
    invoice = books.invoice("100.00")
    for document in (invoice, credit(world, books, invoice)):
        assert faults_in("EN", e_invoice_of(document)) == []
    assert list(PdfReader(BytesIO(pdf_of(printout_of(invoice)))).attachments) == ["factur-x.xml"]
    assert world.browser(world.staff).get(invoice.get_absolute_url()).status_code == 200
    assert not Transmission.objects.exists()
