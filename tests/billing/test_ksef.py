import html
import re
from base64 import urlsafe_b64decode
from datetime import timedelta
from urllib.parse import unquote

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.asymmetric.utils import encode_dss_signature
from django.db import connection

from tests.support.einvoices import texts_in
from tests.support.ksef import TOKEN, StandInKsef, digest, key_files
from tests.support.reading import page_text, pdf_text
from trunkline.activity.jobs import run_job
from trunkline.activity.models import Attachment, Job, Mail
from trunkline.activity.printouts import pdf_of
from trunkline.billing.documents.printouts import printout_of
from trunkline.billing.ksef import gateway
from trunkline.billing.models import Document, KsefConnection, Transmission
from trunkline.billing.runs.operations import run_billing
from trunkline.core import clock

pytestmark = pytest.mark.both_databases
SEND = "/sessions/online/{referenceNumber}/invoices"


class Killed(BaseException):
    pass


@pytest.fixture
def ksef(world, books, settings):
    books.move_to("PL")
    stand_in = StandInKsef()
    settings.SEND_E_INVOICES = True
    settings.KSEF_ADDRESSES = {
        name: (stand_in.address, pages) for name, (_api, pages) in settings.KSEF_ADDRESSES.items()
    }
    yield stand_in
    stand_in.stop()
    assert stand_in.breaches == []


def connect(world, path="", **changes):
    body = {
        "environment": "production",
        "token": TOKEN,
        "sends_from": "2026-03-01",
        "is_on": True,
    } | changes
    return world.api(world.admin).post(
        f"/api/v1/providers/{world.provider.pk}/ksef/{path}", body, format="multipart"
    )


def work(world, minutes=30):
    """As the workers would, with the clock moving on to each job's time."""
    until, sending = (
        clock.now() + timedelta(minutes=minutes),
        Job.objects.filter(subscriber="billing.send_to_ksef"),
    )
    world.work()
    while job := sending.filter(due_at__lte=until).order_by("due_at").first():
        world.set_clock(
            f"{max(job.due_at, clock.now()).astimezone(world.provider.zone):%Y-%m-%d %H:%M:%S}"
        )
        run_job(job.pk)
        # Only a request without an answer may fail it.
        sending.filter(last_error__startswith="NoAnswer").update(last_error="")
        world.work()


def issue(world, books, count=1):
    for _each in range(count):
        books.charge("100.00")
        run_billing(actor=world.staff, provider=world.provider)
    return list(Document.objects.order_by("pk"))[-count:]


def statuses():
    return set(Transmission.objects.values_list("status", flat=True))


def links_on(printout):
    return [unquote(html.unescape(each)) for each in re.findall(r'qr\.svg\?([^"]+)', printout.html)]


def test_a_months_invoices_and_corrections_get_through_every_fault_exactly_once(
    world, books, ksef, monkeypatch
):
    connect(world)
    invoices = issue(world, books, 12)
    for invoice in invoices[:2]:
        books.act(world.staff, invoice, "credit-in-full", reason="Our mistake")
    monkeypatch.setattr(gateway, "SECONDS_FOR_AN_ANSWER", 1)
    ksef.faults = [
        "answer late",
        "too many",
        "token expired",
        None,
        "request lost",
        "answer lost",
        "session closed",
    ]
    send, at_death = gateway.KsefGateway.send, []

    def send_and_die(self, *args):
        reference = send(self, *args)
        if len(ksef.received) >= 7 and not at_death:
            at_death.append(KsefConnection.objects.get())
            raise Killed
        return reference

    monkeypatch.setattr(gateway.KsefGateway, "send", send_and_die)
    with pytest.raises(Killed):
        work(world)
    at_death[0].save()  # A killed process tidies nothing up.
    work(world, 120)

    numbers = {each.reference: each.transmission.identifier for each in Document.objects.all()}
    assert sorted(ksef.received) == sorted(numbers)
    assert numbers == {reference: each.number for reference, each in ksef.accepted.items()}
    assert (len(numbers), statuses(), ksef.faults) == (14, {"accepted"}, [])
    assert texts_in(ksef.accepted["SEL-CRN-2026-00001"].xml, "NrKSeFFaKorygowanej", "NrKSeFN") == [
        numbers["SEL-INV-2026-00001"]
    ]
    assert Attachment.objects.filter(filename__endswith="-UPO.xml").count() == 14
    assert Mail.objects.filter(printouts__isnull=False).count() == 14
    assert (ksef.count("/auth/ksef-token"), KsefConnection.objects.get().problem) == (1, "")
    assert ksef.count("/auth/token/refresh") >= 1
    assert not Job.objects.filter(subscriber="billing.send_to_ksef").exists()
    assert not list(ksef.sessions.values())[-1].is_open


def test_the_buyer_gets_it_once_with_its_number_and_a_code_of_the_file_that_was_sent(
    world, books, ksef
):
    connect(world)
    (invoice,) = issue(world, books)
    world.work()
    assert not Mail.objects.filter(printouts__isnull=False).exists()
    work(world)
    sent = ksef.accepted[invoice.reference]
    printout = Mail.objects.get(printouts__isnull=False).printouts.get()
    fingerprint = digest(sent.xml.encode()).replace("+", "-").replace("/", "_").rstrip("=")
    assert links_on(printout) == [
        f"https://qr.ksef.mf.gov.pl/invoice/9999999999/02-03-2026/{fingerprint}"
    ]
    assert sent.number in "".join(pdf_text(pdf_of(printout)).split())
    assert (printout.xml, sent.is_offline) == (sent.xml, False)


def test_it_keeps_to_the_limits_of_a_second_and_a_minute(world, books, ksef):
    connect(world)
    issue(world, books, 33)
    work(world)
    assert (len(ksef.accepted), ksef.count(SEND)) == (33, 33)


def test_nothing_is_sent_until_it_is_on_nor_from_before_its_day_nor_by_the_demo(
    world, books, ksef, settings
):
    issue(world, books)
    for changes in ({"is_on": False}, {"sends_from": "2026-03-03"}):
        connect(world, **changes)
        work(world)
    settings.SEND_E_INVOICES = False
    connect(world)
    work(world)
    assert "sends nothing" in connect(world, "try/").text
    assert (ksef.requests, statuses()) == ([], {"waiting"})


def test_secrets_are_stored_encrypted_and_never_shown(world, ksef):
    shown = connect(world).text + connect(world, "try/").text
    shown += world.browser(world.admin).get(f"/billing/ksef/{world.provider.pk}/").text
    with connection.cursor() as cursor:
        cursor.execute("SELECT * FROM billing_ksefconnection")
        stored = str(cursor.fetchall())
    assert [each for each in (TOKEN, *ksef.tokens) if each in shown + stored] == []
    assert len(ksef.sessions) == 1


def test_a_certificate_signs_in(world, books, ksef):
    assert (
        connect(
            world, token="", certificate=key_files(), certificate_password="open sesame"
        ).status_code
        == 200
    )
    issue(world, books)
    work(world)
    assert (statuses(), ksef.count("/auth/xades-signature")) == ({"accepted"}, 1)


@pytest.mark.parametrize(
    ("files", "password", "fault"),
    [
        (key_files, "wrong", "check the password"),
        (lambda: key_files()[:1], "open sesame", "private key"),
        (lambda: [key_files()[0], key_files()[1]], "open sesame", "not the certificate"),
        (lambda: key_files(until=2021), "open sesame", "expired"),
    ],
)
def test_a_useless_certificate_is_refused(world, ksef, files, password, fault):
    assert (
        fault in connect(world, token="", certificate=files(), certificate_password=password).text
    )
    assert not KsefConnection.objects.exists()


def test_a_wrong_token_is_told_to_the_admins_once_and_mending_it_sends_what_waited(
    world, books, ksef
):
    connect(world, token="wrong")
    issue(world, books)
    work(world, 150)
    assert ksef.count("/auth/ksef-token") == 3
    assert len(world.mails("cannot be sent")) == 1
    assert "450" in connect(world, "try/").text
    connect(world)
    work(world)
    assert statuses() == {"accepted"}


def test_after_a_restored_backup_the_duplicate_gives_the_originals_number(world, books, ksef):
    connect(world)
    (invoice,) = issue(world, books)
    work(world)
    Transmission.objects.update(status="waiting", identifier="", session_reference="")
    connect(world)
    work(world)
    assert (len(ksef.received), Transmission.objects.get().identifier) == (
        2,
        ksef.accepted[invoice.reference].number,
    )


def test_another_invoice_of_the_same_number_is_not_taken_for_ours(world, books, ksef):
    connect(world)
    issue(world, books)
    work(world)
    next(iter(ksef.sessions.values())).invoices[0].entry["invoiceHash"] = digest(b"another")
    Transmission.objects.update(status="waiting", identifier="", session_reference="")
    connect(world)
    work(world)
    assert Transmission.objects.get().rejection.startswith("440")


def test_a_rejection_reaches_staff_and_its_correction_stays_here(world, books, ksef):
    connect(world)
    ksef.faults = [550, 450]
    (invoice,) = issue(world, books)
    books.act(world.staff, invoice, "credit-lines", lines=[1], amount="10.00", reason="Agreed")
    work(world)
    assert ksef.received == [invoice.reference] * 2
    assert len(world.mails("450 Błąd")) == 1
    assert "Mend the e-invoice" in page_text(world.browser(world.staff).get("/"))
    books.act(world.staff, invoice, "credit-in-full", reason="Rejected")
    work(world)
    assert (statuses(), len(ksef.received)) == ({"withheld"}, 2)


def test_while_ksef_is_down_an_invoice_can_be_given_out_with_two_codes(world, books, ksef):
    ksef.is_down = True
    connect(world)
    (invoice,) = issue(world, books)
    work(world, 5)
    assert "offline certificate" in books.refusal(world.staff, invoice, "give-out-offline")
    connect(
        world,
        token="",
        offline_certificate=key_files(serial=0x1F20A5D352AE590),
        offline_password="open sesame",
    )
    books.act(world.staff, invoice, "give-out-offline")
    world.work()
    printout = Mail.objects.get(printouts__isnull=False).printouts.get()
    signed, _slash, signature = links_on(printout)[1].removeprefix("https://").rpartition("/")
    assert signed.startswith(
        "qr.ksef.mf.gov.pl/certificate/Nip/9999999999/9999999999/01F20A5D352AE590/"
    )
    raw = urlsafe_b64decode(f"{signature}==")
    certificate = x509.load_pem_x509_certificate(
        KsefConnection.objects.get().secret_offline_certificate.encode()
    )
    halves = int.from_bytes(raw[:32]), int.from_bytes(raw[32:])
    certificate.public_key().verify(
        encode_dss_signature(*halves), signed.encode(), ec.ECDSA(hashes.SHA256())
    )
    assert {"OFFLINE", "CERTYFIKAT"} <= set(pdf_text(pdf_of(printout)).split())

    world.at("2026-03-03 08:00")
    assert len(world.mails("must reach the platform")) == 1
    connect(world, token="", outage="failure", outage_ended_on="2026-03-03")
    assert str(Transmission.objects.get().due_on) == "2026-03-12"
    ksef.is_down = False
    work(world)
    assert ksef.accepted[invoice.reference].is_offline is True


def test_what_a_trial_environment_took_is_sent_again_in_production(world, books, ksef):
    connect(world, environment="test")
    (invoice,) = issue(world, books)
    work(world)
    assert "qr-test" in links_on(printout_of(invoice))[0]
    ksef.accepted.clear()
    assert "this environment" in connect(world, token="").text
    connect(world)
    work(world)
    assert Transmission.objects.get().identifier == ksef.accepted[invoice.reference].number
    assert "stays there" in connect(world, environment="test").text


def test_switching_it_off_releases_the_mail_and_leaves_the_invoice_to_a_batch(world, books, ksef):
    connect(world)
    issue(world, books)
    world.work()
    batches, body = "/api/v1/batches/", {"provider": world.provider.pk}
    assert world.api(world.staff).post(batches, body, format="json").status_code != 201
    connect(world, is_on=False)
    work(world)
    assert Mail.objects.filter(printouts__isnull=False).count() == 1
    assert world.api(world.staff).post(batches, body, format="json").json()["size"] == 1
