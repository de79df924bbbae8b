from trunkline.portal.settings.base import env

API_RATE_LIMIT = max(env.int("TRUNKLINE_API_RATE_LIMIT", 1200), 0)
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "trunkline.accounts.authentication.BearerToken",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": [
        "trunkline.web.api.json.ExactJSONParser",
        "rest_framework.parsers.MultiPartParser",
    ],
    "DEFAULT_FILTER_BACKENDS": ["trunkline.web.api.filters.ListFilters"],
    "DEFAULT_PAGINATION_CLASS": "trunkline.web.api.paging.Paging",
    "DEFAULT_SCHEMA_CLASS": "trunkline.web.api.openapi.operations.EndpointSchema",
    "EXCEPTION_HANDLER": "trunkline.web.api.errors.handle_exception",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Trunkline API",
    "DESCRIPTION": "Send `Authorization: Bearer TOKEN`. Amounts are decimal strings.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"docExpansion": "none", "persistAuthorization": True},
    # Choices stay inline: many unrelated fields are called status or kind.
    "POSTPROCESSING_HOOKS": ["trunkline.portal.api.offer_keys.without_own_offers"],
}
