/** Files that somebody chooses, on their way to Python. */

import { attempt, Refusal } from "./actions.js";
import { h } from "./dom.js";

const MOST_BYTES = 2_900_000; // In Base64 they must fit in one request.

/** @param {import("./types").Attributes} attributes @param {(files: File[]) => unknown} use */
export function fileInput(attributes, use) {
  const input = h("input", { type: "file", ...attributes });
  input.addEventListener("change", () => {
    const files = [...(input.files ?? [])];
    input.value = ""; // So that a mended file can be chosen again.
    if (files.length) attempt(() => use(files));
  });
  return input;
}

/** @param {File} file */
export async function inBase64(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

/** Each file's bytes in Base64, by its name. @param {File[]} files */
export async function encoded(files) {
  if (files.reduce((bytes, file) => bytes + file.size, 0) > MOST_BYTES)
    throw new Refusal("The files may hold at most 2.9 MB together");
  const entries = files.map(async (file) => [file.name, await inBase64(file)]);
  return Object.fromEntries(await Promise.all(entries));
}
