// The form in which the author of a play makes a move.

import type { Control, PanelMessage, PlayAction, Turn } from "./messages";

function fieldOf({ name, values, min, max }: Control): HTMLLabelElement {
  const label = document.createElement("label");
  if (values) {
    const select = Object.assign(document.createElement("select"), { name });
    select.append(...values.map((value) => new Option(value)));
    label.append(name, select);
  } else if (max !== undefined) {
    const field = { name, type: "number", min: String(min), max: String(max) };
    label.append(name, Object.assign(document.createElement("input"), field));
  } else {
    label.append(Object.assign(document.createElement("input"), { name, type: "checkbox" }), name);
  }
  return label;
}

function isCheckbox(input: HTMLElement): input is HTMLInputElement & { type: "checkbox" } {
  return input instanceof HTMLInputElement && input.type === "checkbox";
}

export class TurnForm {
  private readonly fields: HTMLElement;
  private readonly buttons: HTMLButtonElement[];
  private shown: Turn | undefined;

  constructor(
    private readonly form: HTMLElement,
    send: (message: PanelMessage) => void,
  ) {
    this.fields = form.querySelector("#controls") as HTMLElement;
    this.buttons = [...form.querySelectorAll("button")];
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const action = (event.submitter as HTMLButtonElement).value as PlayAction;
      send({ kind: "play", action, move: this.move() });
    });
  }

  show(turn: Turn | undefined, prompt: (Node | string)[], isCurrent: boolean): void {
    this.form.hidden = !turn;
    if (!turn) return;
    this.form.querySelector("#introduction")?.replaceChildren(turn.introduction);
    this.form.querySelector("#prompt")?.replaceChildren(...prompt);
    for (const button of this.buttons) {
      button.disabled = !isCurrent || !turn.actions.includes(button.value as PlayAction);
      button.hidden = ["stop", "replay"].includes(button.value) && button.disabled;
    }
    // The fields keep the focus, and what the author has chosen, for as long as they can.
    const differs = (part: (turn: Turn) => unknown): boolean =>
      !this.shown || JSON.stringify(part(this.shown)) !== JSON.stringify(part(turn));
    if (
      differs(({ controls }) =>
        controls.map(({ name, values, min, max }) => [name, values, min, max]),
      )
    ) {
      this.fields.replaceChildren(...turn.controls.map(fieldOf));
    }
    if (differs(({ steps, controls }) => [steps, controls])) {
      this.inputs().forEach((input, index) => {
        const value = turn.controls[index]?.value ?? "";
        if (isCheckbox(input)) input.checked = value === "1";
        else input.value = value;
      });
    }
    this.shown = turn;
  }

  private inputs(): (HTMLInputElement | HTMLSelectElement)[] {
    return [...this.fields.querySelectorAll<HTMLInputElement | HTMLSelectElement>("input, select")];
  }

  /** Signals that a move does not name keep their values. */
  private move(): string {
    const words = this.inputs().flatMap((input, index) => {
      const value = isCheckbox(input) ? String(Number(input.checked)) : input.value;
      return value === this.shown?.controls[index]?.value ? [] : `${input.name}=${value}`;
    });
    return words.join(" ");
  }
}
