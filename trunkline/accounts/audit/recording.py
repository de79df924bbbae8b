from collections.abc import Iterable
from contextlib import suppress
from datetime import timedelta
from typing import Any

from allauth.account.adapter import get_adapter
from allauth.core import context
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured, PermissionDenied
from django.utils import translation

from trunkline.accounts.access import Actor, author
from trunkline.accounts.models import AuditEntry
from trunkline.core import clock
from trunkline.core.phrases import Phrase

KEPT_FOR = timedelta(days=730)

Kind = AuditEntry.Kind


def audit(actor: Actor | None, kind: Kind, sentence: Phrase, about: Any = "") -> None:
    """`about` is a name, or a record."""
    audit_all(actor, kind, [(sentence, about)])


def audit_all(actor: Actor | None, kind: Kind, entries: Iterable[tuple[Phrase, Any]]) -> None:
    """For a write in bulk: a sentence for each record."""
    who = {"user": author(actor) if actor else None, "network_address": network_address()}
    AuditEntry.objects.bulk_create(
        (
            AuditEntry(
                **who,
                kind=kind,
                sentence=sentence,
                about=_name_of(about),
                path=about.get_absolute_url()
                if hasattr(about, "get_absolute_url") and about.pk
                else "",
            )
            for sentence, about in entries
        ),
        500,
    )


def _name_of(about: object) -> str:
    """A few records are named by the product. The log names them in one language throughout."""
    with translation.override(settings.LANGUAGE_CODE):
        return str(about)[:200]


def network_address() -> str:
    """Of whoever made the present request, as our own proxies saw it. Empty in a worker."""
    with suppress(PermissionDenied, ImproperlyConfigured):
        return get_adapter().get_client_ip(context.request)[:45] if context.request else ""
    return ""


def forget_old_entries() -> None:
    AuditEntry.objects.filter(at__lt=clock.now() - KEPT_FOR).delete()
