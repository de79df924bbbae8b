"""The provider's side."""

from collections.abc import Sequence
from datetime import date

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _
from stdnum.pl import nip

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.operations.registering import admit
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.models import Printout
from trunkline.activity.operations import attach, hand_to
from trunkline.activity.printouts import issue_revision
from trunkline.activity.transitions import Transition
from trunkline.billing.deposits.operations import ask_for_deposit
from trunkline.billing.models import Deposit
from trunkline.catalog.queries import price_list_for, tariff_of
from trunkline.catalog.rules import only_if
from trunkline.core.errors import InvalidInput
from trunkline.core.periods import Span
from trunkline.core.phrases import Money, Phrase
from trunkline.core.schemas import require, require_within
from trunkline.offers.interconnect.choices import Mode
from trunkline.offers.interconnect.models import Application, Sanction
from trunkline.offers.interconnect.product_keys import LPSS
from trunkline.offers.interconnect.products.descriptions import describe_terms
from trunkline.offers.interconnect.schemas import ProposedTerms
from trunkline.orders.ordering.provider_orders import open_agreed_order
from trunkline.orders.prices.planning import negotiated_plan
from trunkline.orders.prices.queries import negotiated_today
from trunkline.orders.products.registry import PRODUCTS

_Status, _STAFF = Application.Status, Permission.SELL
_NEGOTIATING = (_Status.COMPLETE, _Status.PROPOSED)

ASSIGN = Transition(_STAFF, (*Application.WITH_STAFF, _Status.RETURNED))
RETURN = Transition(_STAFF, (_Status.FILED,), _Status.RETURNED)
MARK_COMPLETE = Transition(_STAFF, (_Status.FILED,), _Status.COMPLETE)
PROPOSE = Transition(_STAFF, _NEGOTIATING, _Status.PROPOSED)
RECORD_MEETING = Transition(_STAFF, _NEGOTIATING)
REFUSE = Transition(_STAFF, (*Application.WITH_STAFF, _Status.RETURNED), _Status.REFUSED)
SIGN = Transition(_STAFF, (_Status.PROPOSED,), _Status.SIGNED)


@transaction.atomic
def assign_application(*, actor: User, application: Application, assignee: User | None) -> None:
    ASSIGN.begin(actor, application)
    hand_to(application, actor, assignee)


@transaction.atomic
def ask_for_additions(*, actor: User, application: Application, reason: str) -> None:
    RETURN.begin(actor, application)
    application.question = reason
    _record(actor, application, Phrase("The provider asks for additions."), reason)


@transaction.atomic
def mark_complete(*, actor: User, application: Application) -> None:
    MARK_COMPLETE.begin(actor, application)
    _record(actor, application, Phrase("The request is complete. The provider will propose terms."))


@transaction.atomic
def propose_terms(
    *,
    actor: User,
    application: Application,
    terms: ProposedTerms,
    numbering_zone: int | None = None,
) -> None:
    """At today's prices. `numbering_zone` is that of the operator's node."""
    PROPOSE.begin(actor, application)
    agreement = application.agreement
    price_list = price_list_for(agreement)
    tariff = tariff_of(price_list)
    if terms.lpss.mode is Mode.DEDICATED:
        zone = tariff.limit("numbering_zone")
        message = _("A dedicated link must stay within numbering zone %(zone)s (§3.7.3).")
        only_if(
            require(numbering_zone, "numbering_zone") == zone,
            message % {"zone": zone},
            "numbering_zone",
        )
    application.terms, application.price_list = terms.model_dump(mode="json"), price_list
    application.negotiated = negotiated_today(agreement)
    plan = negotiated_plan(
        PRODUCTS[LPSS], terms.lpss, agreement, tariff, {}, application.negotiated
    )
    application.lines = plan.lines
    proposal = issue_revision(
        application,
        template="interconnect/print/terms.html",
        title=Phrase("Proposed terms"),
        stem=f"{application}-terms",
        context={"application": application, "sections": describe_terms(terms)},
    )
    sentence = Phrase(
        "Terms are proposed. They come to {one_off} once and {monthly} a month.",
        one_off=Money(application.one_off, application.currency),
        monthly=Money(application.monthly, application.currency),
    )
    _record(actor, application, sentence, enclose=[proposal])


@transaction.atomic
def record_meeting(
    *,
    actor: User,
    application: Application,
    day: date,
    notes: str,
    files: Sequence[UploadedFile] = (),
) -> None:
    RECORD_MEETING.begin(actor, application)
    attach(application, actor, files)
    _record(
        actor,
        application,
        Phrase("Notes of the negotiation of {day}.", day=_checked(application, day, "day")),
        notes,
    )


@transaction.atomic
def refuse_application(*, actor: User, application: Application, reason: str) -> None:
    REFUSE.begin(actor, application)
    _record(actor, application, Phrase("The provider declines to make an agreement."), reason)


@transaction.atomic
def record_signing(
    *,
    actor: User,
    application: Application,
    contract_number: str,
    signed_on: date,
    files: Sequence[UploadedFile] = (),
) -> None:
    """The terms last proposed come into force, and the LPSS is ordered on them."""
    SIGN.begin(actor, application)
    terms, agreement = application.proposed, application.agreement
    assert terms is not None
    assert application.price_list is not None
    if (
        Agreement.objects.filter(reference__iexact=contract_number)
        .exclude(pk=agreement.pk)
        .exists()
    ):
        raise InvalidInput(_("Another agreement has this number."), field="contract_number")
    agreement.reference, agreement.terms = contract_number, terms.agreement.model_dump(mode="json")
    agreement.starts_on, agreement.is_signed = _checked(application, signed_on, "signed_on"), True
    agreement.save_as(actor)
    admit(actor=actor, customer=application.customer)
    attach(application, actor, files)
    application.order = open_agreed_order(
        actor=actor,
        agreement=agreement,
        product=PRODUCTS[LPSS],
        request=terms.lpss,
        price_list=application.price_list,
        negotiated=application.negotiated,
        ordered_by=application.applicant,
    )
    if terms.security:
        ask_for_deposit(actor=SYSTEM, agreement=agreement, amount=terms.security)
    sentence = Phrase(
        "Agreement {contract} is signed. The launch follows on order {order}.",
        contract=contract_number,
        order=application.order.reference,
    )
    _record(actor, application, sentence)


def arrears_of(application: Application) -> list[Phrase]:
    """Late payment on record with this provider, under the same customer or NIP (§2.11)."""
    same_company = Q(customer=application.customer) | Q(
        customer__vat_number=f"PL{nip.compact(application.wniosek.nip)}"
    )
    theirs = Agreement.objects.filter(same_company, provider=application.agreement.provider_id)
    sanctions = Sanction.objects.filter(service__agreement__in=theirs).exclude(invoice=None)
    deposits = Deposit.objects.filter(agreement__in=theirs, due_on__lt=application.agreement.today)
    return [
        *(Phrase("{what}, since {day}", what=str(each), day=each.started_on) for each in sanctions),
        *(
            Phrase("Deposit {deposit}, due on {day}", deposit=each.reference, day=each.due_on)
            for each in deposits
        ),
    ]


def _checked(application: Application, day: date, field: str) -> date:
    assert application.filed_on is not None
    return require_within(day, Span(application.filed_on, application.agreement.today), field)


def _record(
    actor: User,
    application: Application,
    sentence: Phrase,
    remark: str = "",
    enclose: Sequence[Printout] = (),
) -> None:
    application.assignee = application.assignee or actor
    application.save()
    timeline.record(
        application,
        actor,
        sentence,
        remark=remark,
        tell=application.customer_addresses(),
        enclose=enclose,
    )
