// Runs inside the run panel.

import type { PanelMessage, PanelState, Span } from "./messages";
import { TurnForm } from "./turn";

const STATUS: Record<PanelState["activity"], string> = {
  searching: "Searching...",
  outOfDate: "Out of date: the source has changed. Save it to refresh.",
  done: "",
};

const extension = acquireVsCodeApi();
const suchThat = document.getElementById("such-that") as HTMLInputElement | null;
const parameters = document.getElementById("parameters") as HTMLElement;
const statusLine = document.getElementById("status") as HTMLElement;
const answer = document.getElementById("answer") as HTMLElement;
const turnElement = document.getElementById("turn");
const turnForm = turnElement && new TurnForm(turnElement, send);

function send(message: PanelMessage): void {
  extension.postMessage(message);
}

function nodeOf({ text, isCode, line }: Span, part: number, withLinks: boolean): Node | string {
  if (isCode) return Object.assign(document.createElement("code"), { textContent: text });
  if (line === undefined || !withLinks) return text;
  const link = Object.assign(document.createElement("a"), { textContent: text, href: "#" });
  link.addEventListener("click", (event) => {
    event.preventDefault();
    send({ kind: "reveal", part, line });
  });
  return link;
}

function content({ parts, failed, activity }: PanelState): Element[] {
  return parts.map((part, index) => {
    if ("svg" in part) {
      const diagram = Object.assign(document.createElement("div"), { className: "diagram" });
      diagram.append(new DOMParser().parseFromString(part.svg, "image/svg+xml").documentElement);
      return diagram;
    }
    const text = document.createElement("pre");
    text.append(...part.spans.map((span) => nodeOf(span, index, activity === "done")));
    text.classList.toggle("failed", failed);
    return text;
  });
}

window.addEventListener("message", ({ data: state }: MessageEvent<PanelState>) => {
  document.body.dataset.activity = state.activity;
  // Unlike `value`, this leaves alone what the user has typed.
  if (suchThat) suchThat.defaultValue = state.suchThat;
  parameters.textContent = state.parameters;
  statusLine.textContent = STATUS[state.activity];
  answer.replaceChildren(...content(state));
  if (!turnForm) return;
  const prompt = (state.turn?.prompt ?? []).map((span) => nodeOf(span, 0, false));
  turnForm.show(state.turn, prompt, state.activity === "done");
  // The newest step is at the right.
  const diagram = answer.querySelector(".diagram");
  diagram?.scrollTo({ left: diagram.scrollWidth });
});

suchThat?.form?.addEventListener("submit", (event) => {
  event.preventDefault();
  send({ kind: "ask", suchThat: suchThat.value });
});

send({ kind: "loaded" });
