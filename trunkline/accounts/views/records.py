from functools import cached_property
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path, reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.forms.parties import OffersOnSaleForm
from trunkline.accounts.models import Agreement, Provider
from trunkline.accounts.operations.records import set_offer_terms
from trunkline.accounts.queries import revisions
from trunkline.accounts.records import RecordForm, RecordKind
from trunkline.accounts.roles import Permission
from trunkline.web.pages import FormPage, ListPage
from trunkline.web.schema_forms import SchemaForm


def record_routes(prefix: str, kind: RecordKind, **list_options: Any) -> list[URLPattern]:
    class List(ListPage):
        permission = kind.read_permission
        title, intro, links = kind.title, kind.intro, kind.links
        table_class, filterset_class = kind.table, kind.filterset

        def get_queryset(self) -> QuerySet[Any]:
            return kind.visible_to(self.user)

        def further_columns(self, is_export: bool) -> list[tuple[str, Any]]:
            return kind.further_columns(self.user, is_export)

    class Add(FormPage):
        permission = kind.model.kept_by
        title = kind.add_label

        def get_form(self, **submitted: Any) -> RecordForm:
            form_class = kind.add_form or kind.form
            return form_class(user=self.user, initial=self.request.GET.dict(), **submitted)

        def perform(self, form: Any) -> str:
            return form.perform().get_absolute_url()

    class Edit(FormPage):
        permission = kind.read_permission
        template_name = kind.template_name

        def get_record(self) -> Any:
            return get_object_or_404(kind.visible_to(self.user), pk=self.kwargs["pk"])

        def edited(self) -> Any:
            return self.get_record()

        def get_form(self, **submitted: Any) -> RecordForm:
            form = kind.form(user=self.user, instance=self.get_record(), **submitted)
            if submitted and not self.user.has_perm(kind.model.kept_by):
                raise PermissionDenied
            return form

        def get_context(self) -> dict[str, Any]:
            record = self.get_record()
            return {
                "kind": kind,
                "record": record,
                "list_url": reverse(f"{kind.name}-list"),
                "may_edit": self.user.has_perm(record.kept_by),
                "revisions": revisions(record),
                **kind.context(record, self.user),
            }

        def perform(self, form: Any) -> str:
            return form.perform().get_absolute_url()

    routes = [
        path(f"{prefix}/", List.as_view(**list_options), name=f"{kind.name}-list"),
        path(f"{prefix}/<int:pk>/", Edit.as_view(), name=kind.name),
    ]
    if kind.add_label:
        routes.append(path(f"{prefix}/new/", Add.as_view(), name=f"{kind.name}-add"))
    return routes


class OfferTermsPage(FormPage):
    permission = Permission.ADMINISTER
    title = _("The offer's own terms")

    @cached_property
    def agreement(self) -> Agreement:
        return get_object_or_404(Agreement.visible_to(self.user), pk=self.kwargs["pk"])

    def edited(self) -> Agreement:
        return self.agreement

    def get_form(self, **submitted: Any) -> SchemaForm:
        schema = self.agreement.offer.terms
        return SchemaForm(schema, submitted.get("data"), values=self.agreement.terms)

    def perform(self, form: SchemaForm) -> str:
        set_offer_terms(actor=self.user, agreement=self.agreement, terms=form.values())
        return self.agreement.get_absolute_url()


class OffersOnSalePage(FormPage):
    permission = Permission.ADMINISTER
    title = _("What do you sell?")

    def edited(self) -> Provider:
        return get_object_or_404(Provider.visible_to(self.user), pk=self.kwargs["pk"])

    def get_form(self, **submitted: Any) -> OffersOnSaleForm:
        return OffersOnSaleForm(user=self.user, instance=self.edited(), **submitted)

    def perform(self, form: OffersOnSaleForm) -> str:
        form.perform()
        return reverse("home")
