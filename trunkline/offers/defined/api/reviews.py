"""What the editor shows before and after publishing: a draft's consequences, and the history."""

from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.offers.defined.api.offers import OfferPublishingSerializer
from trunkline.offers.defined.document.yaml_text import read_yaml
from trunkline.offers.defined.editor.comparison import (
    offer_changes,
    service_effects,
    version_in_force,
)
from trunkline.offers.defined.editor.history import offer_history
from trunkline.offers.defined.editor.workspace import Workspace
from trunkline.offers.defined.versions import queries
from trunkline.web.api.inputs import valid_body
from trunkline.web.api.views import Endpoint


class OfferChangeSerializer(serializers.Serializer):
    what = serializers.CharField()
    before = serializers.CharField(help_text="Empty for what is new.")
    after = serializers.CharField(help_text="Empty for what goes.")


class ServiceEffectSerializer(serializers.Serializer):
    service = serializers.CharField(source="service.reference")
    monthly = serializers.CharField(help_text="Its monthly total without the new version.")
    with_version = serializers.CharField()
    if_ordered_anew = serializers.CharField(allow_null=True)
    obstacle = serializers.CharField(help_text="Why it could not be ordered anew.")


class ServiceEffectsSerializer(serializers.Serializer):
    monthly = serializers.CharField(help_text="Of all running services, without the new version.")
    with_version = serializers.CharField()
    if_ordered_anew = serializers.CharField()
    affected = ServiceEffectSerializer(many=True)


class OfferPreviewSerializer(serializers.Serializer):
    valid_from = serializers.DateField()
    changes = OfferChangeSerializer(many=True)
    running_services = ServiceEffectsSerializer()


class OfferEventSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    author = serializers.CharField(allow_null=True)
    sentence = serializers.CharField()
    changes = OfferChangeSerializer(many=True)


class OwnOfferPreview(Endpoint):
    permission = Permission.ADMINISTER
    stores_nothing = True

    @extend_schema(request=OfferPublishingSerializer, responses=OfferPreviewSerializer)
    def post(self, request: Request, key: str) -> Response:
        """What publishing the draft would change, also for running services. Nothing is stored."""
        workspace, body = Workspace.of(key), valid_body(OfferPublishingSerializer, request)
        if workspace.draft is None:
            raise Http404
        definition = queries.review_here(workspace.document).approved()
        day = body.get("valid_from") or queries.first_day_for(definition)
        base = version_in_force(key, day)
        before = read_yaml(queries.text_of(base)).tree if base else {}
        preview = {
            "valid_from": day,
            "changes": offer_changes(before, workspace.tree),
            "running_services": service_effects(definition, day),
        }
        return Response(OfferPreviewSerializer(preview).data)


class OwnOfferHistory(Endpoint):
    permission = Permission.ADMINISTER

    @extend_schema(responses=OfferEventSerializer(many=True))
    def get(self, request: Request, key: str) -> Response:
        """Who changed and published the offer. The latest 30 events, newest first."""
        return Response(OfferEventSerializer(offer_history(Workspace.of(key).key), many=True).data)
