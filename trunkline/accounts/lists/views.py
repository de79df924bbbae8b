from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.lists.models import SavedView
from trunkline.accounts.lists.operations import delete_view, save_view
from trunkline.accounts.roles import Permission
from trunkline.web.pages import FormPage, Page


class SavedViewForm(forms.Form):
    address = forms.CharField(
        widget=forms.HiddenInput,
        max_length=2000,
        help_text=_("The list's page with its filters, such as /orders/?status=received."),
    )
    name = forms.CharField(label=_("Name"), max_length=60)
    is_shared = forms.BooleanField(label=_("My colleagues can use it too"), required=False)


class SaveViewPage(FormPage):
    permission = Permission.VIEW
    title = _("Save this view")
    intro = _("It keeps the filters, the columns and the order.")

    def get_form(self, **submitted: Any) -> SavedViewForm:
        return SavedViewForm(initial={"address": self.request.GET.get("address")}, **submitted)

    def perform(self, form: SavedViewForm) -> str:
        return save_view(actor=self.user, **form.cleaned_data).address


class DeleteView(Page):
    permission = Permission.VIEW

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        view = get_object_or_404(SavedView.visible_to(self.user), pk=pk)
        delete_view(actor=self.user, view=view)
        return redirect(view.path)
