// Numbers and times in words. Dates are UTC, as in the service's replies.

export const DAY = 86_400_000;
const LAST_MOMENT = Date.UTC(10_000, 0, 1);
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

// Making a format takes far longer than using one, and a view holds thousands of figures.
const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const byDigits = {};

export function figure(value, digits = 3) {
  const size = Math.abs(value);
  if (size >= 1e12 || (size > 0 && size < 1e-4)) return value.toExponential(1);
  byDigits[digits] ??= new Intl.NumberFormat("en", { maximumSignificantDigits: digits });
  return (size >= 10 ** digits ? WHOLE : byDigits[digits]).format(value);
}

/** For an axis. */
export const compact = (value) =>
  value >= 1e4 && value < 1e15
    ? value.toLocaleString("en", { notation: "compact", maximumSignificantDigits: 4 })
    : figure(value, 4);

export const between = (lower, upper) => (lower === upper ? figure(upper) : `${figure(lower)} to ${figure(upper)}`);

export const counted = (count, noun) => `${figure(count, 6)} ${noun}${count === 1 ? "" : "s"}`;

/** A share that the user gave. */
export const exactPercent = (share) => `${figure(100 * share, 10)}%`;

/** An estimate is never shown as 0% or 100%. */
export function percent(share) {
  if (share > 0.999) return "over 99.9%";
  return share < 0.001 ? "under 0.1%" : `${figure(100 * share)}%`;
}

export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export function dateText(moment, { day = true, year = true } = {}) {
  const date = new Date(moment);
  const parts = [day && date.getUTCDate(), MONTHS[date.getUTCMonth()], year && date.getUTCFullYear()];
  return parts.filter(Boolean).join(" ");
}

/** Times as dates where the data has a start, and in the data's own unit where it has none. */
export function calendarOf({ now, now_date: nowDate }) {
  const dated = nowDate != null;
  // Replies give dates to the second, and a start at midnight must not slip into the day before.
  const start = dated ? Math.round((Date.parse(nowDate) - now * DAY) / 1000) * 1000 : null;
  const moment = (time) => {
    const at = Math.round((start + time * DAY) / 1000) * 1000;
    return dated && at < LAST_MOMENT ? at : null;
  };
  const unit = dated ? "day" : "time unit";
  return {
    dated,
    now,
    unit,
    moment,
    timeOf: (at) => (at - start) / DAY,
    /** The reply's own `date` wins over one worked out here. */
    when(time, date) {
      const at = date ? Date.parse(date) : moment(time);
      return at == null ? `${dated ? "day" : "time"} ${figure(time, 4)}` : dateText(at);
    },
    span: (length) => counted(length >= 10 ? Math.round(length) : Number(length.toPrecision(2)), unit),
  };
}

/** "at most 3 new bugs in the first 30 days" */
export function targetText({ target, operation }, calendar) {
  const length = target.mission_time ?? operation?.warranty;
  const most = target.max_failures ? `at most ${counted(target.max_failures, "new bug")}` : "no new bug";
  return `${most} ${length ? `in the first ${counted(length, calendar.unit)}` : "while under support"}`;
}
