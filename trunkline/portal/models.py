from django.db import models


class DemoMark(models.Model):
    """A mark, in its one row, that this database was filled by the demo."""

    def __str__(self) -> str:
        return "demo"
