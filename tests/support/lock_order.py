"""Fails every test in which an operation takes its locks against `LOCK_ORDER`."""

import sys
import threading

from django.db.models import Model, QuerySet
from django.db.transaction import Atomic

from trunkline.infrastructure.locking import LOCK_ORDER


class _Transaction(threading.local):
    def __init__(self):
        # For each open block, whether it is the product's. Those of fixtures do not count.
        self.blocks = []
        self.locked, self.made = set(), set()

    def take(self, label, keys):
        # Nobody else can see a row that this transaction has made.
        if label in self.locked or all((label, key) in self.made for key in keys):
            return
        later = self.locked.intersection(LOCK_ORDER[LOCK_ORDER.index(label) + 1 :])
        assert not later, f"{label} is locked after {', '.join(sorted(later))}."
        self.locked.add(label)


def watch_locks(patches):
    this = _Transaction()
    fetch, save = QuerySet._fetch_all, Model.save_base
    enter, leave = Atomic.__enter__, Atomic.__exit__

    def entered(block):
        caller = sys._getframe(1)
        module = caller.f_globals["__name__"]
        if module == "contextlib":
            module = getattr(caller.f_locals.get("func"), "__module__", module)
        enter(block)
        this.blocks.append(module.startswith("trunkline."))

    def left(block, *failure):
        del this.blocks[-1:]
        if not any(this.blocks):
            this.locked, this.made = set(), set()
        return leave(block, *failure)

    def saved(row, *args, **kwargs):
        is_new = row._state.adding
        save(row, *args, **kwargs)
        if is_new and any(this.blocks):
            this.made.add((row._meta.label, row.pk))

    def fetched(rows):
        query = rows._query
        waits = query.select_for_update and not query.select_for_update_skip_locked
        is_first_read = rows._result_cache is None
        fetch(rows)
        if waits and is_first_read and any(this.blocks) and rows.model._meta.label in LOCK_ORDER:
            keys = [getattr(row, "pk", None) for row in rows._result_cache]
            this.take(rows.model._meta.label, keys)

    patches.setattr(QuerySet, "_fetch_all", fetched)
    patches.setattr(Model, "save_base", saved)
    patches.setattr(Atomic, "__enter__", entered)
    patches.setattr(Atomic, "__exit__", left)
