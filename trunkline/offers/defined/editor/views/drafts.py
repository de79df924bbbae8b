"""An offer's pages as a whole: its outline, text, examples and history, and publishing it."""

from datetime import date
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.core import clock
from trunkline.core.errors import Conflict, InvalidInput
from trunkline.core.schemas import YEARS
from trunkline.offers.defined.checking.examples import example_fault
from trunkline.offers.defined.checking.review import DocumentReview
from trunkline.offers.defined.document.yaml_text import LARGEST_DOCUMENT, read_yaml
from trunkline.offers.defined.editor import parts
from trunkline.offers.defined.editor.comparison import (
    offer_changes,
    service_effects,
    version_in_force,
)
from trunkline.offers.defined.editor.history import offer_history
from trunkline.offers.defined.editor.outline import Outliner
from trunkline.offers.defined.editor.trees import as_mapping, as_text, value_at
from trunkline.offers.defined.editor.trial import DraftTrial
from trunkline.offers.defined.editor.views.base import AboutOffer
from trunkline.offers.defined.rules.calculators import CALCULATORS
from trunkline.offers.defined.versions import operations, queries
from trunkline.web.conflicts import version_of
from trunkline.web.pages import FormPage
from trunkline.web.schema_forms import flatten


class OfferOutlinePage(AboutOffer):
    def get(self, request: HttpRequest, key: str) -> HttpResponse:
        workspace = self.workspace
        faults = self.placed(workspace.quick_review.faults)
        outliner = Outliner(workspace, faults)
        context = self.trial_context(DraftTrial(workspace.tree, {})) | {
            "faults": faults if workspace.tree.get("products") else [],
            "sections": [
                *map(outliner.listed, (parts.PRODUCT, parts.TABLE, parts.HOURS)),
                outliner.singles(_("Settings"), parts.OF_THE_OFFER),
            ],
            "has_agreements": Agreement.objects.filter(offer_key=key).exists(),
            "tab": "outline",
        }
        return render(request, "defined/editor/outline.html", context)


class ProductOutlinePage(AboutOffer):
    def get(self, request: HttpRequest, key: str, product: str) -> HttpResponse:
        workspace, place = self.workspace, ("products", product)
        if value_at(workspace.tree, place) is None:
            raise Http404
        context = self.trial_context(DraftTrial(workspace.tree, {}, product))
        outliner = Outliner(workspace, context["trial_faults"])
        tables = outliner.listed(parts.TABLE)
        rarer = (parts.METER, parts.PROHIBITION, parts.CHANGE, parts.VALUE)
        context |= {
            "product": product,
            "entry": outliner.entry(parts.PRODUCT, place),
            "form_url": workspace.part_url(place),
            "sections": [
                outliner.listed(parts.QUESTION, place),
                tables._replace(add_url=f"{tables.add_url}?{urlencode({'product': product})}"),
                outliner.listed(parts.LINE, place),
                outliner.singles(_("Service levels and terms"), parts.CLAUSES, place),
                *(outliner.listed(kind, place) for kind in rarer),
            ],
        }
        return render(request, "defined/editor/product.html", context)


class ExamplesPage(AboutOffer):
    def get(self, request: HttpRequest, key: str) -> HttpResponse:
        workspace, rows = self.workspace, []
        definition, outliner = workspace.quick_review.definition, Outliner(workspace, [])
        for index, place in enumerate(parts.EXAMPLE.places_in(workspace.tree)):
            example = as_mapping(value_at(workspace.tree, place))
            calculator = CALCULATORS.get(as_text(example.get("rule")))
            given = flatten(as_mapping(example.get("input")))
            row = {
                "entry": outliner.entry(parts.EXAMPLE, place),
                "rule": calculator.title if calculator else "",
                "given": [(n.removeprefix("answers."), as_text(text)) for n, text in given.items()],
            }
            if definition:
                day = definition.document.valid_from or clock.now().date()
                row["fault"] = example_fault(definition, definition.document.examples[index], day)
            rows.append(row)
        context = self.trial_context(DraftTrial(workspace.tree, {}))
        context |= {"rows": rows, "is_checked": definition is not None, "tab": "examples"}
        return render(request, "defined/editor/examples.html", context)


class OfferHistoryPage(AboutOffer):
    def get(self, request: HttpRequest, key: str) -> HttpResponse:
        context = {"offer": self.workspace, "events": offer_history(key), "tab": "history"}
        return render(request, "defined/editor/history.html", context)


class OfferDownload(AboutOffer):
    def get(self, request: HttpRequest, key: str) -> HttpResponse:
        response = HttpResponse(self.workspace.text, "application/yaml; charset=utf-8")
        response["Content-Disposition"] = content_disposition_header(True, f"{key}.yaml") or ""
        return response


class OfferTextPage(AboutOffer, FormPage):
    template_name = "defined/editor/text.html"

    def get_form(self, **submitted: Any) -> forms.Form:
        form = forms.Form(**submitted)
        form.fields["text"] = forms.CharField(
            label=_("The whole offer, in YAML"),
            help_text=_("Comments are not kept."),
            initial=self.workspace.text,
            max_length=LARGEST_DOCUMENT,
            strip=False,
            widget=forms.Textarea({"rows": 28, "wrap": "off", "spellcheck": "false"}),
        )
        return form

    def get_context(self) -> dict[str, Any]:
        faults = self.workspace.quick_review.faults if self.request.method == "GET" else []
        return {"offer": self.workspace, "faults": self.placed(faults), "tab": "text"}

    def perform(self, form: forms.Form) -> str:
        tree = read_yaml(form.cleaned_data["text"]).tree
        if tree.get("key") != self.workspace.key:
            message = _("The key stays %(key)s. For another, make a copy of the offer.")
            raise InvalidInput(message % {"key": self.workspace.key})
        self.store(tree)
        return self.request.path


class DiscardDraftPage(AboutOffer, FormPage):
    title = submit_label = _("Discard the draft")
    intro = _("Its changes will be lost.")
    done_message = _("The draft is discarded.")
    is_destructive = True

    def get_context(self) -> dict[str, Any]:
        return {"back_url": self.workspace.url()}

    def perform(self, form: forms.Form) -> str:
        if draft := self.workspace.draft:
            operations.discard_draft(actor=self.user, draft=draft)
        return self.workspace.url() if self.workspace.versions else reverse("own-offer-list")


class FirstDayForm(forms.Form):
    valid_from = forms.DateField(
        label=_("First day"), help_text=_("Orders from this day on get this version.")
    )
    seen = forms.CharField(widget=forms.HiddenInput)


class PublishDraftPage(AboutOffer, FormPage):
    template_name = "defined/editor/publish.html"
    done_message = _("The offer is published.")

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if request.user.has_perm(self.permission) and not self.workspace.draft:
            messages.info(request, _("Everything is published. There is no draft."))
            return redirect(self.workspace.url())
        return super().dispatch(request, *args, **kwargs)

    def edited(self) -> None:
        """Nothing is replaced. `seen` makes sure that it is the draft that was looked at."""

    @cached_property
    def review(self) -> DocumentReview:
        return queries.review_here(self.workspace.document)

    @cached_property
    def day(self) -> date:
        """The page is shown again for each day that is chosen."""
        asked = FirstDayForm(self.request.POST or self.request.GET)
        asked.is_valid()
        definition = self.workspace.quick_review.definition
        usual = queries.first_day_for(definition) if definition else clock.now().date()
        chosen: date = asked.cleaned_data.get("valid_from", usual)
        return chosen if chosen.year in YEARS else usual

    @property
    def _seen(self) -> str:
        assert self.workspace.draft is not None
        return version_of(self.workspace.draft)

    def get_form(self, **submitted: Any) -> FirstDayForm:
        form = FirstDayForm(initial={"valid_from": self.day, "seen": self._seen}, **submitted)
        form.fields["valid_from"].widget.attrs |= {
            "hx-get": self.request.path,
            "hx-trigger": "change delay:400ms",
            "hx-target": "#consequences",
            "hx-select": "#consequences",
            "hx-swap": "outerHTML",
        }
        return form

    def get_context(self) -> dict[str, Any]:
        workspace, review, day = self.workspace, self.review, self.day
        faults, base = self.placed(review.faults), version_in_force(workspace.key, day)
        context: dict[str, Any] = {
            "offer": workspace,
            "seen": self._seen,
            "faults": [each for each in faults if each.fault.is_blocking],
            "warnings": [each for each in faults if not each.fault.is_blocking],
            "base": base,
            "later": [each for each in workspace.versions if each.valid_from > day],
        }
        if base:
            context["changes"] = offer_changes(
                read_yaml(queries.text_of(base)).tree, workspace.tree
            )
        if definition := review.definition:
            failing = {each.part for each in faults if each.part[:1] == ("examples",)}
            count = len(definition.document.examples)
            context |= {"examples": count, "passing": count - len(failing)}
            context["currency"] = definition.document.currency
            # A new price fails its example, and that is when its effect matters.
            if base and all(each.part in failing for each in context["faults"]):
                context["effects"] = service_effects(definition, day)
        return context

    def perform(self, form: FirstDayForm) -> str:
        draft = self.workspace.draft
        if draft is None or form.cleaned_data["seen"] != self._seen:
            raise Conflict(_("The draft has changed meanwhile. Look at it again."))
        day = form.cleaned_data["valid_from"]
        operations.publish_draft(actor=self.user, draft=draft, valid_from=day)
        return self.workspace.url()
