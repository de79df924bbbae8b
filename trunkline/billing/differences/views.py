import django_filters
import django_tables2 as tables
from django.db.models import F, QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity.actions import Action, ActionForm, ActionSet
from trunkline.activity.bulk import bulk_links
from trunkline.activity.views import SubjectPage
from trunkline.billing.differences import operations
from trunkline.billing.models import Difference
from trunkline.billing.pages import TabPage
from trunkline.web.filters import SearchFilterSet
from trunkline.web.forms import LongTextField
from trunkline.web.tables import DayColumn, LinkColumn, MoneyColumn, StatusColumn, Table


class WaiveForm(ActionForm):
    reason = LongTextField(label=_("Reason"), help_text=_("Only staff read this."))


DIFFERENCE_ACTIONS = ActionSet(
    "difference",
    Action(
        "apply",
        _("Post the difference"),
        operations.POST,
        operations.post,
        _("The difference is posted."),
        intro=_("A charge or credit goes on the next invoice. A penalty is corrected at once."),
        place="primary",
        in_bulk=True,
    ),
    Action(
        "waive",
        _("Waive"),
        operations.WAIVE,
        operations.waive,
        _("The difference is waived."),
        WaiveForm,
        intro=_("The books stay as they are. If the difference changes, it is listed again."),
        in_bulk=True,
    ),
)


def differences_for(user: User) -> QuerySet[Difference]:
    return Difference.visible_to(user).select_related("agreement__customer")


class DifferenceFilters(SearchFilterSet):
    search_in = ("reference", "source", "agreement__customer__name")
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=Difference.Status.choices, empty_label=_("Any status")
    )


class DifferenceTable(Table):
    reference = LinkColumn(_("Difference"))
    customer = tables.Column(_("Customer"), order_by="agreement__customer__name")
    label = tables.Column(_("About"), order_by="source")
    status = StatusColumn(_("Status"))
    found_on = DayColumn(_("Found"))
    amount = MoneyColumn(_("Net"))

    def order_amount(
        self, queryset: QuerySet[Difference], is_descending: bool
    ) -> tuple[QuerySet[Difference], bool]:
        amount = F("recomputed") - F("recorded")
        return queryset.order_by(amount.desc() if is_descending else amount.asc(), "pk"), True


class DifferencesPage(TabPage):
    title = _("Differences")
    intro = _("Amounts on the books that are not what the recorded facts come to.")
    empty_text = _("No difference has been found.")
    table_class = DifferenceTable
    filterset_class = DifferenceFilters
    for_ticked = bulk_links("difference", DIFFERENCE_ACTIONS)

    def get_queryset(self) -> QuerySet[Difference]:
        return differences_for(self.user)


class DifferencePage(SubjectPage):
    permission = Permission.OVERSEE
    template_name = "billing/difference.html"
    actions = DIFFERENCE_ACTIONS
    visible = staticmethod(differences_for)
