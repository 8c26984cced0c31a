// "Explain Realizability": the verdict, the lines to blame, how the winner plays, and repairs.

import * as vscode from "vscode";
import type { TextEdit } from "vscode-languageclient";
import type { PanelMessage, Question } from "../webview/messages";
import { nameOf, openSource } from "./documents";
import { type PanelContent, type PanelPlace, RunPanel } from "./panel";
import { describeAll } from "./parameters";
import { showError } from "./support";

/** The indentation of plain text, and the words that a button takes over. */
const PLAIN_LAYOUT = /^ +|^Play this: /gm;

function rangeOf({ range: { start, end } }: TextEdit): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

export class ExplanationPanel extends RunPanel {
  constructor(place: PanelPlace, question: Question) {
    const title = `Realizability of ${nameOf(place.source)}`;
    super(place, question, { title, search: "realizability" });
  }

  protected async request(token: vscode.CancellationToken): Promise<PanelContent> {
    const uri = this.source.toString();
    const [parameters, { parts }] = await Promise.all([
      this.server.ask("tlsf/parameters", { uri }, token),
      this.server.ask("tlsf.showExplanation", { uri }, token),
    ]);
    return {
      parameters: describeAll(parameters),
      parts: parts.map((part) => ({
        ...part,
        text: part.role ? part.text.replace(PLAIN_LAYOUT, "") : part.text,
        about: this.source,
      })),
    };
  }

  protected override async receive(message: PanelMessage): Promise<void> {
    if (message.kind !== "press") return super.receive(message);
    const part = this.answer?.parts[message.part];
    if (part?.role === "play") await vscode.commands.executeCommand("tlsf.startPlay", this.source);
    else if (part?.edits) await this.apply(part.edits);
  }

  /** Leaves the saving to the author, and shows at once what the edit has done. */
  private async apply(edits: TextEdit[]): Promise<void> {
    const [shown, [first]] = [this.answer, edits.map(rangeOf)];
    if (!first) return;
    const editor = await this.showEditor(await openSource(this.source), first);
    // After any change, a second press among them, the places are no longer right.
    if (!this.isSettled || this.answer !== shown) return;
    const isApplied = await editor.edit((builder) => {
      for (const edit of edits) builder.replace(rangeOf(edit), edit.newText);
    });
    if (isApplied) await this.refresh();
    else void showError("The repair is not applied: the file cannot be edited now.");
  }
}
