from django.db import models


class StoredVersion(models.Model):
    """The version of all the answers, facts and specifications that are stored for an offer.

    An offer without a row is at version 1.
    """

    offer_key = models.CharField(max_length=40, primary_key=True)
    version = models.PositiveSmallIntegerField()

    def __str__(self) -> str:
        return f"{self.offer_key} {self.version}"
