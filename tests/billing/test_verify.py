from io import StringIO

import pytest
from django.core import mail
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import connection, transaction
from django.db.models import F

from trunkline.activity.printouts import pdf_of
from trunkline.billing.documents.printouts import printout_of
from trunkline.billing.models import Document, Fee, Line, OpenItem, Verification
from trunkline.billing.tasks import verify
from trunkline.infrastructure import seals
from trunkline.infrastructure.models import Counter

pytestmark = pytest.mark.both_databases


@pytest.fixture
def invoice(threaded_world, threaded_books):
    threaded_books.fee("28.00", "2026-02-01")
    issued = threaded_books.invoice("100.00")
    pdf_of(printout_of(issued))
    return issued


def overwrite_the_pdf():
    name = printout_of(Document.objects.get()).file.name
    with default_storage.open(name, "wb") as file:
        file.write(b"%PDF")


def add_a_second_fee():
    fee = Fee.objects.get()
    fee.pk, fee.ends_on, fee.settled_through = None, "2026-02-10", None
    fee.save()


TAMPERINGS = {
    "add up to 129.00, not 128.00": lambda: Line.objects.filter(fee=None).update(amount=101),
    "does not follow from its lines": lambda: Document.objects.update(vat=1),
    "has changed since it was issued": lambda: Document.objects.update(due_on="2027-01-01"),
    "SEL-INV-2026-00002 is missing": lambda: Counter.objects.update(last=F("last") + 1),
    "is behind its documents": lambda: Counter.objects.update(last=0),
    "billed 28.00 for the month from 1 Feb 2026, and owes 27.00": lambda: Fee.objects.update(
        starts_on="2026-02-02"
    ),
    "billed 0.00 for the month from 1 Mar 2026": lambda: Fee.objects.update(
        settled_through="2026-03-31"
    ),
    "the same fee twice": add_a_second_fee,
    "what was set against it": lambda: OpenItem.objects.update(balance=1),
    "does not match its hash": overwrite_the_pdf,
}


def verdict():
    out = StringIO()
    try:
        call_command("verify", stdout=out)
    except CommandError:
        return False, out.getvalue()
    return True, out.getvalue()


def test_verify_fails_with_what_is_wrong(invoice):
    assert verdict() == (True, "The books are in order. Documents checked: 1.\n")
    seals.lift(using=connection.alias)
    for words, tamper in TAMPERINGS.items():
        with transaction.atomic():
            tamper()
            is_clean, said = verdict()
            transaction.set_rollback(True)
        assert not is_clean
        assert words in said


def test_the_nightly_check_tells_the_admins_of_a_fault(world, books, settings):
    assert verify.name in [each["task"] for each in settings.CELERY_BEAT_SCHEDULE.values()]
    books.invoice("10.00")
    OpenItem.objects.update(balance=1)
    verify()
    world.work(mail=True)
    assert len(Verification.objects.get().faults) == 1
    assert [each.to for each in mail.outbox if "books" in each.subject] == [[world.admin.email]]
