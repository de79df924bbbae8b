from datetime import date

from tests.support.importing import Sent, imported, work_on_imports
from tests.support.reading import page_text
from tests.support.workbooks import xlsx
from trunkline.accounts.models import Agreement, Customer

HEADER = "name;street;postcode;city;email;vat_number;contract;offer;starts_on"
# 00743110157 has the right check digit.
ALFA = "Alfa;Via A 1;00100;Roma;a@alfa.example;IT00743110157"


def rows(*lines):
    return "\n".join([HEADER, *lines])


def test_an_italian_workbook_gets_back_the_zeros_that_it_dropped(world):
    header = "RAGIONE SOCIALE;Indirizzo;CAP;Comune;E-mail;P.IVA;Codice SDI;Tipo;"
    header += "Contratto;Offerta;Decorrenza;CIG;Regime IVA"
    alfa = ["Alfa", "Via A 1", 100, "Roma", "a@alfa.example", 743110157, 0, None]
    town = ["Comune di Prova", "Piazza 1", 47121, "Forlì", "c@prova.example", None, "uf1234", "PA"]
    content = xlsx(
        {
            "Clienti": [
                header.split(";"),
                [*alfa, "A-1", "Circuiti diretti", date(2019, 3, 1)],
                [*alfa, "A-2", "fibre", "13/01/2020"],
                [*town, "M-9", "Telefonia mobile", "01/02/2021", "z1234567ab", "Split payment"],
            ]
        }
    )
    sent = imported(world, "customers", content)
    assert (sent.counts, sent.report["warnings"]) == ((3, 0, 0), [])
    alfa = Customer.objects.get(name="Alfa")
    codes = alfa.postcode, alfa.vat_number, alfa.e_invoice_address, alfa.country
    assert codes == ("00100", "IT00743110157", "0000000", "IT")
    assert list(alfa.agreements.values_list("offer_key", "fee_timing")) == [
        ("leased_lines", "arrears"),
        ("fibre", "advance"),
    ]
    mobile = Agreement.objects.get(reference="M-9")
    assert (mobile.starts_on, mobile.billing_months) == (date(2021, 2, 1), 2)
    assert (mobile.cig, mobile.vat_treatment) == ("Z1234567AB", "split_payment")
    assert (mobile.customer.kind, mobile.customer.e_invoice_address) == ("public_body", "UF1234")
    assert mobile.history.get().history_user == world.admin
    assert Sent(world, "customers", content).counts == (0, 0, 3)


def test_a_polish_list_in_its_code_page(world):
    world.provider.country = "PL"
    world.provider.save()
    content = (
        "Nazwa;Ulica;Kod pocztowy;Miejscowość;E-mail;NIP\r\n"
        "Żółć Sp. z o.o.;ul. Łąkowa 1;09411;Płock;b@zolc.example;856-734-62-15\r\n"
    )
    imported(world, "customers", content.encode("cp1250"))
    customer = Customer.objects.get(vat_number="PL8567346215")
    assert (customer.name, customer.postcode) == ("Żółć Sp. z o.o.", "09-411")


def test_a_date_that_cannot_be_decided_is_asked_about(world):
    sent = Sent(world, "customers", rows(f"{ALFA};A-1;fibre;03/04/2025"))
    assert (sent.status, sent.shown["question"]) == ("unclear", "date_order")
    browser, url = world.browser(world.admin), f"/imports/{sent.id}/"
    assert "Line 2, starts_on “03/04/2025”: This can be read in two ways" in page_text(
        browser.get(url)
    )
    browser.post(f"{url}answer/", {"answer": "month-first"})
    work_on_imports()
    assert "e-invoice address" in sent.step("confirm").report["warnings"][0]
    assert Agreement.objects.get(reference="A-1").starts_on == date(2025, 3, 4)


def test_a_customer_is_known_by_their_number_and_an_empty_cell_changes_nothing(world):
    imported(world, "customers", rows(f"{ALFA};A-1;fibre;2025-04-03"))
    renamed = ALFA.replace("Alfa", "Alfa Nuova").replace("IT007", "007")
    assert imported(world, "customers", rows(f"{renamed};a-1;;")).counts == (0, 1, 0)
    agreement = Agreement.objects.get(reference="A-1")
    assert (agreement.customer.name, agreement.starts_on) == ("Alfa Nuova", date(2025, 4, 3))


def test_rows_that_contradict_each_other_or_the_books_are_refused(world):
    beta = "Beta;Via B 1;00100;Roma;b@beta.example;"
    sent = Sent(
        world,
        "customers",
        rows(
            f"{ALFA};A-1;fibre;2025-04-03",
            f"{ALFA.replace('Roma', 'Bari')};A-2;fibre;2025-04-03",
            f"{beta};a-1;fibre;2025-04-03",
            f"{beta};C-Rival;;",
            f"{beta};B-1;;",
            "Gamma;Via C 1;00100;Roma;no mail;IT123;;;",
            "Delta;Via D 1;00100;Roma;d@delta.example;IT99999919998;;;",
        ),
    )
    assert {place: text[:22] for place, text in sent.problems.items()} == {
        (3, "city"): "Line 2 has another for",
        (4, "contract"): "Line 2 has it too.",
        (5, "contract"): "This is a contract of ",
        (6, "offer"): "A new agreement needs ",
        (6, "starts_on"): "A new agreement needs ",
        (7, "email"): "Enter a valid email ad",
        (7, "vat_number"): "This is not a valid VA",
        (8, "vat_number"): "Several customers have",
    }
    assert Customer.objects.count() == 2
