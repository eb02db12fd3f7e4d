// The settings form: builds it, reads it as a policy, and points at what is wrong.
import { byId, element } from "../common/dom.js";
import { nest } from "../common/policy.js";
import { Refusal } from "../common/refusal.js";
import { control, fieldRow, reveal } from "./controls.js";
import { FIELDS, GROUPS } from "./fields.js";
import { keptSettings, policyIsOpen } from "./loading.js";
import { named, ruleEditor, rules } from "./rules.js";
import { KINDS, Mistake } from "./values.js";

const allFields = () => [...FIELDS, ...rules().flat()];

export function buildForm() {
  byId("fields").append(...GROUPS.map(group));
}

function group({ id, title, note, fixed, fields }) {
  const content = [note && element("p.hint", note), ...(id === "rules" ? ruleEditor() : fields.map(fieldRow))];
  if (id === "past")
    content.push(element("button", { type: "button", id: "load-releases" }, "Open a list of releases"));
  if (fixed) return element("fieldset", { id: `${id}-group` }, element("legend", title), content);
  return element("details", { id: `${id}-group` }, element("summary", title, element("span.count")), content);
}

function valueOf(field) {
  const input = control(field);
  if (input.validity.badInput) throw new Mistake("Finish this date, or clear it.");
  // A policy file may do without a part of its target.
  if (!input.value.trim() && field.value && !policyIsOpen()) throw new Mistake("Give a number.");
  return input.value.trim() ? KINDS[field.kind].read(input.value.trim(), field) : undefined;
}

/** The form as a policy. Throws a Refusal that lists every field that cannot be read. */
export function readPolicy() {
  const settings = [["version", 1], ...keptSettings()];
  const errors = [];
  for (const field of allFields()) {
    try {
      const value = valueOf(field);
      if (value !== undefined) settings.push([field.path, value]);
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      errors.push({ field: field.path, message: error.message });
    }
  }
  if (errors.length) throw new Refusal({ status: 422, detail: errors[0].message, errors });
  const policy = nest(settings);
  if (policy.rules) policy.rules = Array.from(policy.rules, (rule) => rule ?? {}).map(named);
  return policy;
}

/** Say how many settings each group holds, since a closed one still changes the answer. */
export function countSettings(exportReleases = {}) {
  const carried = Object.keys(exportReleases).length;
  const lines = (field) =>
    (control(field).value === field.value ? "" : control(field).value)
      .split("\n")
      .filter((line) => (field.kind === "releases" ? /\d/ : /./).test(line));
  for (const { id, fields } of GROUPS.filter((each) => !each.fixed)) {
    const count = id === "rules" ? rules().length : fields.flatMap(lines).length;
    byId(`${id}-group`).querySelector(".count").textContent = [
      count && `${count} set`,
      id === "past" && carried && `${carried} in the file`,
    ]
      .filter(Boolean)
      .join(", ");
  }
}

/** The field that an error is about. The reader names its options without the table. */
export function fieldAt(path) {
  const name = path
    ?.replace(/^releases\b.*/s, "releases")
    .replace(/^rules\[\d+\]$/, "$&.max_open")
    .replace(/\[\d+\]$/, "");
  return allFields().find((field) => field.path === name || field.path === `import.${name}`);
}

/** The fields that an error or a warning asks the user to set. */
export const fieldsToSet = ({ settings = [] }) => settings.map(fieldAt).filter(Boolean);

export function markErrors(errors) {
  for (const field of allFields()) {
    const error = errors.find((each) => fieldAt(each.field)?.path === field.path);
    byId(`${field.path}-error`).textContent = error?.message ?? "";
    control(field).setAttribute("aria-invalid", Boolean(error));
    if (error) reveal(field);
  }
}
