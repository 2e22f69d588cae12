from django.db import models


class Daypart(models.Model):
    """A named window, such as morning drive, that advertisers can choose in one step."""

    name = models.CharField(max_length=60)
    days = models.PositiveSmallIntegerField()
    start = models.TimeField()
    end = models.TimeField()

    class Meta:
        ordering = ["start", "pk"]

    def __str__(self) -> str:
        return self.name
