from django.conf import settings
from django.db import models
from rest_framework.utils.encoders import JSONEncoder

from trunkline.core import clock
from trunkline.infrastructure.seals import Seal


class Counter(models.Model):
    """The last number given out in one series."""

    series = models.CharField(max_length=40, primary_key=True)
    last = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return self.series


class RememberedAnswer(models.Model):
    """What the API answered to the first request that carried an Idempotency-Key."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField(default=0)
    body = models.JSONField(null=True, encoder=JSONEncoder)
    created_at = models.DateTimeField(default=clock.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_answer_per_key")]

    def __str__(self) -> str:
        return self.key


class Change(models.Model):
    """A note that a record was added or changed, for the API's `updated_since`."""

    record = models.CharField(max_length=120)
    at = models.DateTimeField(null=True, db_index=True)

    class Meta:
        indexes = [models.Index(fields=["record"], name="changes_of_a_record")]

    def __str__(self) -> str:
        return self.record


class Picture(models.Model):
    """A small PNG, such as a logo. It is named by its hash and kept, since documents show it."""

    seals = (Seal("UPDATE"), Seal("DELETE"))

    name = models.CharField(max_length=20, primary_key=True)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.name
