// The files that the user brings, chosen or dropped, and those that they take away.
import { byId } from "../common/dom.js";
import { Refusal } from "../common/refusal.js";
import { listsReleases } from "./api.js";

// Room for the longest list of releases that a policy can hold.
const LONGEST_LIST = 1024 * 1024;
const unusable = (detail) => new Refusal({ status: 422, detail });

/** {name, read}. What `read` gives is a copy: a browser refuses to read a file again once it has changed on disk. */
export function sourceOf(files) {
  const read = async () => {
    if (files.length > 1) throw unusable("Open one file of a kind at a time. One export must hold all the bugs.");
    try {
      return new Blob([await files[0].arrayBuffer()]);
    } catch {
      throw unusable("It could not be read. Check that it is a file, not a folder, and choose it again.");
    }
  };
  return { name: files.length > 1 ? `${files.length} files` : files[0].name, read };
}

/** {export, policy, releases}: a source for each kind that is among the files. */
export async function sortFiles(files, signal) {
  const kinds = {};
  for (const file of files) {
    const content =
      file.size <= LONGEST_LIST &&
      (await sourceOf([file])
        .read()
        .catch(() => null));
    const other = /\.toml$/i.test(file.name) ? "policy" : "export";
    (kinds[content && (await listsReleases(content, signal)) ? "releases" : other] ??= []).push(file);
  }
  signal.throwIfAborted();
  return Object.fromEntries(Object.entries(kinds).map(([kind, some]) => [kind, sourceOf(some)]));
}

export function download(name, type, text) {
  const address = URL.createObjectURL(new Blob([text], { type }));
  Object.assign(document.createElement("a"), { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

export function acceptChoices(id, open) {
  byId(id).addEventListener("change", ({ target }) => {
    if (target.files.length) open([...target.files]);
    // So that choosing the same file again, after editing it, counts as a change.
    target.value = "";
  });
}

export function acceptDrops(open) {
  const over = (active) => (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", active);
    if (event.type === "drop" && event.dataTransfer.files.length) open([...event.dataTransfer.files]);
  };
  document.addEventListener("dragover", over(true));
  document.addEventListener("dragleave", over(false));
  document.addEventListener("drop", over(false));
}
