"""One contract in play: its clock, its story so far, and what its people saw and agreed to."""

from collections import Counter
from contextlib import ExitStack, contextmanager
from copy import deepcopy
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.db import connection, transaction

from tests.contracts.writes import Writes
from tests.support.world import ROME, rome
from trunkline.accounts.models import Agreement
from trunkline.activity.jobs import external_subscribers, run_due_jobs
from trunkline.activity.models import Job
from trunkline.core import clock
from trunkline.core.errors import Refusal
from trunkline.offers.defined.versions.catalogue import read_catalogue

MOVES = {}


class Step(NamedTuple):
    """A move with its answers. They are plain values, so a story can be pasted into a test."""

    move: str
    answers: dict

    def __repr__(self):
        answers = "".join(f", {name}={value!r}" for name, value in self.answers.items())
        return f"step({self.move!r}{answers})"

    def but(self, **answers):
        return Step(self.move, self.answers | answers)


def step(move, **answers):
    return Step(move, answers)


class Price(NamedTuple):
    one_off: Decimal
    monthly: Decimal


@dataclass
class Notebook:
    """What people saw and did, noted by the moves. The invariants hold the books against it."""

    # By the reference of the order.
    shown: dict[str, Price] = field(default_factory=dict)
    accepted: dict[str, Price] = field(default_factory=dict)
    cancellation_fees: dict[str, Decimal] = field(default_factory=dict)
    delivered_on: dict[str, str] = field(default_factory=dict)
    delivery_recorded_at: dict[str, datetime] = field(default_factory=dict)
    voided: set[str] = field(default_factory=set)
    # The months and the percentage off of each step of its ramp.
    ramps: dict[str, list[tuple[int, Decimal]]] = field(default_factory=dict)
    # By service: the first and last day of each suspension, and whether it is free.
    suspensions: dict[str, list[list]] = field(default_factory=dict)
    # The rows of each usage file, by its reference.
    usage: dict[str, list[str]] = field(default_factory=dict)
    # By service: each month's quantity, or the rates at each local time.
    metered: dict[str, dict] = field(default_factory=dict)
    # Money that really moved: by day and amount, what each way of recording it said it was for.
    closed_journals: dict = field(default_factory=dict)
    transfers: dict[tuple[str, str], dict[str, str]] = field(default_factory=dict)


class Contract:
    def __init__(self, world, offer, stack):
        self.world, self.offer, self._stack = world, offer, stack
        self.story, self.refusals = [], Counter()
        self.notes = Notebook()
        self._seen = {}
        self.keyed_in_by = None

    @classmethod
    @contextmanager
    def begun(cls, world, offer):
        """Its records and its moves of the clock are undone at the end."""
        try:
            with transaction.atomic(), ExitStack() as stack:
                try:
                    yield cls(world, offer, stack)
                finally:
                    transaction.set_rollback(True)
        finally:
            read_catalogue()

    @contextmanager
    def branch(self):
        """One way for it to go on. Afterwards it is as it was."""
        with self.begun(self.world, self.offer) as branch:
            branch.story, branch.notes = list(self.story), deepcopy(self.notes)
            yield branch

    # Playing

    def play(self, step):
        """Whether the step was taken. One that is refused must leave nothing behind."""
        self.story.append(step)
        try:
            with connection.execute_wrapper(writes := Writes()):
                MOVES[step.move].take(self, **step.answers)
        except Refusal as refusal:
            self._seen.clear()
            assert not writes.standing, f"A refusal left something behind: {writes.standing[0]}"
            self.refusals[self.story.pop().move, refusal.message] += 1
            return False
        self.work()
        return True

    def work(self):
        run_due_jobs(external=False)
        self._seen.clear()
        failed = Job.objects.exclude(last_error="").values_list("subscriber", "last_error").first()
        assert not failed, f"A job failed: {failed}"

    def wait_until(self, moment, on_time):
        """The workers do the first few jobs `on_time`, and catch up with the rest at the end."""
        alarms = Job.objects.exclude(subscriber__in=external_subscribers()).order_by("due_at")
        due = alarms.filter(due_at__lt=rome(moment)).values_list("due_at", flat=True)
        for _round in range(on_time):
            if not (next_due := due.first()):
                break
            self._set_clock(next_due)
            self.work()
        self._set_clock(rome(moment))

    def _set_clock(self, moment):
        self._stack.enter_context(clock.stopped_at(max(moment, clock.now())))

    # Looking

    @property
    def now(self):
        return clock.now().astimezone(ROME)

    @property
    def today(self):
        return self.now.date()

    @property
    def staff(self):
        return self.world.staff

    @property
    def agreements(self):
        """The customer's, and for leased lines that of whoever may take them over."""
        rows = Agreement.objects.filter(offer_key=self.offer).select_related("customer", "provider")
        return self.once("agreements", lambda: list(rows.order_by("pk")))

    @property
    def agreement(self):
        return self.agreements[0]

    def customer_of(self, agreement):
        world = self.world
        if self.keyed_in_by:
            return self.keyed_in_by
        return world.orderer if agreement.customer_id == world.customer.pk else world.rival

    def all(self, model):
        """Each contract has the database to itself, so these are its own."""
        return self.once(model, lambda: list(model.objects.order_by("pk")))

    def once(self, key, look):
        """What was looked up holds until the next step."""
        if key not in self._seen:
            self._seen[key] = look()
        return self._seen[key]
