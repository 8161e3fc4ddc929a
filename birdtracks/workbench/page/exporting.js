// The picture on the screen as a file, or on the clipboard.

import { call } from "./api.js";
import { byId, download, menu, toast } from "./dom.js";
import { documentName } from "./saving.js";
import { report } from "./session.js";
import { situation, state } from "./state.js";

const FORMATS = {
  SVG: { format: "svg", ending: "svg", type: "image/svg+xml" },
  PDF: { format: "pdf", ending: "pdf", type: "application/pdf" },
  PNG: { format: "png", ending: "png", type: "image/png" },
  TikZ: { format: "tikz", ending: "tikz", type: "text/plain" },
  "LaTeX formula": { format: "latex", ending: "txt", type: "text/plain" },
};

/** @param {{format: string, type: string}} kind */
async function content({ format, type }) {
  const { text, base64 } = await call("export", { ...situation(), format });
  return new Blob([text ?? Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], { type });
}

/**
 * @param {string} name
 * @param {{format: string, type: string}} kind
 */
async function copy(name, kind) {
  const type = { png: kind.type, pdf: `web ${kind.type}` }[kind.format] ?? "text/plain";
  const blob = await content({ ...kind, type });
  await navigator.clipboard.write([new ClipboardItem({ [type]: blob })]);
  toast(
    `Copied as ${name}.${kind.format === "pdf" ? " Few programs paste a PDF from a browser; the file is safer." : ""}`,
  );
}

export function exportMenu() {
  const formats = Object.entries(FORMATS);
  const files = formats.map(([name, kind]) => [
    name,
    () => content(kind).then((blob) => download(`${documentName()}.${kind.ending}`, blob), report),
  ]);
  const text = () => download(`${documentName()}.bt`, new Blob([state.text], { type: "text/plain" }));
  menu(byId("export"), {
    [state.dark ? "Download, dark as seen" : "Download"]: {
      ...Object.fromEntries(files),
      "The text (.bt)": text,
    },
    Copy: Object.fromEntries(formats.map(([name, kind]) => [name, () => copy(name, kind).catch(report)])),
  });
}
