from typing import IO

from django.db import transaction

from trunkline.accounts.access import Actor, author, authorize
from trunkline.accounts.models import Provider
from trunkline.infrastructure.locking import lock
from trunkline.infrastructure.pictures import store_picture


@transaction.atomic
def set_logo(*, actor: Actor, provider: Provider, file: IO[bytes] | None) -> None:
    """Without a file, the logo is removed. Documents that are issued keep theirs."""
    authorize(actor, provider.kept_by, provider)
    logo = store_picture(file, "file") if file else ""
    lock(provider)
    provider.refresh_from_db()
    provider.logo = logo
    provider.save_as(author(actor))
