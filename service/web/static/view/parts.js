// Small pieces that several cards use.
import { element } from "../common/dom.js";
import { between, counted } from "../common/format.js";

const STATUSES = { passed: ["✓", "Passed"], failed: ["✕", "Not met"], unknown: ["?", "Unknown"] };

export function statusMark(status) {
  const [symbol, word] = STATUSES[status];
  return element("span.mark", { role: "img", "aria-label": word, title: word }, symbol);
}

export const fact = (id, name, value, note) =>
  element("div", { id }, element("dt", name), element("dd.value", value), element("dd.hint", note));

export function newBugsFact(id, name, { median, lower, upper, period }, calendar) {
  const note = `${between(lower, upper)} in ${counted(period, calendar.unit)}`;
  return fact(id, name, median ? `About ${counted(median, "new bug")}` : "Likely no new bug", note);
}

export function factList(facts) {
  return facts.some(Boolean) && element("dl.facts", facts.filter(Boolean));
}
