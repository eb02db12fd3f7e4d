"""The backtest that /fit runs on the caller's own data."""

from collections.abc import Sequence
from functools import partial

from schemas.fit import Backtest, BacktestRow, BacktestScore
from service.core.curves.catalogue import RANKED
from service.core.curves.family import Family
from service.core.forecast import backtest as core
from service.estimate.evidence import Evidence

LEVEL = 0.9
CUTS = (0.5, 0.6, 0.7, 0.8, 0.9)


def backtest(evidence: Evidence, families: Sequence[Family], q: float) -> Backtest:
    """`auto`, beside the best AIC among the models asked for. With effort, the effort to come is known."""
    methods: dict[str, core.Method] = {
        "auto": partial(core.auto, day=evidence.day),
        "best_aic": core.best_aic([each for each in families if each in RANKED], q),
    }
    scores, rows = [], []
    for name, method in methods.items():
        trials = core.trials(evidence.exposed, method, LEVEL, CUTS)
        if trials:
            scores.append(BacktestScore(model=name, **core.score(trials, LEVEL)._asdict()))
        for trial in trials:
            time = float(evidence.times_at(trial.cut))
            rows.append(
                BacktestRow(
                    model=name,
                    time=time,
                    date=evidence.calendar.date(time),
                    until=evidence.record.end,
                    lower=trial.lower,
                    median=trial.median,
                    upper=trial.upper,
                    actual=trial.actual,
                    covered=trial.covered,
                )
            )
    return Backtest(level=LEVEL, scores=scores, rows=rows)
