"""Changing the key of the stored secrets, and noticing that it was changed without them."""

from django.apps import apps
from django.conf import settings
from django.db import transaction

from trunkline.core.errors import Refusal
from trunkline.infrastructure.encryption.columns import erase_former_values, secret_columns
from trunkline.infrastructure.encryption.keys import is_given_up, own_keyring, renew_key_file


def count_unreadable() -> int:
    keyring = own_keyring()
    return sum(map(keyring.lacks_key_for, _all_stored()))


def require_keys() -> None:
    if count := count_unreadable():
        raise Refusal(
            f"{count} stored secrets, such as those of authenticator apps and webhooks, were "
            "encrypted with a key that is missing here. If TRUNKLINE_ENCRYPTION_KEY or "
            "TRUNKLINE_SECRET_KEY has changed, put its former value in "
            "TRUNKLINE_OLD_ENCRYPTION_KEY and run `trunkline rotate_key`. If the home has moved, "
            f"bring its {settings.ENCRYPTION_KEY_FILE.name} file. If the key is lost, run "
            "`trunkline rotate_key --give-up-unreadable`."
        )


def rotate_key(*, give_up_unreadable: bool = False) -> int:
    """Returns how many secrets are now under the present key. A home's own key is made anew."""
    if not give_up_unreadable:
        require_keys()
    if not settings.ENCRYPTION_KEY:
        renew_key_file()
    keyring, columns = own_keyring(), secret_columns(apps)
    with transaction.atomic():
        for column in columns:
            column.rewrite(lambda stored: keyring.take_over(stored, keyring))
    erase_former_values(columns)
    return sum(not is_given_up(stored) for stored in _all_stored())


def _all_stored() -> list[str]:
    return [stored for column in secret_columns(apps) for stored in column.stored()]
