// The page's entry point: turns each change of file or setting into one answer.
import { byId, element } from "../common/dom.js";
import { calendarOf } from "../common/format.js";
import { Refusal } from "../common/refusal.js";
import { EXAMPLES } from "../examples/list.js";
import { setOffers, setUnit } from "../settings/controls.js";
import { buildForm, countSettings, markErrors, readPolicy } from "../settings/form.js";
import { showKept, startFile, usePolicy } from "../settings/loading.js";
import { asToml, downloadPolicy } from "../settings/policy_file.js";
import {
  isProposing,
  proposalNotes,
  showProposal,
  stopProposing,
  watchLimit,
  withoutProposal,
} from "../settings/proposal.js";
import { headline, isAlarm } from "../view/verdict.js";
import { show, showView } from "../view/view.js";
import { fetchExample, fetchPolicy, fetchView, hasKey, setKey } from "./api.js";
import { buttonsFor } from "./buttons.js";
import { acceptChoices, acceptDrops, sourceOf } from "./files.js";
import { emptyCard, errorCard, keyCard, loadingCard, policyErrorCard } from "./states.js";

const TYPING_PAUSE = 350;
// The export on show, and a policy file that is still to be read. Each is {name, read}.
let source = null;
let policyFile = null;
let shownPolicy = null;
let latest = new AbortController();
let typing = null;

const chooseFile = () => byId("file").click();

/** The download must match the verdict on show, so there is none while that is missing or out of date. */
function setState(state, text, policy = null) {
  shownPolicy = policy;
  document.body.dataset.state = state;
  for (const id of ["answer", "evidence"]) byId(id).setAttribute("aria-busy", state === "busy");
  byId("download").disabled = !policy;
  byId("status").textContent = text;
}

/** Every change comes through here, and first cancels whatever the last one had started. */
function update(pause = 0) {
  latest.abort();
  latest = new AbortController();
  clearTimeout(typing);
  typing = null;
  summariseForm();
  if (!source && !policyFile) return;
  setState("busy", "Updating…");
  if (pause) typing = setTimeout(update, pause);
  else ask(latest.signal);
}

function summariseForm() {
  countSettings(source?.releases);
  showKept();
}

async function ask(signal) {
  try {
    if (policyFile) await readPolicyFile(signal);
    if (!source) return;
    const asked = source;
    asked.content ??= await asked.read(signal);
    signal.throwIfAborted();
    const policy = withoutProposal(readPolicy());
    const view = await fetchView(asked.content, asToml(policy), isProposing(), signal);
    answer({ ...view, name: asked.name, simulated: asked.simulated }, policy);
  } catch (error) {
    if (!signal.aborted) refuse(error);
  }
}

async function readPolicyFile(signal) {
  usePolicy(await fetchPolicy(await policyFile.read(), signal));
  stopProposing();
  showProposal();
  summariseForm();
  policyFile = null;
  if (!source) restart();
}

function answer(view, asked) {
  const calendar = calendarOf(view.decision);
  const proposed = isProposing() && view.proposal?.target != null;
  const policy = proposed
    ? { ...asked, target: { ...asked.target, max_failures: view.policy.target.max_failures } }
    : asked;
  markErrors([]);
  setUnit(calendar.unit);
  setOffers(view.decision.seen);
  source.releases = view.decision.releases;
  summariseForm();
  showProposal(view);
  showView({ ...view, proposed }, buttonsFor(view));
  const status =
    headline(view.decision, calendar).join(": ") +
    (view.decision.warnings.some(isAlarm) ? ", with serious bugs open" : "");
  setState("answered", status, asToml(policy, proposalNotes(view)));
}

function refuse(error) {
  const expected = error instanceof Refusal;
  const problem = expected ? error.problem : { errors: [], detail: `This is a bug in the page: ${error}` };
  markErrors(policyFile ? [] : problem.errors);
  if (problem.status === 401) {
    show([keyCard(hasKey(), (key) => (setKey(key), restart()))]);
    byId("key").focus();
  } else if (policyFile) {
    show([policyErrorCard(problem, policyFile.name, restart)]);
    policyFile = null;
  } else show([errorCard(problem, source.name, { chooseFile, retry: restart })]);
  setState("refused", "No verdict");
  if (!expected) reportError(error);
}

function restart() {
  const reading = policyFile ?? source;
  show([reading ? loadingCard(reading.name) : emptyCard(chooseFile, openExample)]);
  if (reading) update();
  else setState("empty", "");
}

function open(next, examplePolicy) {
  startFile(source !== null, examplePolicy);
  setOffers({});
  showProposal();
  source = next;
  byId("example").value = next.simulated ? next.name : "";
  restart();
}

function openExample({ name, policy }) {
  open({ name, simulated: true, read: (signal) => fetchExample(name, signal) }, policy);
}

function openPolicy(files) {
  policyFile = sourceOf(files);
  restart();
}

function openFiles(files) {
  const policies = files.filter(({ name }) => /\.toml$/i.test(name));
  if (policies.length) openPolicy(policies);
  if (policies.length < files.length) open(sourceOf(files.filter((each) => !policies.includes(each))));
}

buildForm();
watchLimit();
acceptDrops(openFiles);
acceptChoices("file", openFiles);
acceptChoices("policy-file", openPolicy);
const options = EXAMPLES.map(({ name, title }) => element("option", { value: name }, title));
byId("example").append(element("optgroup", { label: "Simulated projects" }, options));
byId("example").addEventListener("change", ({ target }) => {
  const example = EXAMPLES.find(({ name }) => name === target.value);
  if (example) openExample(example);
});
byId("open").addEventListener("click", chooseFile);
byId("load").addEventListener("click", () => byId("policy-file").click());
byId("download").addEventListener("click", () => downloadPolicy(shownPolicy));
byId("settings").addEventListener("input", () => update(TYPING_PAUSE));
// Enter, or leaving the field, ends the pause. A date changes with each digit, so there only leaving does.
byId("settings").addEventListener("change", ({ target }) => typing && target.type !== "date" && update());
byId("settings").addEventListener("focusout", () => typing && update());
byId("settings").addEventListener("submit", (event) => event.preventDefault());
restart();
