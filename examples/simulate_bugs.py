"""Prints bugs.csv: the Jira export of a simulated project, with six past releases and 3.0 in test.

Give a day up to 2026-09-29, such as 2026-08-15, for the export as it stands then.
"""

import sys
from datetime import date

from service.web.simulated_tracker import export

sys.stdout.write(export(*map(date.fromisoformat, sys.argv[1:2])))
