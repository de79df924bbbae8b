"""A hub's listeners are webhooks, with the same guards, signatures, retries and log."""

from typing import Annotated

from django.db import transaction
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from pydantic import Field
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.models import Provider
from trunkline.core.errors import InvalidInput, NotOffered
from trunkline.integrations.models import Webhook
from trunkline.integrations.tmf.endpoints import ForumBody, ForumEndpoint
from trunkline.integrations.tmf.events import FEEDS, feed_of
from trunkline.integrations.tmf.queries import number_in, unsupported
from trunkline.integrations.tmf.values import as_json, link
from trunkline.integrations.webhooks.operations import save_webhook
from trunkline.orders.plans import Json


class GivenListener(ForumBody):
    callback: Annotated[str, Field(max_length=500)]
    query: Annotated[str, Field(max_length=500)] | None = None


class Hub(ForumEndpoint):
    permission = Webhook.kept_by
    api = ""

    def post(self, request: Request) -> Response:
        body, feed = GivenListener.parse(request.data), FEEDS[self.api]
        webhook = Webhook(
            name=f"TM Forum: {self.api}",
            address=body.callback,
            topics=[feed.topic.value],
            forum_events=_chosen(body.query or "", feed.event_types),
            **self._owner(),
        )
        try:
            save_webhook(actor=self.user, record=webhook)
        except InvalidInput as refusal:
            raise InvalidInput(" ".join(refusal.by_field.values()), field="callback") from None
        place = link(self.api, "hub", webhook.pk)
        shown = {"id": place["id"], "callback": webhook.address, "query": body.query}
        return Response(as_json(shown), 201, headers={"Location": place["href"]})

    def _owner(self) -> Json:
        if self.user.customer_id:
            return {"customer_id": self.user.customer_id}
        providers = Provider.visible_to(self.user)[:2]
        if len(providers) != 1:
            raise NotOffered(_("With several providers, only a customer can add a listener here."))
        return {"provider": providers[0]}


def _chosen(query: str, event_types: list[str]) -> list[str]:
    chosen = []
    for condition in filter(None, query.replace(" ", "").split("&")):
        name, _equals, values = condition.partition("=")
        if name != "eventType":
            raise unsupported(name, ["eventType"], "query")
        chosen += values.split(",")
    if unknown := set(chosen) - set(event_types):
        raise unsupported(min(unknown), event_types, "query")
    return chosen or event_types


class HubListener(ForumEndpoint):
    permission = Webhook.kept_by
    api = ""

    @transaction.atomic
    def delete(self, request: Request, key: str) -> Response:
        """It is switched off, so that its log stays."""
        webhook = get_object_or_404(
            Webhook.visible_to(self.user), pk=number_in(key), is_active=True
        )
        if not webhook.forum_events or feed_of(webhook) is not FEEDS[self.api]:
            raise Http404
        webhook.is_active = False
        save_webhook(actor=self.user, record=webhook)
        return Response(status=204)
