// A policy as the file that `shipwhen gate` reads. The page is answered from this very text.
import { isTable, isTableList } from "../common/policy.js";

const NOTES = {
  "import.as_of": "Remove as_of before using this in a pipeline: while it stays, later bugs are never counted.",
};

// JSON's numbers, strings and lists are also TOML, but for one control character.
const literal = (value) => JSON.stringify(value).replaceAll("\x7f", "\\u007f");
const key = (name) => (/^[a-z_]+$/i.test(name) ? name : literal(name));
const comment = (note) => `# ${note.replace(/[\x00-\x1f\x7f]/g, " ")}`;

/** A table's own lines, then each table inside it, as blocks of text. */
function blocks(table, heading, prefix, notes) {
  const [lines, inner] = [[heading], []];
  for (const [name, value] of Object.entries(table)) {
    const path = prefix + key(name);
    if (isTable(value)) inner.push(...blocks(value, `[${path}]`, `${path}.`, notes));
    else if (isTableList(value)) inner.push(...value.flatMap((each) => blocks(each, `[[${path}]]`, `${path}.`, notes)));
    else lines.push(...(notes[path] ? [comment(notes[path])] : []), `${key(name)} = ${literal(value)}`);
  }
  return [lines.join("\n"), ...inner];
}

/** `notes` are comments, by the path of the setting that each stands above. */
export function asToml(policy, notes) {
  const heading = comment("Use with: shipwhen gate EXPORT --policy shipwhen.toml");
  return `${blocks(policy, heading, "", { ...NOTES, ...notes }).join("\n\n")}\n`;
}
