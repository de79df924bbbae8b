"""Editing, moving and removing one part, and trying the draft while that is typed."""

import hashlib
from functools import cached_property
from typing import Any

from django import forms
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from trunkline.core.errors import Conflict
from trunkline.offers.defined.document.faults import Place
from trunkline.offers.defined.document.offer import MOST_EXAMPLES
from trunkline.offers.defined.document.yaml_text import DocumentText, Tree
from trunkline.offers.defined.editor import parts
from trunkline.offers.defined.editor.forms import PartForm
from trunkline.offers.defined.editor.formulas import FormulaControl
from trunkline.offers.defined.editor.parts import PartKind, trail_to
from trunkline.offers.defined.editor.trees import as_list, as_mapping, value_at, with_value
from trunkline.offers.defined.editor.trial import DraftTrial
from trunkline.offers.defined.editor.views.base import AboutOffer
from trunkline.offers.defined.editor.workspace import NEW, kind_of, place_in
from trunkline.offers.defined.versions.queries import review_here
from trunkline.web.pages import FormPage


class AboutPart(AboutOffer):
    @cached_property
    def place(self) -> Place:
        return place_in(self.kwargs["place"])

    @cached_property
    def kind(self) -> PartKind:
        """Of a part that is there, or that can be added to one that is."""
        kind, place = kind_of(self.place), self.place
        assert kind is not None
        is_open = place[-1] == NEW or kind.is_single
        needed = place[: -1 if kind.is_single else -2] if is_open else place
        if value_at(self.workspace.tree, needed) is None or (is_open and kind is parts.EXAMPLE):
            raise Http404
        return kind

    @property
    def product(self) -> str:
        return str(self.place[1]) if self.place[0] == "products" and self.place[1] != NEW else ""


class PartPage(AboutPart, FormPage):
    template_name = "defined/editor/part.html"

    def get_form(self, **submitted: Any) -> PartForm:
        return PartForm(self.kind, self.workspace.tree, self.place, **submitted)

    def saved_fields(self, form: PartForm) -> list[str] | None:
        """A new part replaces nothing."""
        return [] if form.is_new else None

    def get_context(self) -> dict[str, Any]:
        workspace, place, kind = self.workspace, self.place, self.kind
        is_stored = place[-1] != NEW and value_at(workspace.tree, place) is not None
        trial = DraftTrial(workspace.tree, self._first_choice(), self.product, kind.rule)
        faults = [f for f in self.placed(workspace.quick_review.faults) if f.part == place]
        return self.trial_context(trial) | {
            "kind": kind,
            "title": kind.title_of(kind.spot(workspace.tree, place)) if is_stored else kind.title,
            "short_name": place[-1] if is_stored and kind.is_named else "",
            "holders": trail_to(workspace.tree, place[:-1] if place[2:] else ()),
            "back_url": self._outline_url(place if place[1:] != (NEW,) else ()),
            "remove_url": is_stored and not kind.is_fixed and workspace.part_url(place, "remove"),
            "address": self.kwargs["place"],
            "product": self.product,
            "is_new": place[-1] == NEW,
            "faults": faults if self.request.method == "GET" else [],
        }

    def _first_choice(self) -> dict[str, str]:
        """A table is tried with a product that reads it."""
        products = as_mapping(self.workspace.tree.get("products")).items()
        readers = [key for key, part in products if f"({self.place[-1]}" in str(part)]
        return {"try_product": readers[0]} if readers else {}

    def perform(self, form: PartForm) -> str:
        workspace, place = self.workspace, form.place
        self.store(form.tree)
        if self.kind is parts.METER and not value_at(form.tree, (*place, "lines")):
            return workspace.part_url((*place, "lines", NEW))
        faults = review_here(DocumentText(form.tree), is_quick=True).faults
        if any(each.part == place for each in self.placed(faults, form.tree)):
            self.done_message = _("Saved, but it has a mistake. Mend it before you publish.")
            return workspace.part_url(place)
        if "another" in self.request.POST:
            return self.request.path
        if self.request.FILES:
            return workspace.part_url(place)
        return self._outline_url(place)

    def _outline_url(self, place: Place) -> str:
        """Tables are the offer's, but one that is added from a product's page leads back there."""
        product = self.request.GET.get("product", "")
        if product in as_mapping(self.workspace.tree.get("products")):
            place = ("products", product)
        return self.workspace.outline_url(place)


class RemovePartPage(AboutPart, FormPage):
    title = submit_label = _("Remove")
    intro = _("It is removed from the draft. Published versions keep it.")
    done_message = _("It is removed from the draft.")
    template_name = "defined/editor/remove.html"
    is_destructive = True

    @property
    def _digest(self) -> str:
        part = value_at(self.workspace.tree, self.place)
        if part is None or self.kind.is_fixed:
            raise Http404
        return hashlib.sha256(repr(part).encode()).hexdigest()[:12]

    def get_form(self, **submitted: Any) -> forms.Form:
        form = forms.Form(**submitted)
        form.fields["seen"] = forms.CharField(widget=forms.HiddenInput, initial=self._digest)
        return form

    def get_context(self) -> dict[str, Any]:
        trail = trail_to(self.workspace.tree, self.place)
        return {"trail": trail, "back_url": self.workspace.part_url(self.place)}

    def perform(self, form: forms.Form) -> str:
        if form.cleaned_data["seen"] != self._digest:
            raise Conflict(_("The draft has changed meanwhile. Look at it again."))
        self.store(with_value(self.workspace.tree, self.place, None))
        return self.workspace.outline_url(() if self.kind is parts.PRODUCT else self.place)


class MovePartPage(AboutPart):
    """Puts a question or a line before the one above it."""

    @transaction.atomic
    def post(self, request: HttpRequest, **kwargs: object) -> HttpResponse:
        self.take_lock()
        tree, holder, name = self.workspace.tree, self.place[:-1], str(self.place[-1])
        if not self.kind.is_named or name == NEW:
            raise Http404
        entries = as_mapping(value_at(tree, holder))
        order = [each for each in entries if each != name]
        order.insert(max(list(entries).index(name) - 1, 0), name)
        self.store(with_value(tree, holder, {each: entries[each] for each in order}))
        return redirect(self.workspace.outline_url(self.place))


class TrialPage(AboutOffer):
    """Works out the side panel with a part as it is typed, and can keep that as an example."""

    def post(self, request: HttpRequest, key: str) -> HttpResponse:
        typed, tree, rule = request.POST, self.workspace.tree, ""
        product, place, formulas, problems = typed.get("try_only", ""), None, {}, []
        if address := typed.get("try_part"):
            place = place_in(address)
            kind = kind_of(place)
            assert kind is not None
            rule = kind.rule
            if typed.get("try_edited"):
                form = PartForm(kind, tree, place, data=typed)
                problems, tree, place = _problems_of(form), form.tree, form.place
                controls = [each for each in kind.controls if isinstance(each, FormulaControl)]
                formulas = {each.name: each.shown(kind.spot(tree, place)) for each in controls}
        trial = DraftTrial(tree, typed, product, rule)
        context = self.trial_context(trial, tree)
        if "keep" in typed and trial.definition and trial.outcome.example:
            context["notice"] = self._keep(trial.outcome.example)
        own = [each for each in context["trial_faults"] if each.part == place]
        if problems:
            context["trial_faults"] = [each for each in context["trial_faults"] if each not in own]
        context |= {
            "problems": problems,
            "is_update": True,
            "formulas": formulas,
            "marks": [
                (name, [f for f in own if f.field == name and f.marked]) for name in formulas
            ],
        }
        return render(request, "defined/editor/_trial_result.html", context)

    @transaction.atomic
    def _keep(self, example: Tree) -> object:
        self.take_lock()
        del self.workspace
        kept = as_list(self.workspace.tree.get("examples"))
        if len(kept) >= MOST_EXAMPLES:
            return _("The greatest number of entries is %(max_length)s.") % {
                "max_length": MOST_EXAMPLES
            }
        if example not in kept:
            self.store(self.workspace.tree | {"examples": [*kept, example]})
        return _("It is kept as an example.")


def _problems_of(form: PartForm) -> list[tuple[object, str]]:
    return [
        (form[name].label if name in form.fields else "", str(errors[0]))
        for name, errors in form.errors.items()
    ]
