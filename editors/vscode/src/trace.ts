// The panel that shows a run of a specification as a timing diagram.

import path from "node:path";
import * as vscode from "vscode";
import type { PanelMessage, PanelState } from "../webview/messages";
import type { Trace } from "./protocol";
import type { Server } from "./server";
import { View } from "./view";

function page(webview: vscode.Webview, assets: vscode.Uri): string {
  const asset = (name: string): string =>
    webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  // The diagram brings its own styles.
  const policy = `default-src 'none'; script-src ${webview.cspSource}; style-src ${webview.cspSource} 'unsafe-inline'`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="${policy}">
  <link rel="stylesheet" href="${asset("trace.css")}">
</head>
<body>
  <form id="question">
    <label for="such-that">Such that</label>
    <input id="such-that" spellcheck="false" autocomplete="off"
      placeholder="any formula over the names of the file">
    <button>Find a run</button>
  </form>
  <p id="status" role="status"></p>
  <main id="answer"></main>
  <script src="${asset("trace.js")}"></script>
</body>
</html>`;
}

class TracePanel extends View<Trace> {
  private suchThat = "";
  readonly panel: vscode.WebviewPanel;

  constructor(server: Server, source: vscode.Uri, assets: vscode.Uri) {
    super(server, source);
    this.panel = vscode.window.createWebviewPanel(
      "tlsf.trace",
      `Run of ${path.posix.basename(source.path)}`,
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, localResourceRoots: [assets], retainContextWhenHidden: true },
    );
    this.panel.webview.html = page(this.panel.webview, assets);
    this.panel.webview.onDidReceiveMessage(async (message: PanelMessage) => {
      this.suchThat = message.suchThat.trim();
      await this.refresh();
    });
  }

  protected request(token: vscode.CancellationToken): Promise<Trace> {
    const question = { uri: this.source.toString(), suchThat: this.suchThat || undefined };
    return this.server.ask("tlsf.showTrace", question, token);
  }

  protected render(): void {
    const { answer, failure, busy, edited } = this;
    const state: PanelState = {
      activity: busy || (edited && this.live) ? "searching" : edited ? "outOfDate" : "done",
      svg: failure === undefined ? (answer?.svg ?? undefined) : undefined,
      text: failure ?? answer?.text ?? "",
      failed: failure !== undefined,
    };
    void this.panel.webview.postMessage(state);
  }
}

export class TracePanels {
  private readonly bySource = new Map<string, TracePanel>();

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {}

  async show(source: vscode.Uri): Promise<void> {
    const key = source.toString();
    const open = this.bySource.get(key);
    if (open) {
      open.panel.reveal(undefined, true);
      return open.refresh();
    }
    // The page asks for the first run itself, once it can show one.
    const assets = vscode.Uri.joinPath(this.context.extensionUri, "dist");
    const view = new TracePanel(this.server, source, assets);
    this.bySource.set(key, view);
    view.panel.onDidDispose(() => {
      view.dispose();
      this.bySource.delete(key);
    });
  }
}
