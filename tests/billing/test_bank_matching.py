"""Whose money a transfer is. Buyer owes 1,220.00 on invoice 1, and Rival 244.00 on 2."""

import pytest

from tests.billing.test_bank import CAMT, unpaid
from tests.billing.test_bank_files import SAMPLES
from trunkline.billing.bank.senders import CustomerNames
from trunkline.billing.models import BankEntry, Document, Payment, Transmission

KSEF = "5265877635-20260302-0100001AF629-AF"
IBAN = "DE89370400440532013000"


def paid():
    return [(each.customer.name, str(each.amount)) for each in Payment.objects.order_by("pk")]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("ALFA RETI SPA", {2}),
        ("bonifico da alfa reti s. p. a., grazie", {2}),
        ("Alfa e Alfa Reti S.p.A.", {1, 2}),
        ("Alfabeto", set()),
        ("Via Tim", set()),
    ],
)
def test_a_name_matches_as_whole_words_and_the_longest_wins(text, named):
    assert CustomerNames([(1, "Alfa"), (2, "Alfa Reti S.p.A."), (3, "TIM")]).named_in(text) == named


def test_a_short_number_borrows_no_digit(world, books, upload):
    for day in range(21, 31):
        books.charge("1000.00", agreement=world.rival_agreement)
        world.bill(f"2026-03-{day} 10:00")
    assert Document.objects.get(reference="SEL-INV-2026-00012").customer.name == "Rival"
    assert upload("2026-03-30,1220.00,Stranger,SEL-INV-2026-0001 2 marzo") == (0, 1, 0, 0)
    assert upload(content=(SAMPLES / "bank-short-number.csv").read_bytes()) == (1, 0, 0, 0)
    assert paid() == [("Buyer", "1220.00")]


def test_a_customer_who_quotes_anothers_invoice_is_left_to_staff(world, upload):
    assert upload("2026-03-16,1220.00,Buyer,SEL-INV-2026-00002") == (0, 1, 0, 0)
    page = world.browser(world.staff).get(BankEntry.objects.get().get_absolute_url())
    assert [
        (item.reference, [str(each) for each in reasons], str(share))
        for item, reasons, share in page.context["suggestions"]
    ] == [
        ("SEL-INV-2026-00002", ["Its number"], "244.00"),
        ("SEL-INV-2026-00001", ["The payer", "The amount"], "1220.00"),
    ]


def test_the_payers_own_reference_is_read(upload):
    reference = b"<Refs><EndToEndId>SEL-INV-2026-00002</EndToEndId></Refs><RmtInf><Ustrd>Acconto"
    upload(content=CAMT.replace(b"<RmtInf><Ustrd>Acconto SEL-INV-2026-00002", reference))
    assert unpaid() == ["144.00"]


def test_an_iban_is_learnt_from_staff_and_forgotten_with_a_reversal(world, books, upload):
    def transfer(day, amount):
        return upload(content=f"date,amount,payer iban\n2026-03-{day},{amount},{IBAN}".encode())

    assert transfer(16, "44.00") == (0, 1, 0, 0)
    url = f"/api/v1/bank-entries/{BankEntry.objects.get().pk}/assign/"
    world.api(world.staff).post(url, {"reference": "SEL-INV-2026-00002"})
    assert transfer(17, "200.00") == (1, 0, 0, 0)
    for payment in list(Payment.objects.all()):
        books.act(world.staff, payment, "reverse", reason="Not theirs")
    assert transfer(18, "244.00") == (0, 1, 0, 0)


def test_a_ksef_number_pays_its_own_invoice_and_an_unknown_one_none(world, books, upload):
    books.charge("1000.00")
    world.bill("2026-03-20 11:00")
    later = Document.objects.get(reference="SEL-INV-2026-00003")
    known = {"provider": world.provider, "identifier": KSEF}
    Transmission.objects.update_or_create(document=later, defaults=known)
    assert upload(f"2026-03-19,1220.00,Buyer,{KSEF.replace('AF6', 'B06')}") == (0, 1, 0, 0)
    assert upload(f"2026-03-20,1220.00,Buyer,/INV/{KSEF[:25]} {KSEF[25:].lower()}")[0] == 1
    assert Payment.objects.get().meant_for == later


def test_an_invoice_from_before_a_change_of_prefix_still_matches(world, upload):
    type(world.provider).objects.filter(pk=world.provider.pk).update(code="NEW")
    assert upload("2026-03-16,100.00,Stranger,SEL-INV-2026-00002") == (1, 0, 0, 0)
    assert paid() == [("Rival", "100.00")]
