"""A write that is repeated with the same Idempotency-Key gets the first answer again."""

import hashlib
import json
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import QueryDict
from django.utils.translation import gettext as _
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.core import clock
from trunkline.core.errors import InvalidInput, Refusal
from trunkline.infrastructure.models import RememberedAnswer

HEADER = "Idempotency-Key"
MAX_KEY_LENGTH = 255
KEPT_FOR = timedelta(days=30)

Handler = Callable[..., Response]


class KeyReused(Refusal):
    code = "key_reused"


def once_per_key(handler: Handler, key: str) -> Handler:
    if len(key) > MAX_KEY_LENGTH or not key.isprintable():
        message = _("Use at most %(count)s printable characters.") % {"count": MAX_KEY_LENGTH}
        raise InvalidInput(message, field=HEADER)

    # The key is stored in the transaction of the write: a refusal frees it, and a
    # concurrent twin waits on the unique index until the first answer exists.
    @transaction.atomic
    def handle(request: Request, *args: Any, **kwargs: Any) -> Response:
        fingerprint = _fingerprint(request)
        answer, is_first = RememberedAnswer.objects.get_or_create(
            user=request.user, key=key, defaults={"fingerprint": fingerprint}
        )
        if is_first:
            response = handler(request, *args, **kwargs)
            answer.status, answer.body = response.status_code, response.data
            answer.save()
            return response
        if answer.fingerprint != fingerprint:
            raise KeyReused(_("This key was used for a different request."), field=HEADER)
        return Response(answer.body, answer.status, headers={"Idempotent-Replayed": "true"})

    return handle


def forget_old_answers() -> None:
    RememberedAnswer.objects.filter(created_at__lt=clock.now() - KEPT_FOR).delete()


def _fingerprint(request: Request) -> str:
    body = dict(request.data.lists()) if isinstance(request.data, QueryDict) else request.data
    content = json.dumps([request.method, request.path, body], sort_keys=True, default=_as_text)
    return hashlib.sha256(content.encode()).hexdigest()


def _as_text(value: object) -> str:
    if not isinstance(value, UploadedFile):
        return str(value)
    digest = hashlib.sha256()
    for chunk in value.chunks():
        digest.update(chunk)
    value.seek(0)
    return f"{value.name} {digest.hexdigest()}"
