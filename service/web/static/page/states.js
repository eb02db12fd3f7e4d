// What stands in the answer's place when there is none: empty, loading, refused, or locked.
import { button, element } from "../common/dom.js";
import { EXAMPLES } from "../examples/list.js";
import { labelOf } from "../settings/controls.js";
import { fieldAt, fieldsToSet } from "../settings/form.js";
import { fieldButton } from "./buttons.js";

export function emptyCard(chooseFile, openExample) {
  const offer = (example) =>
    button(
      [element("strong", example.title), element("span.hint", example.about)],
      () => openExample(example),
      "example",
    );
  return element(
    "section.card.empty",
    element(
      "div.drop",
      element("h2", "Drop your bug list here"),
      element(
        "p",
        "An export from Jira, GitHub, GitLab, Azure DevOps, Bugzilla, Redmine and others, or a table of bug counts. Include the closed bugs.",
      ),
      element("p", "Drop your release dates with it, as rows of a name and a date, and it judges your next release."),
      button("Choose files", chooseFile, "primary"),
      element("p.hint", "CSV, JSON, XML or a spreadsheet. It goes to this server only, which keeps nothing."),
    ),
    element("h3", "Or try a simulated project"),
    element("div.examples", EXAMPLES.map(offer)),
  );
}

export function loadingCard(name) {
  return element(
    "section.card.loading",
    { id: "loading" },
    element("h2", "Reading ", element("bdi", name), "…"),
    element("div.skeleton"),
    element("div.skeleton"),
  );
}

export function errorCard({ status, detail, errors }, name, { chooseFile, retry }) {
  const items = errors.length ? errors : [{ field: null, message: detail }];
  const blamed = items.map((each) => fieldAt(each.field)).filter(Boolean);
  const fields = new Set([...blamed, ...items.flatMap(fieldsToSet)]);
  const ours = status === 413 || status === 422;
  const aboutFile = ours && blamed.every((field) => field.path.startsWith("import."));
  const place = ({ field }) => (fieldAt(field) ? labelOf(fieldAt(field)) : field);
  let title = "No answer from the server";
  if (ours)
    title =
      aboutFile && name ? ["Cannot use ", element("bdi", name), fields.size ? " yet" : null] : "Check the settings";
  return element(
    "section.card.error",
    { id: "error", role: "alert" },
    element("h2", title),
    items.map((each) => element("p", each.field && element("strong", `${place(each)}: `), each.message)),
    element(
      "div.actions",
      [...fields].map((field) => fieldButton(field)),
      aboutFile && button("Choose another file", chooseFile),
      !ours && button("Try again", retry, "primary"),
    ),
  );
}

export function fileErrorCard({ detail, errors }, kind, name, goBack) {
  const fields = kind === "releases" ? errors.flatMap(fieldsToSet) : [];
  return element(
    "section.card.error",
    { id: "error", role: "alert" },
    element("h2", "Cannot open ", element("bdi", name), kind === "policy" ? " as a policy" : " as a list of releases"),
    element("p", detail),
    element(
      "div.actions",
      fields.map((field) => fieldButton(field)),
      button("Keep the settings as they are", goBack),
    ),
  );
}

export function keyCard(wasRefused, useKey) {
  const input = element("input", { id: "key", type: "password", autocomplete: "off", required: true });
  const submit = (event) => {
    event.preventDefault();
    useKey(input.value);
  };
  return element(
    "form.card.locked",
    { submit },
    element("h2", "This server needs an API key"),
    wasRefused && element("p.mistake", { role: "alert" }, "That key was refused."),
    element("p", "Ask whoever runs it. The page forgets the key when you reload or close it."),
    element(
      "div.actions",
      element("label", { for: "key" }, "API key"),
      input,
      element("button.primary", "Use this key"),
    ),
  );
}
