"""Master data is all kept the same way: a list, a form with its history, and an endpoint."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Tracked, User
from trunkline.accounts.operations.records import save_record
from trunkline.accounts.roles import Permission
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import Link
from trunkline.web.tables import Table


class RecordForm(forms.ModelForm):
    """The form of a piece of master data.

    Offers only related records that the user may see, and saves through an operation.
    """

    # Where there is only one to choose from.
    prefilled = ("provider", "customer")

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user
        for name, field in self.fields.items():
            if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
                choices = field.queryset = field.queryset.model.visible_to(user)
                if field.required and not self.initial.get(name) and len(choices[:2]) == 1:
                    self.initial[name] = choices[0].pk

    def perform(self) -> Tracked:
        return save_record(actor=self.user, record=self.instance)


@dataclass(frozen=True)
class RecordKind:
    """A kind of master data, from which its list, form, history and endpoint are made.

    `name` is the stem of the URL names: provider, provider-list, provider-add.
    """

    name: str
    title: StrOrPromise
    intro: StrOrPromise
    form: type[RecordForm]
    table: type[Table]
    search_in: tuple[str, ...]
    add_label: StrOrPromise = ""
    add_form: type[RecordForm] | None = None
    read_permission: Permission = Permission.OVERSEE
    related: tuple[str, ...] = ()
    import_key: str = ""
    template_name: str = "accounts/record.html"
    context: Callable[[Any, User], dict[str, Any]] = lambda record, user: {}
    search: type[SearchFilterSet] = SearchFilterSet
    # Given the user, and whether it is for an export.
    further_columns: Callable[[User, bool], list[tuple[str, Any]]] = lambda user, is_export: []

    @property
    def model(self) -> type[Tracked]:
        return self.form._meta.model

    @property
    def filterset(self) -> type[SearchFilterSet]:
        return type("RecordFilters", (self.search,), {"search_in": self.search_in})

    @property
    def links(self) -> tuple[Link, ...]:
        add = Link(self.add_label, f"{self.name}-add", self.model.kept_by)
        upload = Link(_("Import"), "import-add", self.model.kept_by, "table", (self.import_key,))
        return (*[upload] * bool(self.import_key), *[add] * bool(self.add_label))

    def visible_to(self, user: User) -> QuerySet[Any]:
        return self.model.visible_to(user).prefetch_related(*self.related)
