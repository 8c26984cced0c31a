// Runs inside the run panel.

import type { PanelMessage, PanelState, Span } from "./messages";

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
      return new DOMParser().parseFromString(part.svg, "image/svg+xml").documentElement;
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
});

suchThat?.form?.addEventListener("submit", (event) => {
  event.preventDefault();
  send({ kind: "ask", suchThat: suchThat.value });
});

send({ kind: "loaded" });
