"""Entries for what libraries do on our behalf: signing in, and keeping master data's history."""

from typing import Any

from allauth.account import signals as account
from allauth.mfa import signals as mfa
from allauth.mfa.models import Authenticator
from django.contrib.auth import signals as auth
from django.dispatch import Signal, receiver
from django.utils import translation
from simple_history.signals import post_create_historical_record

from trunkline.accounts.audit.recording import Kind, audit
from trunkline.accounts.models import User
from trunkline.accounts.queries import changes_between, user_signing_in_as
from trunkline.core.phrases import Capitalised, Phrase
from trunkline.infrastructure.encryption.fields import EncryptedTextField


def _log(signal: Signal, kind: Kind, sentence: Phrase) -> None:
    def write(user: User, authenticator: Any = None, **details: object) -> None:
        # Recovery codes come and go with the app, and need no line of their own.
        comes_along = signal in (mfa.authenticator_added, mfa.authenticator_removed)
        if user and not (comes_along and authenticator.type != Authenticator.Type.TOTP):
            audit(user, kind, sentence, user)

    signal.connect(write, weak=False)


_log(auth.user_logged_in, Kind.SIGN_IN, Phrase("Signed in."))
_log(auth.user_logged_out, Kind.SIGN_IN, Phrase("Signed out."))
_log(account.password_changed, Kind.ACCESS, Phrase("Changed their password."))
_log(account.password_set, Kind.ACCESS, Phrase("Changed their password."))
_log(account.password_reset, Kind.ACCESS, Phrase("Reset their password by mail."))
_log(mfa.authenticator_added, Kind.ACCESS, Phrase("Set up an authenticator app."))
_log(mfa.authenticator_removed, Kind.ACCESS, Phrase("Removed their authenticator app."))
_log(mfa.authenticator_reset, Kind.ACCESS, Phrase("Made new recovery codes."))


@receiver(mfa.authenticator_used)
def _code_used(user: User, authenticator: Any, **details: object) -> None:
    if authenticator.type == Authenticator.Type.RECOVERY_CODES:
        audit(user, Kind.ACCESS, Phrase("Used a recovery code."), user)


@receiver(mfa.authentication_failed)
def _wrong_code(user: User, **details: object) -> None:
    audit(None, Kind.REFUSED, Phrase("Wrong code."), user)


@receiver(auth.user_login_failed)
def _wrong_password(credentials: dict[str, str], **details: object) -> None:
    # A name that is nobody's is not kept: it may be a password typed in the wrong box.
    user = user_signing_in_as(credentials.get("email") or credentials.get("username", ""))
    if user is None:
        audit(None, Kind.REFUSED, Phrase("Unknown user."))
    else:
        why = Phrase("Wrong password.") if user.is_active else Phrase("May not sign in.")
        audit(None, Kind.REFUSED, why, user)


@receiver(post_create_historical_record)
def _record_saved(
    instance: Any, history_instance: Any, history_user: User, **details: object
) -> None:
    kind = Capitalised(instance._meta.verbose_name)
    if history_instance.history_type == "-":
        # Parts without a page, such as a draft's cells, go with their whole.
        if hasattr(instance, "get_absolute_url"):
            audit(history_user, Kind.RECORD, Phrase("{kind} removed.", kind=kind), str(instance))
        return
    if history_instance.history_type == "+":
        audit(history_user, Kind.RECORD, Phrase("{kind} added.", kind=kind), instance)
        return
    # A linked record whose name is ours, such as a bundled price list, is named in English.
    with translation.override(None):
        changes = _changes(instance, history_instance)
    if changes:
        sentence = Phrase("{kind} changed. {changes}", kind=kind, changes=changes)
        audit(history_user, Kind.RECORD, sentence, instance)


def _changes(record: Any, version: Any) -> list[Phrase]:
    earlier = record.history.filter(history_id__lt=version.history_id)
    if before := earlier.order_by("history_id").last():
        return [
            Phrase("{field}: {old} → {new}", field=Capitalised(field), old=old, new=new)
            for field, old, new in changes_between(record, version, before)
        ]
    # It was made in bulk, as the cells of a draft are, so only its new state is known.
    fields = [
        field
        for field in version.tracked_fields
        if not (field.primary_key or isinstance(field, EncryptedTextField))
    ]
    return [
        Phrase(
            "{field}: {new}",
            field=Capitalised(field.verbose_name),
            new=str(getattr(record, field.name)),
        )
        for field in fields
    ]
