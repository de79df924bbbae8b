"""What the platforms want beyond their schemas."""

from datetime import date
from decimal import Decimal
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from pypdf import PdfReader

from tests.support.einvoices import faults_in, figures_in, paid_status_faults, texts_in
from tests.support.ksef import with_checksum
from tests.support.reading import page_text
from trunkline.activity.printouts import pdf_of
from trunkline.billing.adjustments.operations import add_adjustment
from trunkline.billing.charges.operations import BilledItem, Owed, post_charges
from trunkline.billing.documents.printouts import e_invoice_of, printout_of
from trunkline.billing.models import Batch, Document, Payment, TaxRule, Transmission
from trunkline.billing.runs.previews import preview_billing
from trunkline.billing.transmissions.batches import make_batch, zip_of
from trunkline.core.errors import WrongState
from trunkline.core.figures import Figure
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase

KSEF_NUMBER = "5265877635-20250826-0100001AF629-AF"  # The ministry's own example.


def change(party, **details):
    type(party).objects.filter(pk=party.pk).update(**details)


def handed_over(world):
    with ZipFile(zip_of(make_batch(actor=world.staff, provider=world.provider))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def why_set_aside(world, books):
    books.charge("100.00")
    (problem,) = preview_billing(actor=world.staff, provider=world.provider).set_aside
    return problem.reason


def status_of(document):
    return Transmission.objects.get(document=document).status


def credit(world, books, invoice, action="credit-in-full", **more):
    books.act(world.staff, invoice, action, reason="Our mistake", **more)
    return Document.objects.latest("pk")


# Poland


def test_a_correction_waits_for_its_originals_number(world, books):
    books.move_to("PL")
    invoice = books.invoice("100.00")
    note = credit(world, books, invoice)
    world.work()
    assert (e_invoice_of(note), list(handed_over(world))) == ("", [f"{invoice}.xml"])
    assert "no identifier" in books.refusal(
        world.staff, invoice, "record-answer", identifier=f"{KSEF_NUMBER[:-1]}E"
    )
    books.act(world.staff, invoice, "record-answer", identifier=KSEF_NUMBER)
    xml = handed_over(world)[f"{note}.xml"].decode()
    assert (texts_in(xml, "NrKSeFFaKorygowanej", "NrKSeFN"), faults_in("PL", xml)) == (
        [KSEF_NUMBER],
        [],
    )
    books.act(
        world.staff, invoice, "record-answer", identifier=with_checksum(f"{KSEF_NUMBER[:-4]}0")
    )
    assert e_invoice_of(note) == xml


def test_one_of_an_invoice_outside_ksef_says_so_and_has_the_buyers_former_details(world, books):
    books.move_to("PL")
    invoice = books.invoice("100.00")
    books.act(world.staff, invoice, "keep-outside", reason="Total failure")
    change(world.customer, name="Renamed")
    xml = e_invoice_of(credit(world, books, invoice))
    assert texts_in(
        xml, "NrKSeFN", "Podmiot2/DaneIdentyfikacyjne/Nazwa", "Podmiot2K/DaneIdentyfikacyjne/Nazwa"
    ) == ["1", "Renamed", "Buyer"]
    assert faults_in("PL", xml) == []


@pytest.mark.parametrize(("country", "other"), [("PL", "PL5265877635"), ("IT", "IT00743110157")])
def test_a_credit_goes_to_the_taxpayer_who_was_invoiced(world, books, country, other):
    books.move_to(country)
    invoice = books.invoice("100.00", source="visit")
    change(world.customer, name="Another", vat_number=other, registration_number="")
    books.charge("60.00", source="visit")
    books.charge("500.00")
    note, new = world.bill("2026-03-05 10:00")
    assert (note.net, note.buyer, new.buyer.vat_number) == (-40, invoice.buyer, other)


def test_an_invoice_beyond_ksefs_megabyte_is_summarised(world, books):
    books.move_to("PL")
    nothing = {
        "heading": Phrase.of("ż" * 400),
        "description": Phrase("Line"),
        "figure": Figure(amount=Decimal(2), steps=[]),
    }
    with transaction.atomic():
        item = BilledItem(world.agreement, "X-1", Phrase("Thing"), None)
        post_charges(
            item=item,
            owed=[Owed(str(n), **nothing) for n in range(1100)],
            days=Span.period_of(date(2026, 2, 1)),
        )
    xml = e_invoice_of(books.invoice())
    assert (len(xml.encode()) < 1_000_000, faults_in("PL", xml), figures_in("PL", xml)[1]) == (
        True,
        [],
        2200,
    )


# Italy


def receipt(kind, name, more="", identifier=111):
    return (
        f'<?xml version="1.0" encoding="UTF-8"?><ns:{kind} xmlns:ns="http://www.fatturapa.gov.it/sdi/messaggi/v1.0">'
        f"<IdentificativoSdI>{identifier}</IdentificativoSdI><NomeFile>{name}.p7m</NomeFile>{more}</ns:{kind}>"
    ).encode()


def rejection(name, code="00305"):
    errors = f"<ListaErrori><Errore><Codice>{code}</Codice>"
    errors += "<Descrizione>Non valido</Descrizione></Errore></ListaErrori>"
    return receipt("RicevutaScarto", name, errors)


def answers(world, *files):
    content = BytesIO()
    with ZipFile(content, "w") as archive:
        for number, file in enumerate(files):
            archive.writestr(f"{number}.xml", file)
    file = SimpleUploadedFile("file", content.getvalue() if len(files) > 1 else files[0])
    body = {"provider": world.provider.pk, "file": file}
    response = world.api(world.staff).post("/api/v1/e-invoices/import/", body, format="multipart")
    return response.json().get("new", response.text)


def test_sdis_files_are_read_singly_or_zipped_and_twice_changes_nothing(world, books):
    invoices = [books.invoice("100.00", on=f"2026-03-0{day}") for day in (2, 3, 4)]
    (first, xml), (second, _), (third, _) = handed_over(world).items()
    files = (
        receipt("RicevutaConsegna", first),
        xml,
        rejection(second),
        receipt("RicevutaImpossibilitaRecapito", third, identifier=113),
    )
    assert "IT1_X.xml" in answers(
        world, *files, receipt("RicevutaConsegna", "IT1_X.xml", identifier=9)
    )
    assert set(map(status_of, invoices)) == {"handed_over"}
    assert [
        answers(world, *files),
        answers(world, *files),
        answers(world, rejection(first, "00404")),
    ] == [3, 0, 0]
    assert list(map(status_of, invoices)) == ["accepted", "rejected", "accepted"]
    assert Transmission.objects.get(status="rejected").rejection == "00305 Non valido"
    assert len(world.mails("could not deliver")) == 1
    assert "no receipt" in answers(world, xml)
    assert "line 1" in answers(world, files[0][:-3])


def test_an_invoice_that_a_public_body_refuses_exists_and_its_credit_note_goes_out(world, books):
    invoice = books.invoice("100.00")
    (name,) = handed_over(world)
    refusal = receipt(
        "NotificaEsito",
        name,
        "<EsitoCommittente><Esito>EC02</Esito>"
        "<Descrizione>CIG errato</Descrizione></EsitoCommittente>",
    )
    answers(world, refusal, receipt("RicevutaConsegna", name))
    assert (status_of(invoice), Transmission.objects.get().identifier) == ("refused", "111")
    assert "Mend the e-invoice" in page_text(world.browser(world.staff).get("/"))
    credit(world, books, invoice)
    assert len(handed_over(world)) == 1
    assert "Mend the e-invoice" not in page_text(world.browser(world.staff).get("/"))


@pytest.mark.parametrize(("amount", "status"), [("10.00", "waiting"), ("100.00", "withheld")])
def test_no_credit_of_a_rejected_invoice_goes_out_even_if_it_came_first(
    world, books, amount, status
):
    invoice = books.invoice("100.00")
    (name,) = handed_over(world)
    note = credit(world, books, invoice, "credit-lines", lines=[1], amount=amount)
    answers(world, rejection(name))
    with pytest.raises(WrongState):
        handed_over(world)
    assert status_of(note) == status


def test_a_file_that_is_handed_over_again_has_a_new_name_from_the_providers_serial(world, books):
    invoice = books.invoice("100.00")
    (first,) = handed_over(world)
    answers(world, rejection(first, "00002"))
    change(world.provider, first_sdi_serial="T0000")
    books.act(world.staff, invoice, "hand-over-again")
    assert [first, *handed_over(world)] == ["IT99999919998_00001.xml", "IT99999919998_T0000.xml"]
    assert ZipFile(zip_of(Batch.objects.earliest("pk"))).namelist() == [first]
    assert (answers(world, rejection(first, "00002")), status_of(invoice)) == (0, "handed_over")


@pytest.mark.parametrize(
    ("country", "number", "expected", "law"),
    [
        (
            "GR",
            "EL094259216",
            ["XXXXXXX", "GR", "094259216", "N2.1", "INVCONT"],
            "Inversione contabile: op",
        ),
        ("US", "12-3456789", ["XXXXXXX", "US", "12-3456789", "N2.1"], "Operazione non soggetta"),
        ("SM", "SM24165", ["2R4GTO8", "SM", "24165", "N2.1"], "Operazione non soggetta"),
        (
            "IT",
            "IT00743110157",
            ["ABCDEF1", "IT", "00743110157", "N6.9"],
            "Inversione contabile ai sensi",
        ),
        (
            "DE",
            "IT00743110157",
            ["ABCDEF1", "IT", "00743110157", "N2.1", "INVCONT"],
            "Inversione contabile: op",
        ),
    ],
)
def test_reverse_charge_fits_where_the_buyer_is(world, books, country, number, expected, law):
    change(world.customer, country=country, vat_number=number)
    world.change_agreement(vat_treatment="reverse_charge")
    xml, buyer = (
        e_invoice_of(books.invoice("100.00")),
        "CessionarioCommittente/DatiAnagrafici/IdFiscaleIVA",
    )
    assert (
        texts_in(
            xml,
            "CodiceDestinatario",
            f"{buyer}/IdPaese",
            f"{buyer}/IdCodice",
            "DettaglioLinee/Natura",
            "TipoDato",
        )
        == expected
    )
    assert texts_in(xml, "RiferimentoNormativo")[0].startswith(law)
    assert faults_in("IT", xml) == []


@pytest.mark.parametrize(
    ("day", "law"),
    [("2026-12-31", "17-ter del DPR 633/1972"), ("2027-01-01", "65 del D.Lgs. 10/2026")],
)
def test_split_payment_cites_the_law_of_its_day_in_full(world, books, day, law):
    world.change_agreement(vat_treatment="split_payment")
    (text,) = texts_in(e_invoice_of(books.invoice("100.00", on=day)), "RiferimentoNormativo")
    assert text.endswith(f"{law}: IVA versata dal committente.")


def test_a_wording_that_is_too_long_for_its_field_stands_whole_in_the_remarks(world, books):
    TaxRule.objects.update(
        split_payment_wording=(wording := "Scissione dei pagamenti " * 10 + "fine")
    )
    world.change_agreement(vat_treatment="split_payment")
    xml = e_invoice_of(books.invoice("100.00"))
    assert (" ".join(texts_in(xml, "Causale")), faults_in("IT", xml)) == (wording, [])


@pytest.mark.parametrize(
    ("country", "details", "gap"),
    [
        ("IT", {"registration_number": "RSSMRA80A01H501X"}, "codice fiscale"),
        ("IT", {"e_invoice_address": "XXXXXXX"}, "buyers abroad"),
        ("PL", {"vat_number": "PL5265877636"}, "NIP"),
        ("FR", {"kind": "public_body"}, "SIRET"),
        ("FR", {"kind": "public_body", "registration_number": "73282932000074"}, "service code"),
    ],
)
def test_what_the_platform_would_reject_gets_no_number(world, books, country, details, gap):
    books.move_to(country)
    change(world.customer, **details)
    assert gap in why_set_aside(world, books)


# France, and elsewhere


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


# All of them


@pytest.mark.parametrize(
    ("country", "fields"),
    [
        (
            "IT",
            [
                "DatiOrdineAcquisto/IdDocumento",
                "RiferimentoAmministrazione",
                "DataInizioPeriodo",
                "DataFinePeriodo",
            ],
        ),
        (
            "FR",
            [
                "BuyerOrderReferencedDocument/IssuerAssignedID",
                "ReceivableSpecifiedTradeAccountingAccount/ID",
                "SpecifiedLineTradeSettlement/BillingSpecifiedPeriod/StartDateTime/DateTimeString",
                "SpecifiedLineTradeSettlement/BillingSpecifiedPeriod/EndDateTime/DateTimeString",
            ],
        ),
        ("PL", ["NrZamowienia", "DodatkowyOpis/Wartosc", "P_6_Od", "P_6_Do"]),
    ],
)
def test_order_number_cost_centre_and_a_years_true_period_reach_their_fields(
    world, books, country, fields, monkeypatch
):
    def describe(document, lines):
        lines[0].order_number, lines[0].cost_centre = "PO7", "CC9"

    monkeypatch.setattr("trunkline.billing.documents.issuing.LINE_DESCRIBERS", [describe])
    books.move_to(country)
    terms = {"kind": "yearly", "amount": Decimal(365), "description": "Rent", "reason": "Agreed"}
    charge = add_adjustment(
        actor=world.staff, agreement=world.agreement, first_day=date(2026, 2, 10), **terms
    )
    xml = e_invoice_of(books.invoice())
    assert [each.replace("-", "") for each in texts_in(xml, *fields)] == [
        "PO7",
        "CC9",
        "20260210",
        "20270209",
    ]
    assert faults_in(country, xml) == []
    books.act(world.staff, charge, "end", last_day="2026-12-31", reason="Left")
    (line,) = books.invoice(on="2026-04-02").lines.all()
    assert (line.amount, str(line.first_day), str(line.last_day)) == (
        -40,
        "2027-01-01",
        "2027-02-09",
    )


def test_a_services_lines_carry_the_customers_order_number(world):
    world.service(customer_reference="PO-7")
    (invoice,) = world.bill("2026-05-02 10:00")
    assert texts_in(e_invoice_of(invoice), "DatiOrdineAcquisto/IdDocumento") == ["PO-7"]


@pytest.mark.parametrize(
    ("country", "due", "silent"),
    [("IT", "2026-03-18", "2026-03-24"), ("PL", "2026-03-09", "2026-03-11")],
)
def test_the_deadline_and_then_a_silence_reach_the_inbox(world, books, country, due, silent):
    def home():
        return page_text(world.browser(world.staff).get("/"))

    books.move_to(country)
    books.invoice("100.00", on="2026-03-06")
    world.work()
    assert (str(Transmission.objects.get().due_on), "Send the e-invoice" in home()) == (due, True)
    world.at(f"{due} 08:00")
    assert len(world.mails("must reach the platform")) == 1
    handed_over(world)
    assert "the e-invoice" not in home()
    world.at(f"{silent} 10:00")
    assert "Ask what became of the e-invoice" in home()
