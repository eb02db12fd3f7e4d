// Open issues by name. A key, a title and a link are other people's text.
import { element } from "../common/dom.js";
import { counted, figure } from "../common/format.js";

export function issueKey({ key, url }) {
  const name = element("bdi", key);
  if (!/^https?:\/\//i.test(url ?? "")) return element("span.issue-key", name);
  return element("a.issue-key", { href: url, target: "_blank", rel: "noopener noreferrer" }, name);
}

function issueItem(issue) {
  const age = issue.age_days < 1 ? "under a day old" : `${counted(Math.round(issue.age_days), "day")} old`;
  const about = [issue.severity, issue.component].filter(Boolean).flatMap((each) => [element("bdi", each), " · "]);
  return element(
    "li",
    issueKey(issue),
    " ",
    issue.title && [element("bdi.issue-title", issue.title), " "],
    element("span.hint", about, age),
  );
}

/** `issues` are the worst of `count`. Those after the first `shown` are behind a fold. */
export function issueList(issues, count, shown = issues.length) {
  const unlisted = count > issues.length && element("li.hint", `And ${figure(count - issues.length)} more.`);
  if (issues.length <= shown + 1) return element("ul.issues", issues.map(issueItem), unlisted);
  return element(
    "div",
    issueList(issues.slice(0, shown), shown),
    foldedIssues(`${figure(count - shown)} more`, issues.slice(shown), count - shown),
  );
}

export const foldedIssues = (summary, issues, count) =>
  element("details.more", element("summary", summary), issueList(issues, count));

/** Such as "SHOP-993, SHOP-998 and 3 more". */
export function issueKeys(issues, count) {
  const keys = issues.flatMap((issue, index) => [index > 0 && ", ", issueKey(issue)]);
  return element("span", keys, count > issues.length && ` and ${figure(count - issues.length)} more`);
}
