// Each kind of field, from its text to a policy's value (`read`) and back (`write`).
// `write` gives undefined for a value that the field cannot hold exactly.

export class Mistake extends Error {}

const QUOTED = /"(?:[^"\\\x00-\x1f]|\\["\\bfnrt]|\\u[\da-f]{4})*"/.source;
const LIST_ITEM = new RegExp(`\\s*(?:(${QUOTED})\\s*|([^,]*))(?:,|$)`, "g");
// A day, with the time that git prints after it.
const MOMENT = /(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?/.source;
const GAP = /(?:\s*[=:]\s*|[\s,;]+)/.source;
const NAME_FIRST = new RegExp(`^(?<name>.+?)${GAP}"?(?<moment>${MOMENT})"?$`);
const DATE_FIRST = new RegExp(`^"?(?<moment>${MOMENT})"?${GAP}(?!\\d\\d:\\d\\d)(?<name>.+)$`);

const quotedIf = (awkward, name) => (awkward.test(name) ? JSON.stringify(name) : name);

function numberIn(text) {
  if (/^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(text)) throw new Mistake("Leave out the thousands separator.");
  const value = Number(text.replace(",", "."));
  if (!/^(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i.test(text) || !Number.isFinite(value)) {
    throw new Mistake("Give a number of 0 or more, with no unit.");
  }
  return value;
}

// 0.9 is far more likely to mean 90% than 0.9%, and as a target 0.9% would wave anything through.
const isPercentage = (value, { closed }) => (closed ? value <= 100 : value > 1 && value < 100);

function shareIn(text, field) {
  const value = numberIn(text.replace(/\s*%$/, ""));
  if (!isPercentage(value, field)) {
    throw new Mistake(`Give a percentage ${field.closed ? "from 0 to 100" : "above 1 and below 100"}, such as 80.`);
  }
  return Number((value / 100).toPrecision(14));
}

function shareText(share, field) {
  if (typeof share === "number" && isPercentage(100 * share, field)) return `${Number((100 * share).toPrecision(14))}`;
}

/** The day of a moment that the service made from a bare day. */
function dayOf(moment, { wholeDay } = {}) {
  const [day, time] = `${moment}`.split("T");
  if (typeof moment === "string" && (!time || time === (wholeDay ? "23:59:59.999999Z" : "00:00:00Z"))) return day;
}

const namesIn = (text) =>
  [...text.matchAll(LIST_ITEM)].map(([, quoted, bare]) => (quoted ? JSON.parse(quoted) : bare.trim())).filter(Boolean);

function releaseIn(line) {
  const found = (line.match(NAME_FIRST) ?? line.match(DATE_FIRST))?.groups;
  if (!found) throw new Mistake("Give a name and a date only, with the year first: 2.3 2026-01-15");
  const [, day, time, zone] = found.moment.match(MOMENT);
  if (new Date(day).toJSON()?.slice(0, 10) !== day) throw new Mistake("There is no such day. Give year, month, day.");
  const quoted = new RegExp(`^${QUOTED}$`).test(found.name);
  if (!quoted && /[,;\t]/.test(found.name)) throw new Mistake("Keep two columns only: the name and the date.");
  return [quoted ? JSON.parse(found.name) : found.name, time ? `${day}T${time}${zone ?? ""}` : day];
}

function releasesIn(text) {
  const releases = new Map();
  for (const [index, line] of text
    .split("\n")
    .map((each) => each.replace(/^[\s,;]+|[\s,;]+$/g, ""))
    .entries()) {
    const isHeading = !releases.size && !/\d/.test(line) && /name|version|release|date/i.test(line);
    if (isHeading || !line || line.startsWith("#")) continue;
    try {
      const [name, moment] = releaseIn(line);
      if ((releases.get(name) ?? moment) !== moment) throw new Mistake("This name has another date above. Keep one.");
      releases.set(name, moment);
    } catch (error) {
      throw error instanceof Mistake
        ? new Mistake(`Line ${index + 1}, “${line.slice(0, 80)}”: ${error.message}`)
        : error;
    }
  }
  return Object.fromEntries(releases);
}

const releasesText = (releases) =>
  Object.entries(releases)
    .sort(([, a], [, b]) => Date.parse(a) - Date.parse(b))
    .map(([name, moment]) => `${quotedIf(/^[\s"#]|[,;\x00-\x1f]|[\s=:]$/, name)} ${dayOf(moment) ?? moment}`)
    .join("\n");

const asItIs = { read: (text) => text, write: (value) => value };

export const KINDS = {
  number: { read: numberIn, write: (value) => (typeof value === "number" ? `${value}` : undefined) },
  percent: { read: shareIn, write: shareText },
  list: { read: namesIn, write: (names) => names.map((name) => quotedIf(/^"|[,\x00-\x1f]/, name)).join(", ") },
  date: { ...asItIs, write: dayOf },
  releases: { read: releasesIn, write: releasesText },
  text: asItIs,
  choice: asItIs,
};
