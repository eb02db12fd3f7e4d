"""POST /forecast."""

from schemas.curves import ForecastReply, ForecastRequest, ForecastRow
from service.answers.steps.decision import reach_warnings
from service.answers.steps.finite import answer
from service.answers.steps.rows import report_times
from service.answers.steps.study import study_of
from service.answers.wording.notices import about_level
from service.core.forecast.counts import forecast_counts


@answer
def forecast(request: ForecastRequest) -> ForecastReply:
    study = study_of(request)
    outlook = study.required_outlook()
    times = report_times(study, request.times, past_allowed=False)
    bounds, means = forecast_counts(outlook, times, request.level)
    date = study.evidence.calendar.date
    return ForecastReply(
        **study.header(reach_warnings(study, times.max()) + about_level(outlook, request.level)),
        level=request.level,
        failures_so_far=study.evidence.record.failures,
        forecast=[
            ForecastRow(time=time, date=date(time), lower=lower, median=median, upper=upper, mean=mean)
            for time, (lower, median, upper), mean in zip(
                times.tolist(), bounds.T.tolist(), means.tolist(), strict=True
            )
        ],
    )
