// "Show a Run": a run of the specification, under a condition of the user's.

import * as vscode from "vscode";
import { nameOf } from "./documents";
import { type PanelContent, RunPanel, type RunPanels } from "./panel";
import { describeAll } from "./parameters";
import type { Server } from "./server";

class TracePanel extends RunPanel {
  constructor(
    server: Server,
    source: vscode.Uri,
    private readonly assets: vscode.Uri,
    column: vscode.ViewColumn,
  ) {
    const title = `Run of ${nameOf(source)}`;
    super(server, source, assets, { title, column, takesCondition: true });
  }

  copyFor(source: vscode.Uri, column: vscode.ViewColumn): RunPanel {
    const copy = new TracePanel(this.server, source, this.assets, column);
    copy.suchThat = this.suchThat;
    return copy;
  }

  protected async request(token: vscode.CancellationToken): Promise<PanelContent> {
    const uri = this.source.toString();
    const [parameters, { text, svg }] = await Promise.all([
      this.server.ask("tlsf/parameters", { uri }, token),
      this.server.ask("tlsf.showTrace", { uri, suchThat: this.suchThat || undefined }, token),
    ]);
    return { parameters: describeAll(parameters), parts: [{ text, svg, about: this.source }] };
  }
}

export async function showTrace(
  server: Server,
  panels: RunPanels,
  assets: vscode.Uri,
  source: vscode.Uri,
): Promise<void> {
  const open = panels.find(source);
  if (open) {
    open.panel.reveal(undefined, true);
    return open.refresh();
  }
  panels.add(new TracePanel(server, source, assets, vscode.ViewColumn.Beside));
}
