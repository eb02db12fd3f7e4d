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

/** All that view.js draws. With `propose`, the limit on new bugs comes from the team's past. */
export function fetchView(content, policy, propose, signal) {
  const form = new FormData();
  form.append("export", content);
  form.append("policy", new Blob([policy]));
  return post(`page/view?propose=${propose}`, form, signal);
}

export const fetchPolicy = async (content, signal) => (await post("page/policy", content, signal)).policy;

export async function fetchExample(name, signal) {
  const response = await send(`static/examples/${name}`, { signal });
  if (!response.ok) throw new Refusal({ status: response.status, detail: "The example could not be loaded." });
  return response.blob();
}
