from itertools import zip_longest
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement, User
from trunkline.activity.actions import Action, ActionForm, ActionSet, ReasonForm
from trunkline.spreadsheets.tables import places_in
from trunkline.usage import operations
from trunkline.usage.formats import FORMATS
from trunkline.usage.models import UsageImport
from trunkline.usage.staging.files import MAX_COLUMNS
from trunkline.usage.staging.layouts import DATE_ORDERS, FileLayout


def agreements_with_usage(user: User) -> QuerySet[Agreement]:
    keys = [key for key in FORMATS.keys() if FORMATS[key].has_customer_side or not user.customer_id]  # noqa: SIM118
    return Agreement.visible_to(user).filter(offer_key__in=keys, is_signed=True)


def imports_for(user: User) -> QuerySet[UsageImport]:
    return UsageImport.visible_to(user).select_related("agreement__customer")


class UploadForm(forms.Form):
    agreement = forms.ModelChoiceField(Agreement.objects.none(), label=_("Agreement"))
    file = forms.FileField(label=_("File"), help_text=_("CSV, gzip or xlsx, of up to 200 MB."))
    from_own_switch = forms.BooleanField(
        label=_("In and out are as our own switch sees them"), required=False, initial=True
    )
    is_preview = forms.BooleanField(
        label=_("Show a preview first"),
        required=False,
        help_text=_("It says what will count and what will not."),
    )
    prefilled = ("agreement",)

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["agreement"]
        field.label_from_instance = lambda agreement: f"{agreement.customer} · {agreement}"
        field.queryset = agreements_with_usage(user).select_related("customer")
        field.initial = field.queryset.get().pk if field.queryset.count() == 1 else None
        if not user.customer_id:
            del self.fields["from_own_switch"]


def _place_fields() -> dict[str, forms.Field]:
    inputs = {name: known for kind in FORMATS for name, known in kind.inputs.items()}
    return {
        name: forms.IntegerField(
            label=known.label, required=False, min_value=0, max_value=MAX_COLUMNS - 1
        )
        for name, known in inputs.items()
    }


class _LayoutForm(ActionForm):
    has_header = forms.BooleanField(
        label=_("The first row is a header"), required=False, initial=True
    )
    dates = forms.ChoiceField(
        label=_("03/04/2026 would be"),
        choices=[("day-first", _("3 April")), ("month-first", _("4 March"))],
        initial="day-first",
    )

    def prepare(self) -> None:
        kind, sample = FORMATS[self.subject.agreement.offer_key], self.subject.sample
        guessed = places_in(sample[0], {name: known.headers for name, known in kind.inputs.items()})
        columns = zip_longest(*sample[:2], fillvalue="")
        choices = [
            ("", "—"),
            *((place, " · ".join(cells)[:60]) for place, cells in enumerate(columns)),
        ]
        for name in _place_fields():
            if name in kind.inputs:
                self.fields[name].widget = forms.Select(choices=choices)
                self.fields[name].initial = guessed.get(name, [None])[0]
            else:
                del self.fields[name]

    def clean(self) -> dict[str, object]:
        given = {name: value for name, value in self.cleaned_data.items() if value is not None}
        has_header, dates = given.pop("has_header", True), given.pop("dates", "")
        return {
            "layout": FileLayout(
                places=given, has_header=has_header, is_day_first=DATE_ORDERS.get(dates)
            )
        }


# Columns are counted from 0. Each offer's inputs are known only once all have registered.
LayoutForm: Any = type("LayoutForm", (_LayoutForm,), _place_fields())


class WithdrawalForm(ReasonForm):
    forget_layout = forms.BooleanField(
        label=_("Its layout was described wrongly: ask again next time"), required=False
    )

    def prepare(self) -> None:
        if not self.subject.sample:
            del self.fields["forget_layout"]


IMPORT_ACTIONS = ActionSet(
    "upload",
    Action(
        "describe",
        _("Describe the layout"),
        operations.DESCRIBE,
        operations.describe_layout,
        _("The file is being read."),
        LayoutForm,
        intro=_("Say once which column holds what. Later files like this are read the same way."),
        place="primary",
    ),
    Action(
        "confirm",
        _("Import"),
        operations.CONFIRM,
        operations.confirm_import,
        _("The file is being read."),
        place="primary",
    ),
    Action(
        "withdraw",
        _("Withdraw"),
        operations.WITHDRAW,
        operations.withdraw_import,
        _("Its records no longer count."),
        WithdrawalForm,
        intro=_("What was invoiced for its records is credited on the next invoice."),
        is_destructive=True,
    ),
)
