"""Lengths of time."""

from datetime import timedelta

ONE_DAY = timedelta(days=1)
# In seconds.
DAY = 86_400
YEAR = 365 * DAY
