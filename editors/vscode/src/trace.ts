// "Show a Run": a run of the specification, under a condition of the user's.

import type * as vscode from "vscode";
import { nameOf } from "./documents";
import { type PanelContent, RunPanel } from "./panel";
import { describeAll } from "./parameters";
import type { Server } from "./server";

const QUESTION = `<form id="question">
    <label for="such-that">Such that</label>
    <input id="such-that" spellcheck="false" autocomplete="off"
      placeholder="any formula over the names of the file">
    <button>Find a run</button>
  </form>`;

export class TracePanel extends RunPanel {
  constructor(
    server: Server,
    source: vscode.Uri,
    private readonly assets: vscode.Uri,
    column: vscode.ViewColumn,
  ) {
    const title = `Run of ${nameOf(source)}`;
    super(server, source, assets, { title, column, form: QUESTION });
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
