"""The API's side of acting for a customer: the same bodies, with how and when they came."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, wraps
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.access import authorize
from trunkline.accounts.roles import Permission
from trunkline.activity.keying_in import ReceiptForm, is_keying_in, keyed_in
from trunkline.core.errors import InvalidFields
from trunkline.web.api.forms import api_field, valid_form
from trunkline.web.api.inputs import taken_apart

FIELDS = tuple(ReceiptForm.base_fields)


@cache
def with_receipt(body: Any = None) -> type[serializers.Serializer]:
    """For the schema: a customer's request, as staff may send it too."""
    added = {name: api_field(ReceiptForm.base_fields[name], is_prefilled=True) for name in FIELDS}
    name = f"Keyed{body.__name__}" if body else "ReceiptInput"
    return type(name, (body or serializers.Serializer,), added)


@contextmanager
def as_sent(request: Request, *, is_binding: bool = True) -> Iterator[None]:
    """Around a customer's step. Staff must say how and when it came, if it binds the customer."""
    user: Any = request.user
    with taken_apart(request, FIELDS) as given:
        if not is_keying_in(user, Permission.ORDER):
            if given:
                raise InvalidFields(dict.fromkeys(given, _("You cannot set this field.")))
            yield
            return
        if is_binding and not (given.get("received_on") or given.get("received_at")):
            missing = ["received_on", *["received_by"] * ("received_by" not in given)]
            raise InvalidFields(dict.fromkeys(missing, _("This field is required.")))

        def build(**submitted: Any) -> ReceiptForm:
            return ReceiptForm(initial={} if is_binding else {"received_by": "other"}, **submitted)

        form = valid_form(request, build, given)
        with keyed_in(user, form.receipt, form.sent_files):
            yield


def customers_step(handler: Callable[..., Response]) -> Callable[..., Response]:
    """For a handler that is not an action's. Document its body `with_receipt`."""

    @wraps(handler)
    def keyed(view: Any, request: Request, *args: Any, **kwargs: Any) -> Response:
        if view.detail:
            view.get_object()
        authorize(view.user, Permission.ORDER)
        with as_sent(request, is_binding=not view.stores_nothing):
            return handler(view, request, *args, **kwargs)

    return keyed
