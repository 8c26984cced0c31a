// "Explain Realizability": the verdict, the lines to blame, and how the winner plays.

import type * as vscode from "vscode";
import { nameOf } from "./documents";
import { type PanelContent, RunPanel } from "./panel";
import { describeAll } from "./parameters";
import type { Server } from "./server";

export class ExplanationPanel extends RunPanel {
  constructor(
    server: Server,
    source: vscode.Uri,
    private readonly assets: vscode.Uri,
    column: vscode.ViewColumn,
  ) {
    super(server, source, assets, { title: `Realizability of ${nameOf(source)}`, column });
  }

  copyFor(source: vscode.Uri, column: vscode.ViewColumn): RunPanel {
    return new ExplanationPanel(this.server, source, this.assets, column);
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
