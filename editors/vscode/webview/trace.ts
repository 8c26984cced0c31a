// Runs inside the run panel.

import type { PanelMessage, PanelState, Role, Span } from "./messages";
import { TurnForm } from "./turn";

const STATUS: Record<PanelState["activity"], string> = {
  searching: "Searching...",
  outOfDate: "Out of date: the source has changed. Save it to refresh.",
  sourceGone: "Out of date: the source has been moved or deleted.",
  done: "",
};

const BUTTONS: Partial<Record<Role, string>> = { repair: "Apply", play: "Play this" };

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

function link(text: string, message: PanelMessage): Node {
  const anchor = Object.assign(document.createElement("a"), { textContent: text, href: "#" });
  anchor.addEventListener("click", (event) => {
    event.preventDefault();
    send(message);
  });
  return anchor;
}

function nodeOf(
  { text, isCode, isBudget, line }: Span,
  part: number,
  withLinks: boolean,
): Node | string {
  if (isCode) return Object.assign(document.createElement("code"), { textContent: text });
  if (isBudget) return link(text, { kind: "budget", words: text });
  return line === undefined || !withLinks ? text : link(text, { kind: "reveal", part, line });
}

/** The picture, under a copy of its names that stays in place while the steps scroll. */
function diagramOf(svg: string): Element {
  const picture = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  const [, , width = "0", height = "0"] = picture.getAttribute("data-names")?.split(" ") ?? [];
  const names = picture.cloneNode() as Element;
  names.removeAttribute("viewBox");
  for (const [name, value] of Object.entries({
    width,
    height,
    class: "names",
    "aria-hidden": "true",
  })) {
    names.setAttribute(name, value);
  }
  for (const each of picture.querySelectorAll("rect, text:not([text-anchor])")) {
    names.append(each.cloneNode(true));
  }
  const diagram = Object.assign(document.createElement("div"), { className: "diagram" });
  diagram.append(picture, names);
  return diagram;
}

function withButton(text: HTMLElement, label: string, part: number, isCurrent: boolean): Element {
  const button = document.createElement("button");
  Object.assign(button, { textContent: label, disabled: !isCurrent });
  button.classList.toggle("secondary", text.classList.contains("play"));
  text.id = `part-${String(part)}`;
  button.setAttribute("aria-describedby", text.id);
  button.addEventListener("click", () => {
    send({ kind: "press", part });
  });
  const row = Object.assign(document.createElement("div"), { className: "offer" });
  row.append(button, text);
  return row;
}

function offerToKeep(part: number): Element {
  const keep = (section: string) => link(section, { kind: "keep", part, section });
  const offer = document.createElement("p");
  offer.append("Keep this as a scenario: ", keep("ALLOW"), " or ", keep("FORBID"));
  return offer;
}

function content({ parts, failed, activity }: PanelState): Element[] {
  return parts.flatMap((part, index) => {
    if ("svg" in part) {
      const diagram = diagramOf(part.svg);
      return part.canBeKept && activity === "done" ? [diagram, offerToKeep(index)] : diagram;
    }
    const text = document.createElement(part.role === "heading" ? "h3" : "pre");
    text.append(...part.spans.map((span) => nodeOf(span, index, activity === "done")));
    text.classList.toggle("failed", failed);
    if (!part.role) return text;
    text.classList.add(part.role);
    const label = BUTTONS[part.role];
    return label ? withButton(text, label, index, activity === "done") : text;
  });
}

window.addEventListener("message", ({ data: state }: MessageEvent<PanelState>) => {
  extension.setState(state.question);
  document.body.dataset.activity = state.activity;
  document.body.dataset.kind = state.question.kind;
  // Unlike `value`, this leaves alone what the user has typed.
  if (suchThat) suchThat.defaultValue = state.question.suchThat ?? "";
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
