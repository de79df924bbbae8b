from django.db import models

from trunkline.accounts.models import User
from trunkline.core import clock


class CalendarLink(models.Model):
    """A user's private address for their calendar.

    A calendar program cannot sign in, so the secret in its address stands for the user.
    """

    user = models.OneToOneField(User, models.CASCADE, primary_key=True, related_name="+")
    secret_hash = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=clock.now)

    def __str__(self) -> str:
        return str(self.user)
