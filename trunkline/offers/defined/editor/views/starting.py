"""The list of own offers, and the ways to begin one."""

from typing import Any

from babel.numbers import get_territory_currencies
from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Provider
from trunkline.accounts.offers import OFFERS
from trunkline.accounts.roles import Permission
from trunkline.core.errors import InvalidInput
from trunkline.core.languages import active_language
from trunkline.offers.defined.document.faults import FaultyDocument
from trunkline.offers.defined.document.files import read_document_file
from trunkline.offers.defined.document.yaml_text import Tree, read_yaml
from trunkline.offers.defined.editor import places
from trunkline.offers.defined.editor.trees import as_text, name_from
from trunkline.offers.defined.editor.workspace import Workspace
from trunkline.offers.defined.starters import starter_keys, starter_text
from trunkline.offers.defined.versions import operations, queries
from trunkline.offers.defined.versions.models import OfferDraft
from trunkline.web.pages import FormPage, Page


def _starter(key: str) -> Tree:
    if key not in starter_keys():
        raise Http404
    return read_yaml(starter_text(key)).tree


def _draft_url(key: str) -> str:
    return reverse("own-offer-draft", args=[key])


class OwnOffersPage(Page):
    permission = Permission.ADMINISTER

    def get(self, request: HttpRequest) -> HttpResponse:
        offers = Workspace.all()
        here = {offer.key for offer in offers}
        starters = [
            (key, as_text(tree["name"]), as_text(tree["summary"]), key in here)
            for key, tree in ((key, _starter(key)) for key in starter_keys())
        ]
        return render(request, "defined/editor/list.html", {"offers": offers, "starters": starters})


class NewOfferForm(forms.Form):
    name = forms.CharField(label=_("Name"), help_text=_("As customers read it."), max_length=100)
    country = forms.ChoiceField(
        label=_("Country"), help_text=_("Its public holidays are known."), choices=places.countries
    )
    time_zone = forms.ChoiceField(label=_("Time zone"), choices=places.time_zones)
    currency = forms.ChoiceField(
        label=_("Currency"),
        help_text=_("It cannot change once the offer is published."),
        choices=places.currencies,
    )
    key = forms.CharField(
        label=_("Short name"),
        help_text=_(
            "For formulas, files and the API. Leave it empty to have it made from the name."
        ),
        required=False,
        max_length=100,
    )


class NewOfferPage(FormPage):
    """From nothing, from a `starter`, or as a `copy` of another offer."""

    permission = Permission.ADMINISTER
    title = _("New offer")
    intro = _("It begins as a draft, which customers do not see.")
    submit_label = _("Begin")
    done_message = _("A draft is begun.")

    def _source(self) -> Tree:
        asked = self.request.GET
        if "starter" in asked:
            return _starter(asked["starter"])
        return Workspace.of(asked["copy"]).tree if "copy" in asked else {}

    def get_form(self, **submitted: Any) -> NewOfferForm:
        source = self._source()
        initial = {
            name: as_text(source.get(name)) for name in ("name", "country", "time_zone", "currency")
        }
        if "copy" not in self.request.GET and (seller := Provider.objects.order_by("pk").first()):
            initial |= {"country": seller.country, "time_zone": seller.time_zone}
            initial["currency"] = next(iter(get_territory_currencies(seller.country)), "")
        form = NewOfferForm(initial=initial, **submitted)
        for name in ("country", "time_zone", "currency"):
            menu: Any = form.fields[name]
            menu.choices = [("", _("Choose…")), *menu.choices]
        return form

    def get_context(self) -> dict[str, Any]:
        return {"back_url": reverse("own-offer-list")}

    def perform(self, form: NewOfferForm) -> str:
        source, typed = self._source(), dict(form.cleaned_data)
        taken = {*OFFERS.in_code(), *(each.key for each in Workspace.all())}
        wanted = typed.pop("key")
        if wanted and name_from(wanted) in taken:
            raise InvalidInput(_("This name is taken. Choose another."), field="key")
        key = name_from(wanted or typed["name"], taken)
        if typed["name"] == as_text(source.get("name")):
            typed["name"] = source["name"]
        dropped = {"valid_from", *(["subdivision"] * (typed["country"] != source.get("country")))}
        kept = {name: value for name, value in source.items() if name not in dropped}
        start = kept or {"key": key, **typed, "languages": [active_language()]}
        operations.save_draft(actor=self.user, tree=start | typed | {"key": key})
        return _draft_url(key)


class StarterPage(FormPage):
    permission = Permission.ADMINISTER
    title = submit_label = _("Publish as it is")
    intro = _("Its prices are invented. You can change them afterwards, in a new version.")
    done_message = _("The offer is published.")

    def get_form(self, **submitted: Any) -> forms.Form:
        _starter(self.kwargs["key"])
        return forms.Form(**submitted)

    def get_context(self) -> dict[str, Any]:
        return {"back_url": reverse("own-offer-list")}

    def perform(self, form: forms.Form) -> str:
        operations.add_starter(actor=self.user, key=self.kwargs["key"])
        return _draft_url(self.kwargs["key"])


class OfferFileForm(forms.Form):
    file = forms.FileField(
        label=_("File"), help_text=_("An offer in YAML, as the editor downloads it.")
    )
    then = forms.ChoiceField(
        label=_("What to do with it"),
        choices={
            "check": _("Only check it"),
            "draft": _("Make it the offer's draft"),
            "publish": _("Publish it"),
        },
        initial="draft",
        widget=forms.RadioSelect,
    )
    replaces = forms.BooleanField(
        label=_("Replace the offer's draft, if it has one"), required=False
    )


class ImportOfferPage(FormPage):
    permission = Permission.ADMINISTER
    title = _("Import an offer")
    submit_label = _("Continue")

    def get_form(self, **submitted: Any) -> OfferFileForm:
        return OfferFileForm(**submitted)

    def get_context(self) -> dict[str, Any]:
        return {"back_url": reverse("own-offer-list")}

    def perform(self, form: OfferFileForm) -> str:
        then = form.cleaned_data["then"]
        try:
            yaml = read_document_file(form.cleaned_data["file"])
            review = queries.review_here(read_yaml(yaml))
            key = review.approved().document.key
            has_draft = OfferDraft.objects.filter(key=key).exists()
            if then == "draft" and has_draft and not form.cleaned_data["replaces"]:
                raise InvalidInput(_("This offer has a draft already."), field="replaces")
            if then != "check":
                operations.import_document(actor=self.user, yaml=yaml, publish=then == "publish")
        except FaultyDocument as error:
            raise InvalidInput(error.message, field="file") from None
        for warning in review.faults:
            messages.warning(self.request, str(warning))
        self.done_message = {
            "check": _("The file has no mistakes. Nothing was saved."),
            "draft": _("A draft is begun."),
            "publish": _("The offer is published."),
        }[then]
        return self.request.path if then == "check" else _draft_url(key)
