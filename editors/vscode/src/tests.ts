// "Show Tests": the state of each scenario, and each failure and finding with its trace.

import type * as vscode from "vscode";
import type { Question } from "../webview/messages";
import { nameOf } from "./documents";
import { type PanelContent, type PanelPlace, RunPanel } from "./panel";
import { describeAll } from "./parameters";

export class TestsPanel extends RunPanel {
  constructor(place: PanelPlace, question: Question) {
    super(place, question, { title: `Tests of ${nameOf(place.source)}`, search: "realizability" });
  }

  protected async request(token: vscode.CancellationToken): Promise<PanelContent> {
    const target = { uri: this.source.toString() };
    const { parts } = await this.server.ask("tlsf.showTests", target, token);
    return {
      parameters: describeAll(await this.server.ask("tlsf/parameters", target, token)),
      parts: parts.map((part) => ({ ...part, about: this.source })),
    };
  }
}
