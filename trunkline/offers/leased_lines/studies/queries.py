from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement, User
from trunkline.catalog.rules import only_if
from trunkline.core.errors import NotOffered
from trunkline.offers.leased_lines.circuits import Circuit
from trunkline.offers.leased_lines.models import Study
from trunkline.web.schema_forms import Options


def studies_for(user: User) -> QuerySet[Study]:
    return Study.visible_to(user).select_related("agreement__customer")


def usable_studies(agreement: Agreement, kind: Study.Kind) -> list[Study]:
    valid = Study.objects.filter(
        agreement=agreement,
        kind=kind,
        status=Study.Status.FEASIBLE,
        valid_until__gte=agreement.today,
    )
    return [study for study in valid if study.orders.count() < study.count]


def study_menu(agreement: Agreement, kind: Study.Kind) -> Options:
    usable = usable_studies(agreement, kind)
    return [
        ("", _("None")),
        *((study.reference, f"{study} · {study.description[:50]}") for study in usable),
    ]


def usable_study(
    reference: str, agreement: Agreement, kind: Study.Kind, circuit: Circuit | None
) -> Study:
    only_if(
        reference,
        _("This needs a feasibility study first. Ask for one under Feasibility studies."),
        "study",
    )
    for study in usable_studies(agreement, kind):
        if study.reference == reference.upper():
            only_if(
                not circuit or circuit.speed == study.speed,
                _("This study is for another speed."),
                "study",
            )
            return study
    raise NotOffered(
        _("You have no such study for this, or it has expired or been used."), field="study"
    )
