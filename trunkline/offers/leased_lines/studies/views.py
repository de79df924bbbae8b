from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.activity.keying_in import KeyedInPage
from trunkline.activity.views import SubjectPage
from trunkline.offers.leased_lines.models import Study
from trunkline.offers.leased_lines.studies.actions import STUDY_ACTIONS, StudyForm
from trunkline.offers.leased_lines.studies.links import REQUEST_STUDY
from trunkline.offers.leased_lines.studies.operations import request_study
from trunkline.offers.leased_lines.studies.queries import studies_for
from trunkline.orders.ordering.tables import CustomerColumn
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import ListPage
from trunkline.web.tables import DayColumn, LinkColumn, StatusColumn, Table


class StudyFilters(SearchFilterSet):
    search_in = ("reference", "description", "agreement__customer__name")
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=Study.Status.choices, empty_label=_("Any status")
    )


class StudyTable(Table):
    reference = LinkColumn(_("Study"))
    customer = CustomerColumn()
    label = tables.Column(_("What"), orderable=False)
    status = StatusColumn(_("Status"))
    due_on = DayColumn(_("Answer by"))
    valid_until = DayColumn(_("Valid until"))


class StudiesPage(ListPage):
    permission = Permission.VIEW
    title = _("Feasibility studies")
    intro = _(
        "Protections and fast networks need one. For circuits, one makes premium provisioning free."
    )
    empty_text = _("No study has been requested.")
    table_class = StudyTable
    filterset_class = StudyFilters
    links = (REQUEST_STUDY,)

    def get_queryset(self) -> QuerySet[Study]:
        return studies_for(self.user)


class RequestStudyPage(KeyedInPage):
    title = submit_label = _("Request a study")
    done_message = _("The provider has been told.")

    def get_form(self, **submitted: Any) -> StudyForm:
        return StudyForm(user=self.user, **submitted)

    def perform(self, form: StudyForm) -> str:
        return request_study(actor=self.user, **form.cleaned_data).get_absolute_url()


class StudyPage(SubjectPage):
    template_name = "leased_lines/study.html"
    actions = STUDY_ACTIONS
    visible = staticmethod(studies_for)
