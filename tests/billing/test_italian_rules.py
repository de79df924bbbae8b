"""What SdI wants beyond its schema, and what it answers."""

from io import BytesIO
from zipfile import ZipFile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.einvoices import faults_in, texts_in
from tests.support.platforms import change, credit, handed_over, status_of, why_set_aside
from tests.support.reading import page_text
from trunkline.billing.documents.printouts import e_invoice_of
from trunkline.billing.models import Batch, TaxRule, Transmission
from trunkline.billing.transmissions.batches import zip_of
from trunkline.core.errors import WrongState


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
