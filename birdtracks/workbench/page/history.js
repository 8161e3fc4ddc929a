// Undo and redo. Since the text is the whole document, earlier texts are all that is kept.

/** @typedef {{text: string, entry: number}} Moment */

const LONGEST = 300;
const PAUSE = 900; // milliseconds, after which typing starts a new step

export const history = {
  /** @type {Moment[]} */
  past: [],
  /** @type {Moment[]} */
  future: [],
  typedAt: 0,

  /**
   * @param {Moment} before
   * @param {boolean} typed
   */
  record(before, typed) {
    if (!typed || Date.now() - this.typedAt > PAUSE) this.past = [...this.past.slice(-LONGEST), before];
    this.typedAt = typed ? Date.now() : 0;
    this.future = [];
  },

  /**
   * @param {Moment} now
   * @param {boolean} back
   */
  move(now, back) {
    const moment = (back ? this.past : this.future).pop();
    if (moment) (back ? this.future : this.past).push(now);
    this.typedAt = 0;
    return moment;
  },
};
