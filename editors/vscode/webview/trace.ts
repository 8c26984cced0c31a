// Runs inside the trace panel.

import type { PanelMessage, PanelState } from "./messages";

const STATUS: Record<PanelState["activity"], string> = {
  searching: "Searching...",
  outOfDate: "Out of date: the source has changed. Save it to refresh.",
  done: "",
};

const extension = acquireVsCodeApi();
const question = document.getElementById("question") as HTMLFormElement;
const suchThat = document.getElementById("such-that") as HTMLInputElement;
const statusLine = document.getElementById("status") as HTMLElement;
const answer = document.getElementById("answer") as HTMLElement;

function ask(): void {
  extension.postMessage({ suchThat: suchThat.value } satisfies PanelMessage);
}

function content({ svg, text, failed }: PanelState): Element {
  if (svg) return new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  const explanation = document.createElement("pre");
  explanation.textContent = text;
  explanation.classList.toggle("failed", failed);
  return explanation;
}

window.addEventListener("message", ({ data: state }: MessageEvent<PanelState>) => {
  document.body.dataset.activity = state.activity;
  statusLine.textContent = STATUS[state.activity];
  answer.replaceChildren(content(state));
});

question.addEventListener("submit", (event) => {
  event.preventDefault();
  ask();
});

ask();
