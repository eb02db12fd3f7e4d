// Where a time axis has its ticks: on round days, months or years, in UTC.
import { DAY, dateText } from "../common/format.js";

const DAY_STEPS = [1, 2, 7, 14];
const MONTH_STEPS = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 2400, 6000, 12_000, 24_000, 60_000];

/** At most about `most` of {value, label} between two times that both have dates. */
export function dateTicks(calendar, from, to, most) {
  const [first, last] = [calendar.moment(from), calendar.moment(to)];
  const room = (to - from) / most;
  const days = DAY_STEPS.find((step) => step >= room);
  const ticks = [];
  const add = (at, label) => at >= first && ticks.push({ value: calendar.timeOf(at), label });
  if (days) {
    for (let at = Math.ceil(first / DAY) * DAY; at <= last; at += days * DAY) {
      add(at, dateText(at, { year: false }));
    }
  } else {
    const step = MONTH_STEPS.find((months) => months * 30.5 >= room) ?? MONTH_STEPS.at(-1);
    const monthStart = (months) => new Date(0).setUTCFullYear(0, months, 1);
    const january = new Date(first).getUTCFullYear() * 12;
    for (let month = january - (january % step); monthStart(month) <= last; month += step) {
      const year = !ticks.length || month % 12 === 0;
      add(monthStart(month), step < 12 ? dateText(monthStart(month), { day: false, year }) : String(month / 12));
    }
  }
  return ticks.length ? ticks : [{ value: from, label: dateText(first) }];
}
