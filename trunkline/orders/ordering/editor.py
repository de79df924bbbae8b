"""The order form: it asks only what applies, and prices as you type."""

from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement, Customer
from trunkline.accounts.receipts import as_received
from trunkline.accounts.roles import Permission
from trunkline.accounts.sites.models import CustomerSite
from trunkline.activity.keying_in import ReceiptForm, is_keying_in, keyed_in
from trunkline.activity.models import Attachment
from trunkline.core.errors import InvalidFields, Refusal
from trunkline.orders.models import Order, Service
from trunkline.orders.ordering import queries
from trunkline.orders.ordering.forms import SubmissionForm
from trunkline.orders.ordering.operations import Intent, lock_for_editing, submit
from trunkline.orders.ordering.places import answers_at, answers_like, places_of, takes_site_lists
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import PRODUCTS, Orderable
from trunkline.orders.quotes.pricing import Pricing, price
from trunkline.orders.services.changes import SERVICE_FIELD
from trunkline.orders.services.queries import orderable_for, services_for
from trunkline.web.conflicts import Shown
from trunkline.web.forms import show_refusal
from trunkline.web.pages import Page, go_to
from trunkline.web.schema_forms import SchemaForm, flatten

CUSTOMERS_SHOWN = 30
_DONE = {
    Intent.DRAFT: _("Saved as a draft."),
    Intent.QUOTE: _("Here is your quote."),
    Intent.ORDER: _("Your order is placed. The order form is on its way by mail."),
}


_ASKED = _("A colleague must approve this order, and has been asked to.")


class ChooseProductPage(Page):
    permission = Permission.ORDER
    form_page = "order-add"

    def offers(self, product: Orderable) -> bool:
        return not product.acts_on

    def get(self, request: HttpRequest) -> HttpResponse:
        asked = request.GET.get("customer", "")
        if self.user.customer_id is None and not (asked.isdecimal() and len(asked) < 10):
            return self._ask_for_whom(request)
        customer = self.user.customer or get_object_or_404(Customer.visible_to(self.user), pk=asked)
        orderable = queries.orderable(self.user, customer=customer)
        choices = [
            (agreement, product, reverse(self.form_page, args=[agreement.pk, product.key]))
            for agreement, product in orderable
            if self.offers(product)
        ]
        if len(choices) == 1:
            return redirect(choices[0][2])
        context = {"choices": choices, "has_agreement": bool(orderable), "customer": customer}
        return render(request, "orders/choose_product.html", context)

    def _ask_for_whom(self, request: HttpRequest) -> HttpResponse:
        signed = Agreement.visible_to(self.user).filter(is_signed=True).values("customer")
        found = Customer.objects.filter(
            pk__in=signed, name__icontains=request.GET.get("q", "")[:200].replace("\0", "")
        )
        context = {"customers": found[:CUSTOMERS_SHOWN]}
        return render(request, "orders/choose_customer.html", context)


@dataclass(frozen=True)
class OrderEditor:
    """The state of one order form.

    The form is for `order`, if that is saved. It is about a `service`, or a `first` order.
    """

    agreement: Agreement
    product: Orderable
    order: Order | None = None
    service: Service | None = None
    first: Order | None = None
    starts_with: Json | None = None

    def form(self, data: Any = None) -> SchemaForm:
        values = self.order.answers if self.order else dict(self.starts_with or {})
        about = self.service or self.first
        if about and not self.order:
            values = self.product.first_answers(self.service) if self.service else {}
            values[SERVICE_FIELD] = about.reference
        options = {**self.product.options(self.agreement, data or flatten(values))}
        if about:
            options[SERVICE_FIELD] = [(about.reference, f"{about} · {about.label}")]
        return SchemaForm(self.product.schema, data, values=values, options=options)

    def stored_forms(self) -> tuple[SchemaForm, SubmissionForm]:
        if not (order := self.order):
            return self.form(), SubmissionForm()
        initial = {"key": order.submission_key, "customer_reference": order.customer_reference}
        return self.form(), SubmissionForm(initial=initial)

    def answers(self, form: SchemaForm) -> Json:
        """What was typed, less the fields that the other answers hide."""
        return form.values(leave_out=list(self.product.guide(form.values(), self.agreement).hidden))

    def shown(self, form: SchemaForm) -> dict[str, object]:
        """The preview gets a form of its own, so that only what was refused shows as an error."""
        typed = form.data if form.is_bound else {field.name: field.value() for field in form}
        return self.preview(self.form(typed))

    def preview(self, form: SchemaForm) -> dict[str, object]:
        """The price of what has been typed, or what keeps it from having one."""
        guide = self.product.guide(form.values(), self.agreement)
        # The page is about to replace these choices, so they must not hide the price.
        stale = [path for path, open_ in guide.allowed.items() if form[path].value() not in open_]
        context: dict[str, Any] = {
            "guide": {
                "hidden": list(guide.hidden),
                "allowed": guide.allowed,
                "suggested": guide.suggested,
                "menus": {path: form.menu(path) for path in form.paths_like(guide.refreshed)},
            },
            "currency": self.agreement.offer.currency,
            "order": self.order,
            "variation": self.product.variation,
        }
        try:
            if form.errors:
                raise InvalidFields({path: str(texts[0]) for path, texts in form.errors.items()})
            context["pricing"] = self._price(form, [*guide.hidden, *stale])
            context["guesses"] = context["pricing"].plan.guesses
        except Refusal as refusal:
            context["guesses"] = refusal.guesses
            context["obstacles"] = [
                (form.full_label(path), text) for path, text in refusal.by_field.items()
            ]
        return context

    @property
    def takes_site_lists(self) -> bool:
        return takes_site_lists(self.product)

    def saved_sites(self) -> dict[str, object]:
        """For the menus that fill in an address: one for each that the form asks for."""
        places = places_of(self.product)
        sites = list(CustomerSite.kept_for(self.agreement.customer_id)) if places else []
        return {
            "names": [site.name for site in sites],
            "menus": {
                place["street"]: [answers_at(place, site.parts) for site in sites]
                for place in places
            },
        }

    def _price(self, form: SchemaForm, leave_out: list[str]) -> Pricing:
        try:
            return price(self.agreement, self.product, form.values(leave_out=leave_out), self.order)
        except InvalidFields as refusal:
            # A half-typed detail, such as a registration number, must not hide the price.
            if not set(refusal.by_field) <= set(form.details) - set(leave_out):
                raise
            return self._price(form, [*leave_out, *refusal.by_field])


class EditorPage(Page):
    permission = Permission.ORDER
    receipt_form: ReceiptForm | None = None

    def target(self) -> OrderEditor:
        if "service" in self.kwargs:
            services = services_for(self.user)
            service = get_object_or_404(services, reference=self.kwargs["service"])
            for product in orderable_for(service):
                if product.key == self.kwargs["product"]:
                    return OrderEditor(service.agreement, product, service=service)
            raise Http404
        if "first" in self.kwargs:
            first = get_object_or_404(queries.orders_for(self.user), reference=self.kwargs["first"])
            for product in queries.orderable_behind(first):
                if product.key == self.kwargs["product"]:
                    return OrderEditor(first.agreement, product, first=first)
            raise Http404
        if "reference" in self.kwargs:
            order = get_object_or_404(
                queries.orders_for(self.user), reference=self.kwargs["reference"]
            )
            named = str(order.answers.get(SERVICE_FIELD)).upper()
            return OrderEditor(
                order.agreement,
                PRODUCTS[order.product_key],
                order,
                services_for(self.user).filter(reference=named).first(),
                queries.orders_for(self.user).filter(reference=named).first(),
            )
        for agreement, product in queries.orderable(self.user, pk=self.kwargs["agreement"]):
            if (agreement.pk, product.key) == (self.kwargs["agreement"], self.kwargs["product"]):
                return OrderEditor(agreement, product, starts_with=self._like(agreement, product))
        raise Http404

    def _like(self, agreement: Agreement, product: Orderable) -> Json | None:
        """The answers of the earlier order that the address names."""
        if not (reference := self.request.GET.get("like", "").replace("\0", "")):
            return None
        earlier = queries.orders_for(self.user).filter(agreement=agreement, product_key=product.key)
        return answers_like(get_object_or_404(earlier, reference=reference))

    def get(self, request: HttpRequest, **kwargs: object) -> HttpResponse:
        target = self.target()
        if (order := target.order) and not (order.is_editable and order.fits_its_form):
            return redirect(order)
        stored = target.stored_forms()
        if is_keying_in(self.user, self.permission):
            self.receipt_form = ReceiptForm()
        return self._show(target, *stored, Shown(*stored))

    def post(self, request: HttpRequest, **kwargs: object) -> HttpResponse:
        target = self.target()
        if is_keying_in(self.user, self.permission):
            self.receipt_form = ReceiptForm(request.POST, request.FILES)
        with as_received(self.receipt_form.receipt if self.receipt_form else None):
            return self._answer(request, target)

    def _answer(self, request: HttpRequest, target: OrderEditor) -> HttpResponse:
        form, receipt = target.form(request.POST), self.receipt_form
        if request.POST.get("intent") not in list(Intent):
            return render(request, "orders/_live_price.html", target.preview(form))
        intent, submission = (
            Intent(request.POST["intent"]),
            SubmissionForm(request.POST, request.FILES),
        )
        shown = Shown(data=request.POST)
        if all([form.is_valid(), submission.is_valid(), not receipt or receipt.is_valid()]):
            try:
                with (
                    keyed_in(self.user, receipt.receipt, receipt.sent_files)
                    if receipt
                    else transaction.atomic()
                ):
                    if target.order:
                        lock_for_editing(target.order)
                    if target.order and target.order.is_editable:
                        shown = Shown(*target.stored_forms(), data=request.POST)
                        shown.check()
                    order = self._submit(target, form, submission, intent)
            except Refusal as refusal:
                owners = (
                    each for each in (submission, receipt) if each and refusal.field in each.fields
                )
                show_refusal(next(owners, form), refusal)
            else:
                messages.success(request, _ASKED if order.awaits_approval else _DONE[intent])
                page = "order-edit" if intent is Intent.DRAFT else "order"
                return go_to(request, reverse(page, args=[order.reference]))
        return self._show(target, form, submission, shown)

    def _submit(
        self, target: OrderEditor, form: SchemaForm, submission: SubmissionForm, intent: Intent
    ) -> Order:
        known_key = {"key": target.order.submission_key} if target.order else {}
        return submit(
            actor=self.user,
            agreement=target.agreement,
            product=target.product,
            answers=target.answers(form),
            intent=intent,
            **submission.cleaned_data | known_key,
        )

    def _show(
        self, target: OrderEditor, form: SchemaForm, submission: SubmissionForm, shown: Shown
    ) -> HttpResponse:
        context = {
            **target.shown(form),
            "view": self,
            "target": target,
            "form": form,
            "submission": submission,
            "shown": shown if target.order else "",
            "attachments": Attachment.about(target.order, self.user) if target.order else [],
        }
        return render(self.request, "orders/editor.html", context)
