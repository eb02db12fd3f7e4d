// Calls to the service. Addresses are relative, so a proxy may add a prefix.
import { Refusal } from "../common/refusal.js";

// Held in memory only: a reload forgets it.
let apiKey = "";

export const hasKey = () => apiKey !== "";

export function setKey(key) {
  // Headers hold bytes, and the service compares them with the key in UTF-8.
  apiKey = String.fromCharCode(...new TextEncoder().encode(key.trim()));
}

async function send(address, options) {
  try {
    return await fetch(address, options);
  } catch {
    options.signal.throwIfAborted();
    throw new Refusal({ detail: "The server did not answer. Check that it is running, then try again." });
  }
}

async function post(route, body, signal) {
  const headers = apiKey ? { "X-API-Key": apiKey } : {};
  const response = await send(route, { method: "POST", body, headers, signal });
  const reply = await response.json().catch(() => null);
  signal.throwIfAborted();
  if (reply && response.ok) return reply;
  const detail = `The server answered ${response.status}, and not as shipwhen does. A proxy may be in the way.`;
  throw new Refusal(typeof reply?.detail === "string" ? reply : { status: response.status, detail });
}

function withPolicy(route, options, content, policy, signal) {
  const form = new FormData();
  form.append("export", content);
  form.append("policy", new Blob([policy]));
  return post(`${route}?${new URLSearchParams(options)}`, form, signal);
}

/**
 * All that view.js draws. The server fills in the `followed` parts of the policy.
 * It leaves out the parts of the view that are as in the `last` one, so they are taken from there.
 */
export async function fetchView(content, policy, followed, last, signal) {
  const options = [...followed.map((part) => [part, true]), ["known", Object.values(last?.keys ?? {})]];
  const view = await withPolicy("page/view", options, content, policy, signal);
  for (const [part, key] of Object.entries(view.keys)) if (key === last?.keys[part]) view[part] = last[part];
  return view;
}

export const fetchReport = async (content, policy, options, signal) =>
  (await withPolicy("page/report", options, content, policy, signal)).html;

export const listsReleases = async (content, signal) => (await post("page/kind", content, signal)).lists_releases;

export const fetchReleases = (content, options, signal) =>
  post(`page/releases?${new URLSearchParams(options)}`, content, signal);

export const fetchPolicy = async (content, signal) => (await post("page/policy", content, signal)).policy;

export async function fetchExample(name, signal) {
  const response = await send(`static/examples/${name}`, { signal });
  if (!response.ok) throw new Refusal({ status: response.status, detail: "The example could not be loaded." });
  return response.blob();
}
