from datetime import timedelta
from random import Random


class NotNow(Exception):
    """The contract has nothing that this move could be about."""


class Dice(Random):
    def pick(self, options):
        if not (options := list(options)):
            raise NotNow
        return self.choice(options)

    def chance(self, percent):
        return self.randrange(100) < percent

    def amount(self, most):
        cents = self.randint(1, max(int(most * 100), 1))
        return f"{cents // 100}.{cents % 100:02}"

    def day(self, start, earliest, latest):
        """From `earliest` to `latest` days after `start`, often at either end."""
        days = self.choice([earliest, latest, *(self.randint(earliest, latest) for _ in range(4))])
        return str(start + timedelta(days))

    def day_between(self, first, last):
        return self.day(first, 0, max((last - first).days, 0))

    def time_between(self, first, last):
        minutes = max((last - first) // timedelta(minutes=1), 0)
        return f"{last - timedelta(minutes=self.randint(0, minutes)):%Y-%m-%d %H:%M}"

    def some(self, percent, **options):
        """Each option with that chance."""
        return {name: value for name, value in options.items() if self.chance(percent)}

    def one(self, **options):
        return dict([self.choice(list(options.items()))])
