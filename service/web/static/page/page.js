// The page's entry point: turns each change of file or setting into one answer.
import { byId, element } from "../common/dom.js";
import { calendarOf } from "../common/format.js";
import { Refusal } from "../common/refusal.js";
import { EXAMPLES } from "../examples/list.js";
import { setOffers, setUnit } from "../settings/controls.js";
import { buildForm, countSettings, markErrors, readPolicy } from "../settings/form.js";
import { showKept } from "../settings/loading.js";
import { asToml } from "../settings/policy_file.js";
import { followed, lastStart, limitOrigin, savedPolicy, showStart, watchEdits, withStart } from "../settings/starting.js";
import { show, showView } from "../view/view.js";
import { fetchExample, fetchReport, fetchView, hasKey, setKey } from "./api.js";
import { buttonsFor } from "./buttons.js";
import { acceptChoices, acceptDrops, download, sortFiles, sourceOf } from "./files.js";
import { arrivals, files, noteEdit, takeFiles } from "./project.js";
import { emptyCard, errorCard, fileErrorCard, keyCard, loadingCard } from "./states.js";

const TYPING_PAUSE = 350;
let shownPolicy = null;
let latest = new AbortController();
let typing = null;

const chooseFile = () => byId("file").click();
const reading = () => arrivals.at(-1) ?? files.policy ?? files.releases ?? files.export;

/** The downloads must match the verdict on show, so there are none while that is missing or out of date. */
function setState(state, text, policy = null) {
  shownPolicy = policy;
  document.body.dataset.state = state;
  for (const id of ["answer", "evidence"]) byId(id).setAttribute("aria-busy", state === "busy");
  for (const id of ["download", "download-report"]) byId(id).disabled = !policy;
  byId("report-error").textContent = "";
  byId("status").textContent = text;
}

/** Every change comes through here, and first cancels whatever the last one had started. */
function update(pause = 0) {
  latest.abort();
  latest = new AbortController();
  clearTimeout(typing);
  typing = null;
  summariseForm();
  if (!reading()) return;
  setState("busy", "Updating…");
  if (pause) typing = setTimeout(update, pause);
  else ask(latest.signal);
}

function summariseForm() {
  countSettings(files.export?.view?.decision.releases);
  showKept();
}

async function ask(signal) {
  try {
    await takeFiles(signal, update);
    summariseForm();
    const source = files.export;
    if (!source) return restart();
    source.content ??= await source.read(signal);
    signal.throwIfAborted();
    const policy = withStart(readPolicy(), lastStart(source.view));
    source.view = await fetchView(source.content, asToml(policy), followed(), source.view, signal);
    answer({ ...source.view, name: source.name, simulated: source.simulated }, policy);
  } catch (error) {
    if (!signal.aborted) refuse(error);
  }
}

function answer(view, asked) {
  const { decision } = view;
  markErrors([]);
  setUnit(calendarOf(decision).unit);
  setOffers(decision.seen);
  showStart(view);
  summariseForm();
  showView({ ...view, limitOrigin: limitOrigin(view) }, buttonsFor(view));
  setState("answered", decision.headline, savedPolicy(asked, view));
}

function refuse(error) {
  const expected = error instanceof Refusal;
  const problem = expected ? error.problem : { errors: [], detail: `This is a bug in the page: ${error}` };
  const kind = !arrivals.length && ["policy", "releases"].find((each) => files[each]);
  if (arrivals.length) arrivals[0].refused = problem.status !== 401;
  markErrors(kind ? [] : problem.errors);
  if (problem.status === 401) {
    show([keyCard(hasKey(), (key) => (setKey(key), restart()))]);
    byId("key").focus();
  } else if (kind) {
    show([fileErrorCard(problem, kind, files[kind].name, () => ((files[kind] = null), restart()))]);
    // A list of releases is read again at the next edit, which may give its order of dates.
    files.policy = null;
  } else show([errorCard(problem, reading().name, { chooseFile, retry: restart })]);
  setState("refused", "No verdict");
  if (!expected) reportError(error);
}

function restart() {
  show([reading() ? loadingCard(reading().name) : emptyCard(chooseFile, openExample)]);
  if (reading()) update();
  else setState("empty", "");
}

function open(name, sort) {
  if (arrivals[0]?.refused) arrivals.length = 0;
  arrivals.push({ name, sort });
  restart();
}

function openExample({ name, policy }) {
  open(name, () => ({ export: { name, policy, simulated: true, read: (signal) => fetchExample(name, signal) } }));
}

const openFiles = (chosen) => open(sourceOf(chosen).name, (signal) => sortFiles(chosen, signal));
const openAs = (kind) => (chosen) => open(chosen[0].name, () => ({ [kind]: sourceOf(chosen) }));

async function downloadReport() {
  const [{ content, name }, { signal }] = [files.export, latest];
  byId("report-error").textContent = "";
  try {
    const html = await fetchReport(content, shownPolicy, { name, titles: byId("titles").checked }, signal);
    download("shipwhen-report.html", "text/html", html);
  } catch (error) {
    if (!signal.aborted) byId("report-error").textContent = error.message;
  }
}

buildForm();
watchEdits();
acceptDrops(openFiles);
acceptChoices("file", openFiles);
acceptChoices("policy-file", openAs("policy"));
acceptChoices("releases-file", openAs("releases"));
const options = EXAMPLES.map(({ name, title }) => element("option", { value: name }, title));
byId("example").append(element("optgroup", { label: "Simulated projects" }, options));
byId("example").addEventListener("change", ({ target }) => {
  const example = EXAMPLES.find(({ name }) => name === target.value);
  if (example) openExample(example);
});
byId("open").addEventListener("click", chooseFile);
byId("load").addEventListener("click", () => byId("policy-file").click());
byId("download").addEventListener("click", () => download("shipwhen.toml", "application/toml", shownPolicy));
byId("download-report").addEventListener("click", downloadReport);
byId("load-releases").addEventListener("click", () => byId("releases-file").click());
byId("settings").addEventListener("input", () => (noteEdit(), update(TYPING_PAUSE)));
// Enter, or leaving the field, ends the pause. A date changes with each digit, so there only leaving does.
byId("settings").addEventListener("change", ({ target }) => typing && target.type !== "date" && update());
byId("settings").addEventListener("focusout", () => typing && update());
byId("settings").addEventListener("submit", (event) => event.preventDefault());
restart();
