"""The stated limits. Past any of them the reply is 413."""

MAX_BODY_BYTES = 32 * 1024 * 1024
MAX_NESTING = 64
MAX_FAILURES = 200_000
MAX_INTERVALS = 20_000
MAX_COVARIATES = 10
MAX_SERVICE_PACKS = 100
MAX_RELEASES = 2_000
MAX_IDLE_PERIODS = 1_000
MAX_TIMES = 2_000
MAX_SWEEP_POINTS = 1_000
MAX_HISTORY_POINTS = 520
MAX_BATCH_ITEMS = 100
# Over all items. Each is a row of the reply, which is held whole.
MAX_BATCH_TIMES = 20_000
# Release searches in one request, each counted once for every stretch between service packs.
MAX_WORK = 10_000
AUTO_WORK = 5
OPTIMAL_PACKS_WORK = 20
TIMES_PER_SEARCH = 100
# Failures (or intervals) times models, for the Kolmogorov-Smirnov test's refits.
MAX_GOODNESS_OF_FIT_WORK = 20_000
