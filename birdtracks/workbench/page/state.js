// All that the page knows. The text is the document; the rest is what the server made of it.

/** @import {Derivation, Picture, Sample, Value, View} from "./types.js" */

export const state = {
  text: "",
  entry: 0,
  deriving: false,
  dark: false,
  /** The step that the user has returned to; null is the last. @type {number | null} */
  step: null,
  /** @type {View | null} */
  view: null,
  /** @type {Derivation | null} */
  derivation: null,
  /** @type {Value | null} */
  value: null,
  /** Why there is no value or derivation. */
  failure: "",
  working: false,
  /** @type {Set<string>} */
  selection: new Set(),
  /** What the rule under the pointer would act on. @type {string[]} */
  match: [],
  /** What a click on the picture will put there. @type {Sample | null} */
  armed: null,
  /** The questions whose answers are shown. @type {Set<string>} */
  revealed: new Set(),
};

export const entry = () => state.view?.entries[state.view.entry];

/** Whether the current statement is an exercise that still hides its answer. */
export const isQuestion = () => Boolean(entry()?.exercise) && !state.revealed.has(entry()?.exercise ?? "");

/** @returns {Picture | null} */
export const picture = () => (state.deriving && state.derivation?.picture) || state.view?.picture || null;

/** @param {string} id */
export const termOf = (id) => id.split("-")[0];

/** @param {string} id */
export const isLeg = (id) => id.includes(".e");

/** What every job is told. */
export const situation = () => ({
  text: state.text,
  entry: state.entry,
  dark: state.dark,
  step: state.step,
  deriving: state.deriving,
  revealed: Boolean(entry()?.exercise) && state.view?.entry === state.entry && !isQuestion(),
});

/** @typedef {"text" | "view" | "algebra" | "selection"} Change */

const changes = new EventTarget();

/**
 * @param {Change[]} kinds
 * @param {() => void} listener
 */
export function on(kinds, listener) {
  for (const kind of kinds) changes.addEventListener(kind, listener);
}

/** @param {Change} kind */
export const changed = (kind) => changes.dispatchEvent(new Event(kind));

/** @param {Iterable<string>} ids */
export function select(ids) {
  state.selection = new Set(ids);
  changed("selection");
}
