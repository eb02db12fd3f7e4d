"""POST /forecast."""

from schemas.curves import ForecastReply, ForecastRequest, ForecastRow
from service.answers.steps.estimate import estimate_of
from service.answers.steps.finite import answer
from service.answers.steps.rows import report_times
from service.answers.wording.notices import about_level
from service.answers.wording.timing_notices import about_reach
from service.core.forecast.counts import forecast_counts


@answer
def forecast(request: ForecastRequest) -> ForecastReply:
    estimate = estimate_of(request)
    outlook = estimate.required_outlook()
    times = report_times(estimate, request.times, past_allowed=False)
    bounds, means = forecast_counts(outlook, times, request.level)
    date = estimate.calendar.date
    return ForecastReply(
        **estimate.header(about_reach(estimate, times.max()) + about_level(outlook, request.level)),
        level=request.level,
        failures_so_far=estimate.evidence.record.failures,
        forecast=[
            ForecastRow(time=time, date=date(time), lower=lower, median=median, upper=upper, mean=mean)
            for time, (lower, median, upper), mean in zip(
                times.tolist(), bounds.T.tolist(), means.tolist(), strict=True
            )
        ],
    )
