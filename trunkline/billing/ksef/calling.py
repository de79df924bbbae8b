"""Calling KSeF for one connection, from one process at a time, and noting how it went."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime, timedelta

from django.utils import translation
from django.utils.translation import gettext_lazy as _

from trunkline.activity.mail import tell_admins
from trunkline.billing.ksef.gateway import KsefGateway, KsefSaidNo, NoAnswer, SignInRefused
from trunkline.billing.ksef.memory import KsefMemory, TooEarly
from trunkline.billing.ksef.sending import KsefPass
from trunkline.billing.models import KsefConnection
from trunkline.core import clock
from trunkline.core.errors import WrongState
from trunkline.core.phrases import Message, Phrase

# Longer than any request can take.
LEASE = timedelta(minutes=2)
AFTER_A_REFUSAL = timedelta(hours=1)


def make_a_pass(connection: KsefConnection) -> datetime | None:
    """Returns when the next is due. If KSeF does not answer, that is raised."""
    try:
        with (
            translation.override(connection.provider.language or None),
            _gateway(connection) as gateway,
        ):
            next_pass = KsefPass(gateway).run()
    except TooEarly as wait:
        next_pass = wait.until
    except (SignInRefused, KsefSaidNo) as refusal:
        next_pass = clock.now() + AFTER_A_REFUSAL
        if connection.problem != str(refusal):
            news = Phrase(
                "E-invoices of {provider} cannot be sent. {why}",
                provider=connection.provider.name,
                why=Message(str(refusal)),
            )
            tell_admins(news, connection.get_absolute_url())
    return next_pass


def open_and_close(connection: KsefConnection) -> None:
    """Sign in afresh, open a session and close it, which sends no invoice."""
    try:
        with _gateway(connection) as gateway:
            gateway.memory.access = gateway.memory.refresh = gateway.memory.session = None
            gateway.session()
            gateway.close_session()
    except TooEarly:
        raise WrongState(_("KSeF is busy with this connection. Try again in a minute.")) from None
    except (KsefSaidNo, NoAnswer, SignInRefused) as fault:
        raise WrongState(str(fault)) from None


@contextmanager
def _gateway(connection: KsefConnection) -> Iterator[KsefGateway]:
    """For one worker at a time. Notes how it went, but leaves `connection.problem` as it was."""
    stored = KsefConnection.objects.filter(pk=connection.pk)
    if not stored.exclude(busy_until__gt=clock.now()).update(busy_until=clock.now() + LEASE):
        raise TooEarly(clock.now() + LEASE / 8)
    connection.refresh_from_db()
    remembered = connection.secret_memory
    memory = (
        KsefMemory.model_validate_json(remembered)
        if remembered and isinstance(remembered, str)
        else KsefMemory()
    )
    outcome: dict[str, object] = {}

    def keep() -> None:
        stored.update(secret_memory=memory.model_dump_json(), busy_until=clock.now() + LEASE)
        outcome.update(problem="", last_contact=clock.now())

    try:
        with closing(KsefGateway(connection, memory, keep)) as gateway:
            yield gateway
    except TooEarly:
        outcome.clear()
        raise
    except Exception as fault:
        outcome = {"problem": str(fault)[:2000]}
        raise
    finally:
        stored.update(secret_memory=memory.model_dump_json(), busy_until=None, **outcome)
