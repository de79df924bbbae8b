"""Own offers through the API. A document travels as the same YAML that the commands read."""

from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.catalog.models import PriceList
from trunkline.core.errors import InvalidInput
from trunkline.offers.defined.document.faults import FaultyDocument
from trunkline.offers.defined.document.yaml_text import LARGEST_DOCUMENT, read_yaml
from trunkline.offers.defined.models import OfferDraft
from trunkline.offers.defined.starters import starter_keys, starter_text
from trunkline.offers.defined.versions import operations, queries
from trunkline.offers.defined.versions.catalogue import catalogue
from trunkline.web.api.inputs import valid_body
from trunkline.web.api.views import Endpoint


def _yaml_field(**options: Any) -> serializers.CharField:
    return serializers.CharField(max_length=LARGEST_DOCUMENT, trim_whitespace=False, **options)


class OwnVersionSerializer(serializers.Serializer):
    price_list = serializers.IntegerField(source="price_list_id")
    valid_from = serializers.DateField()


class OwnOfferSerializer(serializers.Serializer):
    key = serializers.CharField()
    versions = OwnVersionSerializer(many=True)
    has_draft = serializers.BooleanField()


class OwnOfferDetailSerializer(OwnOfferSerializer):
    yaml = serializers.CharField(allow_null=True, help_text="The latest published version.")
    draft = serializers.CharField(allow_null=True)


class OfferTextSerializer(serializers.Serializer):
    yaml = _yaml_field()


class OfferImportSerializer(serializers.Serializer):
    yaml = _yaml_field(required=False)
    starter = serializers.ChoiceField(
        starter_keys(), required=False, help_text="In place of `yaml`."
    )
    publish = serializers.BooleanField(default=False, help_text="If not, it becomes the draft.")


class OfferPublishingSerializer(serializers.Serializer):
    valid_from = serializers.DateField(required=False, help_text="Or else the document's own.")


class OfferFaultSerializer(serializers.Serializer):
    line = serializers.IntegerField(allow_null=True)
    path = serializers.CharField()
    columns = serializers.ListField(
        child=serializers.IntegerField(), allow_null=True, help_text="Within a formula, from 0."
    )
    message = serializers.CharField()
    is_blocking = serializers.BooleanField()


class OfferReviewSerializer(serializers.Serializer):
    can_be_published = serializers.BooleanField()
    faults = OfferFaultSerializer(many=True)


def _shown(key: str) -> Any:
    versions, draft = queries.versions_of(key), OfferDraft.objects.filter(key=key).first()
    if not (versions or draft):
        raise Http404
    texts = {
        "yaml": queries.text_of(versions[-1]) if versions else None,
        "draft": draft and draft.text,
    }
    return OwnOfferDetailSerializer(
        {"key": key, "versions": versions, "has_draft": bool(draft)} | texts
    ).data


class OwnOffers(Endpoint):
    permission = Permission.ADMINISTER

    @extend_schema(responses=OwnOfferSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The offers that were entered here, published or not."""
        published, drafts = (
            catalogue().by_offer,
            set(OfferDraft.objects.values_list("key", flat=True)),
        )
        offers = [
            {"key": key, "versions": published.get(key, []), "has_draft": key in drafts}
            for key in sorted({*published, *drafts})
        ]
        return Response(OwnOfferSerializer(offers, many=True).data)

    @extend_schema(request=OfferImportSerializer, responses={201: OwnOfferDetailSerializer})
    def post(self, request: Request) -> Response:
        """Check a document in full, and make it a draft or publish it."""
        body = valid_body(OfferImportSerializer, request)
        if ("yaml" in body) == ("starter" in body):
            raise InvalidInput(_("Give either this or a starter."), field="yaml")
        saved: OfferDraft | PriceList
        if "starter" in body and body["publish"]:
            saved = operations.add_starter(actor=self.user, key=body["starter"])
        else:
            yaml = body.get("yaml") or starter_text(body["starter"])
            saved = operations.import_document(actor=self.user, yaml=yaml, publish=body["publish"])
        key = saved.key if isinstance(saved, OfferDraft) else saved.offer_key
        return Response(_shown(key), status.HTTP_201_CREATED)


class OfferCheck(Endpoint):
    permission = Permission.ADMINISTER
    stores_nothing = True

    @extend_schema(request=OfferTextSerializer, responses=OfferReviewSerializer)
    def post(self, request: Request) -> Response:
        """What would keep a document from being published, and warnings. Nothing is stored."""
        try:
            faults = queries.review_here(
                read_yaml(valid_body(OfferTextSerializer, request)["yaml"])
            ).faults
        except FaultyDocument as unreadable:
            faults = unreadable.faults
        found = {"can_be_published": not any(each.is_blocking for each in faults), "faults": faults}
        return Response(OfferReviewSerializer(found).data)


class OwnOfferDetail(Endpoint):
    permission = Permission.ADMINISTER

    @extend_schema(responses=OwnOfferDetailSerializer)
    def get(self, request: Request, key: str) -> Response:
        """An offer with its document, and its draft."""
        return Response(_shown(key))


class OwnOfferDraft(Endpoint):
    permission = Permission.ADMINISTER

    @extend_schema(request=OfferTextSerializer, responses=OwnOfferDetailSerializer)
    def put(self, request: Request, key: str) -> Response:
        """Replace the draft. Unlike an import, it may be incomplete."""
        tree = read_yaml(valid_body(OfferTextSerializer, request)["yaml"]).tree
        if tree.get("key") != key:
            raise InvalidInput(_("The document has another key than the address."), field="yaml")
        operations.save_draft(actor=self.user, tree=tree)
        return Response(_shown(key))

    @extend_schema(responses={204: None})
    def delete(self, request: Request, key: str) -> Response:
        """Discard the draft."""
        operations.discard_draft(actor=self.user, draft=get_object_or_404(OfferDraft, key=key))
        return Response(status=status.HTTP_204_NO_CONTENT)


class OwnOfferPublishing(Endpoint):
    permission = Permission.ADMINISTER

    @extend_schema(request=OfferPublishingSerializer, responses=OwnOfferDetailSerializer)
    def post(self, request: Request, key: str) -> Response:
        """Publish the draft."""
        draft, body = (
            get_object_or_404(OfferDraft, key=key),
            valid_body(OfferPublishingSerializer, request),
        )
        operations.publish_draft(actor=self.user, draft=draft, **body)
        return Response(_shown(key))
