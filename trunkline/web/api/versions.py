"""A record's ETag, and writes that carry it back in If-Match."""

from collections.abc import Callable
from typing import Any

from django.db import models, transaction
from django.utils.translation import gettext as _
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.core.errors import Conflict
from trunkline.web.conflicts import version_of

HEADER = "If-Match"

Handler = Callable[..., Response]


def etag_of(record: models.Model) -> str:
    return f'"{version_of(record)}"'


def unless_changed(handler: Handler, locked_record: Callable[[], models.Model]) -> Handler:
    """Even without the header, the lock keeps two edits of different fields from undoing one."""

    @transaction.atomic
    def handle(request: Request, *args: Any, **kwargs: Any) -> Response:
        record = locked_record()
        # A proxy that compresses answers marks their tags as weak.
        tags = request.headers.get(HEADER, "*").split(",")
        if not {"*", version_of(record)} & {
            tag.strip().removeprefix("W/").strip('"') for tag in tags
        }:
            raise Conflict(_("Someone changed this after you read it. Read it again."))
        return handler(request, *args, **kwargs)

    return handle
