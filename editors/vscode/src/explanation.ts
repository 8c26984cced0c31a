// "Explain Realizability": the verdict, the lines to blame, and how the winner plays.

import type * as vscode from "vscode";
import type { Question } from "../webview/messages";
import { nameOf } from "./documents";
import { type PanelContent, type PanelPlace, RunPanel } from "./panel";
import { describeAll } from "./parameters";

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
      parts: parts.map((part) => ({ ...part, about: this.source })),
    };
  }
}
