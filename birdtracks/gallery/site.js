"use strict";

// The first frame of a figure shows the whole derivation; each later one shows a single step.
function move(figure, by) {
  const frames = [...figure.querySelectorAll(".frame")];
  const last = frames.length - 1;
  const now = (frames.findIndex((frame) => !frame.hidden) + by + frames.length) % frames.length;
  frames.forEach((frame, n) => (frame.hidden = n !== now));
  figure.querySelector('[data-move="-1"]').disabled = now === 0;
  figure.querySelector('[data-move="1"]').textContent = now === last ? "Show all" : "Step";
  figure.querySelector(".where").textContent =
    now === 0 ? "All steps" : `Step ${now} of ${last}: ${frames[now].dataset.rule}`;
}

async function copy(figure, button) {
  const name = button.dataset.copy;
  const area = figure.querySelector(`textarea[name="${name}"]`);
  try {
    await navigator.clipboard.writeText(area.value);
    button.textContent = "Copied";
    setTimeout(() => (button.textContent = `Copy ${name}`), 1500);
  } catch {
    // Where the browser keeps its clipboard from the page, the reader copies the selection.
    area.hidden = false;
    area.select();
  }
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-move]")) move(target.closest("figure"), Number(target.dataset.move));
  if (target.matches("[data-copy]")) copy(target.closest("figure"), target);
});
