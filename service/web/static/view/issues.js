// Open issues by name. A key, a title and a link are other people's text.
import { caption, element } from "../common/dom.js";
import { figure } from "../common/format.js";

function issueKey({ key, url }) {
  const name = element("bdi", key);
  if (!/^https?:\/\//i.test(url ?? "")) return element("span.issue-key", name);
  return element("a.issue-key", { href: url, target: "_blank", rel: "noopener noreferrer" }, name);
}

function issueItem(issue) {
  const about = issue.about.flatMap((each, index) => [index > 0 && " · ", element("bdi", each)]);
  const title = issue.title && [element("bdi.issue-title", issue.title), " "];
  return element("li", issueKey(issue), " ", title, element("span.hint", about));
}

function issueList(issues, count) {
  const unlisted = count > issues.length && element("li.hint", `and ${figure(count - issues.length)} more`);
  return element("ul.issues", issues.map(issueItem), unlisted);
}

export const foldedIssues = (summary, { count, issues, more = [] }) =>
  element("details.more", element("summary", summary), issueList([...issues, ...more], count));

/** Draws a Group of schemas/view.py. */
export function issueGroup({ title, count, issues, more, aside }) {
  const heading = `${title}: ${figure(count)}`;
  if (aside) return foldedIssues(heading, { count, issues, more });
  const rest = more.length > 0 ? count - issues.length : 0;
  return element(
    "div",
    title && element("p.caption", heading),
    issueList(issues, count - rest),
    rest > 0 && foldedIssues(`${figure(rest)} more`, { count: rest, issues: more }),
  );
}

/** For a panel that is about a release's own bugs. A rule counts more than those. */
export const whichBugs = ({ which_bugs: which }) => which !== "" && caption(`This covers the bugs ${which}.`);

/** Such as "SHOP-993, SHOP-998 and 3 more". */
export function issueKeys(issues, count) {
  const keys = issues.flatMap((issue, index) => [index > 0 && ", ", issueKey(issue)]);
  return element("span", keys, count > issues.length && ` and ${figure(count - issues.length)} more`);
}
