"""What every model's random cases are made with."""

import random
from datetime import date
from fractions import Fraction


class Dice(random.Random):
    def pick(self, *values):
        return self.choice(values)

    def chance(self, probability):
        return self.random() < probability

    def maybe(self, value, probability=0.6):
        return value if self.chance(probability) else None

    def amount(self, low, high, places=1):
        return Fraction(self.randint(low * 10**places, high * 10**places), 10**places)

    def shuffled(self, values):
        return self.sample(values, len(values))


def cell(value):
    if value is None or value is False:
        return ""
    if value is True:
        return "yes"
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, float | Fraction):
        return round(float(value), 6)  # every value is meant to be a short decimal
    return value


def as_read(rows):
    """Every row with every column, as a CSV file has them."""
    columns = dict.fromkeys(column for row in rows for column in row)
    return [{column: cell(row.get(column)) for column in columns} for row in rows]


def as_settings(values):
    return [{"name": name, "value": value} for name, value in values.items() if value is not None]
