from collections.abc import Iterator
from itertools import islice

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import Actor, authorize
from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission, Role
from trunkline.activity.events import schedule, subscribe
from trunkline.activity.mail import queue_translated_mail
from trunkline.billing.differences.finding import faults_of_derived_amounts
from trunkline.billing.events import BooksToCheck
from trunkline.billing.models import Account, Document, Verification
from trunkline.billing.verifying import balances, coverage, documents
from trunkline.core import clock
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock

MOST_FAULTS = 1000


def verify_books() -> Verification:
    """It can run while the portal does, and holds one account's lock at a time."""
    count = Document.objects.count()
    return Verification.objects.create(documents=count, faults=list(islice(faults(), MOST_FAULTS)))


def faults() -> Iterator[Phrase]:
    yield from documents.gaps_in_numbers()
    yield from documents.faults_of_documents()
    yield from documents.faults_of_files()
    yield from balances.faults_of_deposits()
    for account in list(Account.objects.order_by("pk")):
        yield from faults_of_account(account)
    yield from faults_of_derived_amounts()


@transaction.atomic
def ask_for_check(*, actor: Actor) -> None:
    authorize(actor, Permission.ADMINISTER)
    schedule(BooksToCheck(), at=clock.now(), key="check-books")


@subscribe(
    BooksToCheck,
    _("Check that the books add up"),
    name="billing.check_books",
    external=True,
    slow=True,
)
def check_books(event: BooksToCheck) -> None:
    found = verify_books().faults
    admins = User.objects.filter(role=Role.ADMIN, is_active=True).exclude(email="")
    if found:
        link = settings.SITE_URL + reverse("verification-list")
        queue_translated_mail(
            to=admins.values_list("email", flat=True),
            word=lambda: (
                str(Phrase("The check of the books found faults")),
                "\n".join([*map(str, found), "", link]),
            ),
        )


def faults_of_account(account: Account) -> Iterator[Phrase]:
    """It gives the account's lock back after each part, so billing and payments get their turn."""
    for items in coverage.parts_of(account):
        yield from _under_lock(account, coverage.faults_of_fees(account, items))
    # One statement sees one state of the books, so this needs no lock.
    yield from coverage.faults_of_charges(account)
    yield from _under_lock(account, balances.faults_of_ledger(account))


@transaction.atomic
def _under_lock(account: Account, check: Iterator[Phrase]) -> list[Phrase]:
    lock(account)
    return list(check)
