from decimal import Decimal
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from pypdf import PdfReader

from tests.support.einvoices import faults_in, figures_in, texts_in
from tests.support.ksef import with_checksum
from tests.support.reading import pdf_text
from trunkline.activity.printouts import pdf_of
from trunkline.billing.documents.printouts import printout_of
from trunkline.billing.models import Document, Transmission
from trunkline.billing.runs.previews import preview_billing

NAME = "Società Żółć & Fils <L’Été> “Œuvre” €"
KSEF_NUMBER = with_checksum("9999999999-20260302-0100A0B0C0D0")


def xml_of(document):
    return printout_of(document).xml


def rename(world, name):
    world.customer.name = name
    world.customer.save()


@pytest.mark.parametrize(
    ("country", "vat", "total", "printed"),
    [
        ("IT", "271.71", "1506.77", "1.506,77"),
        ("FR", "247.01", "1482.07", "1 482,07"),
        ("PL", "284.06", "1519.12", "1 519,12"),
    ],
)
def test_xml_pdf_and_ledger_agree_to_the_cent(world, books, country, vat, total, printed):
    books.move_to(country)
    rename(world, NAME)
    invoice = books.invoice("1234.56", "10.50", "-10.00")
    xml, net = xml_of(invoice), Decimal("1235.06")
    assert faults_in(country, xml) == []
    assert figures_in(country, xml) == (net, net, Decimal(vat), Decimal(total))
    assert invoice.item.balance == Decimal(total)
    text = pdf_text(pdf_of(printout_of(invoice)))
    assert printed in text
    assert NAME in text
    in_xml = 'Società Zólc & Fils <L\'Été> "Oeuvre" EUR' if country == "IT" else NAME
    assert in_xml in texts_in(xml, "Denominazione", "BuyerTradeParty/Name", "Nazwa")


@pytest.mark.parametrize(
    ("country", "total"), [("IT", "122.00"), ("FR", "120.00"), ("PL", "123.00")]
)
def test_the_validator_rejects_a_wrong_total_and_a_wrong_structure(books, country, total):
    books.move_to(country)
    xml = xml_of(books.invoice("100.00"))
    assert faults_in(country, xml.replace(f">{total}<", ">125.00<"))
    assert faults_in(country, xml.replace(f">{country}<", ">Nowhere<"))


@pytest.mark.parametrize("country", ["IT", "FR", "PL"])
@pytest.mark.parametrize("treatment", ["standard", "reverse_charge"])
def test_a_credit_note_cites_its_invoice(world, books, country, treatment):
    books.move_to(country)
    world.change_agreement(vat_treatment=treatment)
    invoice = books.invoice("100.00", "50.00")
    identifier = KSEF_NUMBER if country == "PL" else "111"
    books.act(world.staff, invoice, "record-answer", identifier=identifier)
    books.act(world.staff, invoice, "credit-lines", lines=[1], reason="Our mistake")
    note = invoice.credit_notes.get()
    assert faults_in(country, xml_of(invoice)) == faults_in(country, xml_of(note)) == []
    assert figures_in(country, xml_of(note)) == (-100, -100, note.vat, note.total)
    assert (note.vat == 0) == (treatment == "reverse_charge")
    cited = ("DatiFattureCollegate/IdDocumento", "IssuerAssignedID", "NrFaKorygowanej")
    assert invoice.reference in texts_in(xml_of(note), *cited)


@pytest.mark.parametrize("country", ["IT", "FR", "PL"])
def test_a_buyer_in_another_state_is_reverse_charged(world, books, country):
    books.move_to(country)
    vars(world.customer).update(country="DE", vat_number="DE999999995", registration_number="")
    world.customer.save()
    world.change_agreement(vat_treatment="reverse_charge")
    xml = xml_of(books.invoice("100.00"))
    assert faults_in(country, xml) == []
    assert figures_in(country, xml) == (100, 100, 0, 100)


def test_a_public_body_gets_fpa12_with_split_payment_cig_and_cup(world, books):
    vars(world.customer).update(kind="public_body", e_invoice_address="UF0X0X")
    world.customer.save()
    world.change_agreement(vat_treatment="split_payment", cig="Z000000001", cup="X00X00000000001")
    xml = xml_of(books.invoice("100.00"))
    assert faults_in("IT", xml) == []
    names = ("FormatoTrasmissione", "EsigibilitaIVA", "CodiceCIG", "CodiceCUP", "ImportoPagamento")
    assert texts_in(xml, *names) == ["FPA12", "S", "Z000000001", "X00X00000000001", "100.00"]


def test_the_preview_names_all_that_is_missing(world, books):
    vars(world.customer).update(kind="public_body", postcode="100")
    world.customer.save()
    books.charge("10.00")
    ((_account, reason),) = preview_billing(actor=world.staff, provider=world.provider).set_aside
    assert all(words in reason for words in ("five digits", "6-character", "CIG"))


def test_the_french_pdf_is_a_pdf_a_3_that_holds_its_xml(books):
    books.move_to("FR")
    printout = printout_of(books.invoice("100.00"))
    pdf = PdfReader(BytesIO(pdf_of(printout)))
    assert pdf.attachments["factur-x.xml"] == [printout.xml.encode()]
    catalogue = pdf.trailer["/Root"]
    assert catalogue["/AF"][0].get_object()["/AFRelationship"] in ("/Data", "/Alternative")
    metadata = catalogue["/Metadata"].get_data().decode()
    assert "EN 16931" in metadata
    assert 'part="3"' in metadata or ":part>3<" in metadata


def test_a_french_pdf_holds_no_character_that_its_fonts_lack(world, books):
    name = "Étoile \U0010fffd Réseaux"
    books.move_to("FR")
    rename(world, name)
    printout = printout_of(books.invoice("100.00"))
    pdf = pdf_of(printout)
    assert "Étoile ? Réseaux" in pdf_text(pdf)
    (embedded,) = PdfReader(BytesIO(pdf)).attachments["factur-x.xml"]
    assert name in texts_in(embedded.decode(), "BuyerTradeParty/Name")


def test_the_export_writes_a_pdf_of_each_document_and_an_xml_of_those_that_have_one(
    world, tmp_path
):
    world.change_agreement(credits_without_claim=True)
    world.service("2026-04-30")
    world.bill("2026-05-04 09:00")
    call_command("export_invoices", tmp_path / "out")
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        "SEL-INV-2026-00001.pdf",
        "SEL-INV-2026-00001.xml",
        "SEL-PST-2026-00001.pdf",
    ]


class TestHandingOver:
    def batch(self, world):
        api = world.api(world.staff)
        made = api.post("/api/v1/batches/", {}, format="json")
        return (
            ZipFile(BytesIO(api.get(made.json()["zip"]).getvalue()))
            if made.status_code == 201
            else None
        )

    def test_a_batch_takes_each_e_invoice_once(self, world, books):
        invoice = books.invoice("10.00")
        archive = self.batch(world)
        (name,) = archive.namelist()
        assert name.startswith("IT99999919998_")
        assert archive.read(name).decode() == xml_of(invoice)
        assert self.batch(world) is None
        books.act(world.staff, invoice, "hand-over-again")
        assert self.batch(world).namelist() == [name.replace("00001", "00002")]

    def test_a_polish_correction_cites_the_ksef_number_that_came_back(self, world, books):
        books.move_to("PL")
        invoice = books.invoice("10.00")
        assert "KSeF" in books.refusal(world.staff, invoice, "record-answer", identifier="123")
        books.act(world.staff, invoice, "record-answer", identifier=KSEF_NUMBER)
        books.act(world.staff, invoice, "credit-in-full", reason="Void")
        xml = xml_of(invoice.credit_notes.get())
        assert faults_in("PL", xml) == []
        assert texts_in(xml, "NrKSeFFaKorygowanej") == [KSEF_NUMBER]

    def test_a_rejected_invoice_is_replaced_and_only_the_new_one_is_sent(self, world, books):
        invoice = books.invoice("10.00")
        self.batch(world)
        books.act(world.staff, invoice, "record-answer", rejection="00305 Partita IVA non valida")
        assert "00305" not in world.browser(world.viewer).get(invoice.get_absolute_url()).text
        rename(world, "Mended")
        books.act(world.staff, invoice, "credit-in-full", reason="Rejected", invoice_again=True)
        (again,) = world.bill("2026-03-03 10:00")
        assert (again.net, again.buyer.name) == (10, "Mended")
        archive = self.batch(world)
        assert [archive.read(name).decode() for name in archive.namelist()] == [xml_of(again)]

    def test_a_file_of_answers_is_taken_whole_or_not_at_all(self, world, books):
        books.charge("1.00", agreement=world.rival_agreement)
        books.charge("2.00")
        world.bill("2026-03-02 10:00")

        def upload(second):
            rows = f"Numero;Identificativo SdI;Scarto\nsel-inv-2026-00001;123;\n{second};;Errore\n"
            body = {"file": SimpleUploadedFile("esiti.csv", rows.encode())}
            return world.api(world.staff).post(
                "/api/v1/e-invoices/import/", body, format="multipart"
            )

        assert "Line 3, Numero" in upload("SEL-INV-2026-00009").text
        assert not Transmission.objects.exclude(status="waiting").exists()
        assert [upload("SEL-INV-2026-00002").json()["new"] for _ in range(2)] == [2, 0]
        assert [each.transmission.status for each in Document.objects.order_by("pk")] == [
            "accepted",
            "rejected",
        ]
