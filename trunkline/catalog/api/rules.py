from typing import Any

from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema
from pydantic import create_model
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.catalog.calculator import calculate, find_rule, rules_for
from trunkline.catalog.rules import RULES, Rule
from trunkline.core.phrases import Phrase
from trunkline.web.api.views import Endpoint


class RuleSerializer(serializers.Serializer):
    url = serializers.SerializerMethodField()
    name = serializers.CharField()
    title = serializers.CharField()
    summary = serializers.CharField()

    def get_url(self, rule: Rule) -> str:
        return self.context["request"].build_absolute_uri(f"{rule.name}/")


class RuleList(Endpoint):
    permission = Permission.VIEW

    @extend_schema(responses=RuleSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The calculations that can be run."""
        rules = rules_for(self.user)
        return Response(RuleSerializer(rules, many=True, context={"request": request}).data)


@extend_schema(exclude=True)
class RuleByName(Endpoint):
    permission = Permission.VIEW
    stores_nothing = True

    def post(self, request: Request, name: str) -> Response:
        return Response(calculate(find_rule(name, self.user), request.data, self.user).to_json())


def _documented(rule: Rule) -> Any:
    """The same endpoint at one rule's own address, so that the schema shows its exact fields."""
    answer = create_model(
        f"{rule.input.__name__.removesuffix('Input')}Answer",
        __module__=rule.input.__module__,
        result=(rule.result, ...),
        explanation=(list[Phrase], ...),
    )

    class OneRule(Endpoint):
        permission = Permission.VIEW
        stores_nothing = True

        @extend_schema(request=rule.input, responses=answer, description=str(rule.summary))
        def post(self, request: Request) -> Response:
            return Response(calculate(rule, request.data, self.user).to_json())

    return OneRule.as_view()


def rule_routes() -> list[URLPattern]:
    return [
        path("rules/", RuleList.as_view(), name="rule-list"),
        *(
            path(f"rules/{rule.name}/", _documented(rule), name="rule")
            for rule in RULES.in_code().values()
        ),
        path("rules/<name>/", RuleByName.as_view(), name="rule"),
    ]
