from django.db import models

from trunkline.accounts.models import Scoped
from trunkline.core import clock
from trunkline.core.fields import StepsField


class Verification(Scoped):
    """One check of all the books, and what it found."""

    changes_with = ()

    checked_at = models.DateTimeField(default=clock.now)
    documents = models.PositiveIntegerField()
    faults = StepsField()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.checked_at:%Y-%m-%d %H:%M}"
