// The start page, and opening what the user brings.

/** @import {View} from "./types.js" */
import { call } from "./api.js";
import { banner, byId, html, parsed } from "./dom.js";
import { drafts, dropDraft } from "./drafts.js";
import { openDraft, openFile, openText } from "./saving.js";
import { state } from "./state.js";

/** @typedef {{name: string, text: string}} Example */

const chooser = /** @type {HTMLInputElement} */ (byId("chooser"));
const untitledDrafts = () => drafts().filter(({ key }) => key.startsWith("untitled"));

/** @param {Error} error */
const refuse = (error) => banner(error.message, { Close: () => banner("") });

export const chooseFile = () => chooser.click();

/** @param {File} file it is read by the browser, so what opens is a copy */
async function openCopy(file) {
  const letters = Array.from(new Uint8Array(await file.arrayBuffer()), (byte) => String.fromCharCode(byte));
  const { text } = await call("source", { text: "", name: file.name, base64: btoa(letters.join("")) });
  await openText(file.name.replace(/(\.\w+)?$/, ".bt"), text);
}

/** @param {Example} example */
function card({ name, text }) {
  const icon = html("span", { className: "icon" });
  const title = /@title "([^"]*)"/.exec(text)?.[1] ?? name;
  call("view", { text, dark: state.dark }).then(
    (/** @type {View} */ view) => view.picture && icon.append(parsed(view.picture.svg)),
    refuse,
  );
  return html("button", { className: "card", onclick: () => openText(name, text) }, icon, title);
}

/**
 * @param {string} title
 * @param {HTMLElement[]} items
 * @param {string} className
 */
const section = (title, items, className) =>
  items.length ? [html("h3", {}, title), html("div", { className }, ...items)] : [];

export async function showStart() {
  /** @type {{files: string[], examples: Example[]}} */
  const { files, examples } = await call("start", {});
  const kept = untitledDrafts().map((draft) =>
    html(
      "span",
      {},
      html(
        "button",
        { onclick: () => openDraft(draft), title: draft.text.slice(0, 400) },
        `${draft.name}, ${new Date(draft.time).toLocaleString()}`,
      ),
      html(
        "button",
        {
          onclick: () => confirm(`Discard the draft ${draft.name}?`) && (dropDraft(draft.id), showStart()),
          ariaLabel: "Discard",
        },
        "×",
      ),
    ),
  );
  byId("start").replaceChildren(
    html("h1", {}, "The picture is the calculation"),
    html("p", { className: "muted" }, "Draw a bird-track diagram with the mouse, and click it to calculate."),
    html(
      "div",
      { className: "buttons" },
      html("button", { className: "main", onclick: () => openText("untitled.bt", "") }, "New drawing"),
      html("button", { onclick: chooseFile }, "Open a .bt, SVG or TikZ file…"),
    ),
    ...section(
      "Your files",
      files.map((name) => html("button", { onclick: () => openFile(name).catch(refuse) }, name)),
      "buttons",
    ),
    ...section("Drafts in this browser", kept, "buttons"),
    ...section("Examples", examples.map(card), "cards"),
  );
  location.hash = "";
  document.title = "birdtracks";
  document.body.classList.add("at-start");
  byId("bench").hidden = true;
  byId("start").hidden = false;
}

/** What was open before a reload, or the file of the command, or else the start page. */
export async function begin() {
  const { first, files } = await call("start", {});
  const wanted = decodeURIComponent(location.hash.slice(1));
  const draft = untitledDrafts().find(({ key }) => key === wanted);
  if (draft) return openDraft(draft);
  if (files.includes(wanted)) return openFile(wanted);
  if (!first) return showStart();
  return "text" in first ? openText(first.name, first.text) : openFile(first.name);
}

chooser.onchange = async () => {
  if (chooser.files?.[0]) await openCopy(chooser.files[0]).catch(refuse);
  chooser.value = "";
};
addEventListener(
  "dragover",
  (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault(),
);
addEventListener("drop", (event) => {
  const file = event.dataTransfer?.files[0];
  if (!file) return;
  event.preventDefault();
  openCopy(file).catch(refuse);
});
