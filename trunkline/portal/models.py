from django.db import models


class DemoMark(models.Model):
    """Its one row says that this database was filled by the demo."""

    def __str__(self) -> str:
        return "demo"
