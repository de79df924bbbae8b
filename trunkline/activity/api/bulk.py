from collections.abc import Callable
from functools import cache, partial
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action as route
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.activity.actions import Action, ActionForm
from trunkline.activity.bulk import MOST_AT_ONCE, BulkAction
from trunkline.web.api.forms import serializer_for
from trunkline.web.api.inputs import valid_body


class RowOutcomeSerializer(serializers.Serializer):
    reference = serializers.CharField()
    is_done = serializers.BooleanField()
    problem = serializers.CharField(help_text="Why not, if it is not done.")


@cache
def _body_for(form: Any) -> Any:
    """A hidden field says what one record showed, so it cannot be given for several."""
    hidden = [name for name, field in form.base_fields.items() if field.widget.is_hidden]
    records = serializers.ListField(
        child=serializers.CharField(max_length=60),
        min_length=1,
        max_length=MOST_AT_ONCE,
        help_text="Their references.",
    )
    single = serializer_for(form)
    declared = {"__module__": __name__, "records": records, **dict.fromkeys(hidden)}
    return type(f"Bulk{single.__name__}", (single,), declared)


def bulk_endpoint(action: Action) -> Callable[..., Response]:
    body = _body_for(action.form)

    def form_for(user: Any, answers: dict[str, Any], subject: Any) -> ActionForm:
        build = partial(action.form, subject=subject, user=user)
        return build(data={field.name: field.value() for field in build()} | answers)

    def perform(self: Any, request: Request) -> Response:
        bulk = BulkAction(self.action_set, action, self.user, self.visible())
        answers = valid_body(body, request, partial=True)
        rows = bulk.perform(answers.pop("records", []), partial(form_for, self.user, answers))
        outcomes = [{**row._asdict(), "is_done": not row.problem} for row in rows]
        return Response(RowOutcomeSerializer(outcomes, many=True).data)

    perform.__name__ = f"bulk_{action.name.replace('-', '_')}"
    text = f"{action.label}, for several. Each is done or refused by itself."
    describe = extend_schema(
        request=body, responses=RowOutcomeSerializer(many=True), description=text
    )
    several = route(["post"], detail=False, url_path=f"bulk/{action.name}", pagination_class=None)
    return describe(several(perform))
