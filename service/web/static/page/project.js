// The project on show: its export, and the files that are still to be read into the form.
import { button, byId, element } from "../common/dom.js";
import { counted, sentence } from "../common/format.js";
import { setOffers } from "../settings/controls.js";
import { restoreForm, savedForm, startAfresh, usePolicy } from "../settings/loading.js";
import { showProposal } from "../settings/starting.js";
import { KINDS } from "../settings/values.js";
import { fetchPolicy, fetchReleases } from "./api.js";

// Each is {name, read} or null.
export const files = { export: null, policy: null, releases: null };
// What the user has opened since the last answer, in order. Each is {name, sort}, where `sort` gives `files` of its own.
export const arrivals = [];
// Whether the user has set anything, and the last project's form if they had.
let edited = false;
let former = null;

export function noteEdit() {
  edited = true;
}

const notify = (id, ...content) => byId(id).replaceChildren(...content.filter(Boolean));

/** A newer export of the same project looks like any other, so the user can take their settings back. */
function offerFormer(refresh) {
  const restore = () => {
    restoreForm(former.form);
    [edited, former] = [true, null];
    notify("former");
    byId("open").focus();
    refresh();
  };
  const name = former && element("bdi", former.name);
  notify(
    "former",
    ...(former ? ["Your settings for ", name, " were cleared. ", button("Use them again", restore, "small")] : []),
  );
}

/** What was set before the first export is for that export. Any later one is another project. */
function openExport(next, refresh) {
  if (files.export || next.simulated) {
    if (edited && files.export) former = { name: files.export.name, form: savedForm() };
    startAfresh(next.policy);
    Object.assign(files, { policy: null, releases: null });
    edited = false;
    notify("listed");
  }
  offerFormer(refresh);
  setOffers({});
  showProposal();
  files.export = next;
  byId("example").value = next.simulated ? next.name : "";
}

async function readReleases(signal) {
  const options = ["date_order", "encoding"].map((name) => [name, byId(`import.${name}`).value.trim()]);
  const given = options.filter(([, value]) => value);
  const { releases, notes } = await fetchReleases(await files.releases.read(), given, signal);
  byId("releases").value = KINDS.releases.write(releases);
  const took = `Took ${counted(Object.keys(releases).length, "past release")} from `;
  const said = notes.length || !files.export ? [took, element("bdi", files.releases.name), ". "] : [];
  notify("listed", ...said, notes.map(sentence).join(" "));
}

/** Each step is struck off once it is done, so that after a refusal this can be run again. */
export async function takeFiles(signal, refresh) {
  while (arrivals.length || files.policy || files.releases) {
    if (arrivals.length) {
      const { export: next, ...others } = await arrivals[0].sort(signal);
      signal.throwIfAborted();
      arrivals.shift();
      if (next) openExport(next, refresh);
      Object.assign(files, others);
    } else if (files.policy) {
      usePolicy(await fetchPolicy(await files.policy.read(), signal));
      showProposal();
      notify("listed");
      [files.policy, edited] = [null, true];
    } else {
      await readReleases(signal);
      [files.releases, edited] = [null, true];
    }
  }
}
