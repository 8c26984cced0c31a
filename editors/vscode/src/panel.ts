// The run panel: timing diagrams, and texts whose mentions of lines are links.

import * as vscode from "vscode";
import type { PanelMessage, PanelState, Span, Turn } from "../webview/messages";
import { editorsOf } from "./documents";
import { after, type Move } from "./moves";
import type { Server } from "./server";
import { View } from "./view";

export interface PanelPart {
  text: string;
  /** Shown in place of the text. */
  svg?: string | undefined;
  /** The document whose lines the text names, if it can be opened. */
  about?: vscode.Uri | undefined;
}

export interface PanelContent {
  /** The values of the parameters. */
  parameters: string;
  parts: PanelPart[];
  turn?: Turn;
}

function page(webview: vscode.Webview, assets: vscode.Uri, form: string): string {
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
  ${form}
  <p><span id="parameters"></span> <span id="status" role="status"></span></p>
  <main id="answer"></main>
  <script src="${asset("trace.js")}"></script>
</body>
</html>`;
}

/** The server quotes formulas in backticks, and starts the line about a place with `line N`. */
export function spansOf({ text, about }: PanelPart): Span[] {
  return text
    .replace(/^\n+|\n+$/g, "")
    .split(/(`[^`\n]+`|(?<=^ *)line \d+)/m)
    .map((part, index): Span => {
      if (index % 2 === 0) return { text: part };
      if (part.startsWith("`")) return { text: part.slice(1, -1), isCode: true };
      if (!about) return { text: part };
      return { text: part, line: Number(part.slice("line ".length)) - 1 };
    });
}

export abstract class RunPanel extends View<PanelContent> {
  protected suchThat = "";
  readonly panel: vscode.WebviewPanel;

  constructor(
    server: Server,
    source: vscode.Uri,
    assets: vscode.Uri,
    options: { title: string; column: vscode.ViewColumn; form?: string },
  ) {
    super(server, source);
    this.panel = vscode.window.createWebviewPanel(
      "tlsf.trace",
      options.title,
      { viewColumn: options.column, preserveFocus: true },
      { enableScripts: true, localResourceRoots: [assets], retainContextWhenHidden: true },
    );
    const { webview } = this.panel;
    webview.html = page(webview, assets, options.form ?? "");
    webview.onDidReceiveMessage((message: PanelMessage) => this.receive(message));
  }

  protected async receive(message: PanelMessage): Promise<void> {
    if (message.kind === "reveal") return this.reveal(message.part, message.line);
    if (message.kind === "ask") this.suchThat = message.suchThat.trim();
    await this.refresh();
  }

  /** Opens a panel with the same question about another source. */
  abstract copyFor(source: vscode.Uri, column: vscode.ViewColumn): RunPanel;

  private get content(): PanelContent | undefined {
    if (this.failure === undefined) return this.answer;
    return { parameters: "", parts: [{ text: this.failure, about: this.source }] };
  }

  protected render(): void {
    const { content, failure, busy, edited } = this;
    const state: PanelState = {
      activity: busy || (edited && this.live) ? "searching" : edited ? "outOfDate" : "done",
      suchThat: this.suchThat,
      parameters: content?.parameters ?? "",
      parts: (content?.parts ?? []).map((part) =>
        part.svg ? { svg: part.svg } : { spans: spansOf(part) },
      ),
      failed: failure !== undefined,
      turn: content?.turn,
    };
    void this.panel.webview.postMessage(state);
  }

  private async reveal(part: number, line: number): Promise<void> {
    const about = this.content?.parts[part]?.about;
    if (!about || !this.isSettled) return;
    const document = await vscode.workspace.openTextDocument(about);
    const start = new vscode.Position(line, document.lineAt(line).firstNonWhitespaceCharacterIndex);
    const [editor] = [about, this.source].flatMap(editorsOf);
    await vscode.window.showTextDocument(document, {
      viewColumn: editor?.viewColumn ?? vscode.ViewColumn.One,
      selection: new vscode.Range(start, start),
    });
  }
}

/** The open panels of one kind, at most one for each source. */
export class RunPanels {
  private readonly bySource = new Map<string, RunPanel>();

  constructor(context: vscode.ExtensionContext, onDidMove: vscode.Event<Move>) {
    context.subscriptions.push(
      onDidMove((move) => {
        this.follow(move);
      }),
    );
  }

  find(source: vscode.Uri): RunPanel | undefined {
    return this.bySource.get(source.toString());
  }

  /** Brings the source's panel to the front, or makes one beside it. */
  async show(source: vscode.Uri, create: (column: vscode.ViewColumn) => RunPanel): Promise<void> {
    const open = this.find(source);
    if (!open) {
      this.add(create(vscode.ViewColumn.Beside));
      return;
    }
    open.panel.reveal(undefined, true);
    await open.refresh();
  }

  /** The page asks for the first answer itself, once it can show one. */
  add(view: RunPanel): void {
    const key = view.source.toString();
    this.bySource.get(key)?.panel.dispose();
    this.bySource.set(key, view);
    view.panel.onDidDispose(() => {
      view.dispose();
      this.bySource.delete(key);
    });
  }

  private follow(move: Move): void {
    for (const view of [...this.bySource.values()]) {
      const source = after(move, view.source);
      if (!source || source === view.source) continue;
      this.add(view.copyFor(source, view.panel.viewColumn ?? vscode.ViewColumn.Beside));
      view.panel.dispose();
    }
  }
}
