"""POST /forecast."""

from schemas.curves import ForecastReply, ForecastRequest, ForecastRow
from service.answers.guards.finite import answer
from service.answers.reply_parts.curve_rows import report_times
from service.answers.reply_parts.estimate import header
from service.core.forecast.counts import forecast_counts
from service.decide.doubts import about_level, about_reach
from service.estimate.estimate import estimate_of


@answer
def forecast(request: ForecastRequest) -> ForecastReply:
    estimate = estimate_of(request)
    outlook = estimate.required_outlook()
    times = report_times(estimate, request.times, past_allowed=False)
    bounds, means = forecast_counts(outlook, times, request.level)
    date = estimate.calendar.date
    return ForecastReply(
        **header(estimate, about_reach(estimate, times.max()), about_level(outlook, request.level)),
        level=request.level,
        failures_so_far=estimate.evidence.record.failures,
        forecast=[
            ForecastRow(time=time, date=date(time), lower=lower, median=median, upper=upper, mean=mean)
            for time, (lower, median, upper), mean in zip(
                times.tolist(), bounds.T.tolist(), means.tolist(), strict=True
            )
        ],
    )
