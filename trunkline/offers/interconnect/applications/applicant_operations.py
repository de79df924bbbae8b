"""The applicant's side."""

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from stdnum.pl import nip, regon

from trunkline.accounts.access import SYSTEM, authorize
from trunkline.accounts.models import Agreement, Customer, Provider, User
from trunkline.accounts.offers import OFFERS
from trunkline.accounts.operations.records import open_agreement
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.operations import attach
from trunkline.activity.printouts import issue_revision
from trunkline.activity.transitions import Transition
from trunkline.catalog.queries import tariff_today
from trunkline.core import clock, formatting
from trunkline.core.errors import InvalidInput, NotOffered, WrongState
from trunkline.core.periods import add_months
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock
from trunkline.infrastructure.numbering import next_reference
from trunkline.offers.interconnect.models import Application
from trunkline.offers.interconnect.product_keys import OFFER_KEY
from trunkline.offers.interconnect.schemas import Wniosek
from trunkline.orders.plans import Json

_Status = Application.Status
DOCUMENTS = {
    "uke_entry": gettext_lazy("Certificate of entry in UKE's register"),
    "register_extract": gettext_lazy("Extract from the KRS or the business register"),
    "power_of_attorney": gettext_lazy("Power of attorney"),
}

EDIT = Transition(Permission.APPLY, Application.EDITABLE)
FILE = Transition(Permission.APPLY, Application.EDITABLE, _Status.FILED)
WITHDRAW = Transition(
    Permission.APPLY, (*Application.EDITABLE, *Application.WITH_STAFF), _Status.WITHDRAWN
)


@transaction.atomic
def start_application(*, actor: User, provider: Provider) -> Application:
    authorize(actor, Permission.APPLY)
    customer = actor.customer
    assert customer is not None
    lock(customer)
    if not provider.takes_applications:
        raise NotOffered(_("This provider takes no requests."), field="provider")
    today = clock.today(OFFERS[OFFER_KEY].region.zone)
    theirs = Agreement.objects.filter(customer=customer, provider=provider, offer_key=OFFER_KEY)
    under_way = Application.objects.filter(agreement__in=theirs, status__in=WITHDRAW.sources or ())
    if (
        earlier := under_way.first()
        or theirs.filter(is_signed=True).exclude(ends_on__lt=today).first()
    ):
        raise WrongState(
            _("You have %(earlier)s with this provider already.") % {"earlier": earlier}
        )
    reference = next_reference("WN", today.year)
    agreement = Agreement(
        provider=provider,
        customer=customer,
        offer_key=OFFER_KEY,
        reference=reference,
        starts_on=today,
        is_signed=False,
    )
    application = Application.objects.create(
        agreement=open_agreement(actor=SYSTEM, record=agreement),
        reference=reference,
        applicant=actor,
        answers={"name": customer.name},
    )
    timeline.record(application, actor, Phrase("Saved as a draft."))
    return application


@transaction.atomic
def save_answers(*, actor: User, application: Application, answers: Json) -> None:
    EDIT.begin(actor, application)
    application.answers = Wniosek.parse(answers).model_dump(mode="json", exclude_defaults=True)
    application.save()


@transaction.atomic
def attach_documents(
    *, actor: User, application: Application, **documents: UploadedFile | None
) -> None:
    EDIT.begin(actor, application)
    given = {name: file for name, file in documents.items() if file}
    if not given:
        raise InvalidInput(_("Choose at least one file."))
    attach(application, actor, list(given.values()))
    application.documents |= {name: file.name for name, file in given.items()}
    application.save()


def still_missing(application: Application) -> dict[str, str]:
    """What keeps it from being complete (§2.3, §2.6), by field."""
    wniosek, today = application.wniosek, application.agreement.today
    missing = {
        path: str(label.text)
        for path, label, value in wniosek.answers()
        if label.needed and not value
    }
    months, filed_on = (
        tariff_today(application.agreement).limit("extract_months"),
        application.filed_on or today,
    )
    oldest = add_months(filed_on, -months)
    if wniosek.extract_issued_on and not oldest <= wniosek.extract_issued_on <= today:
        message = _("A register extract issued from %(day)s to today")
        missing["extract_issued_on"] = message % {"day": formatting.day(oldest)}
    if wniosek.wanted_on and wniosek.wanted_on < filed_on:
        missing["wanted_on"] = _("A proposed date that is not in the past")
    needed = [
        name for name in DOCUMENTS if name != "power_of_attorney" or wniosek.is_signed_by_proxy
    ]
    return missing | {
        name: str(DOCUMENTS[name]) for name in needed if name not in application.documents
    }


@transaction.atomic
def file_application(*, actor: User, application: Application) -> None:
    FILE.begin(actor, application)
    if missing := still_missing(application):
        raise InvalidInput(_("Still missing: %(what)s.") % {"what": "; ".join(missing.values())})
    application.filed_on = application.filed_on or application.agreement.today
    application.save()
    _describe_company(actor, application.customer, application.wniosek)
    form = issue_revision(
        application,
        template="interconnect/print/wniosek.html",
        title=WNIOSEK_TITLE,
        stem=f"{application}-wniosek",
        context={"application": application},
    )
    timeline.record(
        application,
        actor,
        Phrase("The request is filed."),
        tell=application.both_sides(),
        enclose=[form],
    )


@transaction.atomic
def withdraw_application(*, actor: User, application: Application) -> None:
    WITHDRAW.begin(actor, application)
    application.save()
    tell = application.staff_addresses() if application.filed_on else []
    timeline.record(application, actor, Phrase("The request is withdrawn."), tell=tell)


def _describe_company(actor: User, customer: Customer, wniosek: Wniosek) -> None:
    """A customer's details are the provider's to keep; an applicant has none yet."""
    if customer.status != Customer.Status.APPLICANT:
        return
    postcode = wniosek.postcode.replace("-", "")
    customer.name, customer.street, customer.city = wniosek.name, wniosek.street, wniosek.city
    customer.postcode, customer.country = f"{postcode[:2]}-{postcode[2:]}", "PL"
    customer.vat_number = f"PL{nip.compact(wniosek.nip)}"
    customer.registration_number = regon.compact(wniosek.regon)
    customer.save_as(actor)


WNIOSEK_TITLE = Phrase("Request for interconnection")
