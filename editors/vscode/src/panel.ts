// The run panel: timing diagrams, and texts whose mentions of lines are links.

import * as vscode from "vscode";
import type { TextEdit } from "vscode-languageclient";
import type { PanelMessage, PanelState, Question, Role, Span, Turn } from "../webview/messages";
import { BUDGET_WORDS, type Search, settingOf } from "./budgets";
import { columnFor, editorsOf, openSource } from "./documents";
import type { Server } from "./server";
import { messageOf, showError } from "./support";
import { View } from "./view";

export const PANEL_TYPE = "tlsf.trace";

export interface PanelPlace {
  server: Server;
  source: vscode.Uri;
  assets: vscode.Uri;
  /** The column of a new panel, or the panel that VS Code has restored. */
  at: vscode.ViewColumn | vscode.WebviewPanel;
}

export interface PanelPart {
  text: string;
  /** Shown in place of the text. */
  svg?: string | undefined;
  /** What keeps the diagram as a scenario of the source. */
  formula?: string | undefined;
  /** The document whose lines the text names, if it can be opened. */
  about?: vscode.Uri | undefined;
  role?: Role | undefined;
  /** Those of a repair. */
  edits?: TextEdit[] | undefined;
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
const SPECIAL = new RegExp(`(\`[^\`\\n]+\`|(?<=^ *)line \\d+|${BUDGET_WORDS.source})`, "m");

export function spansOf({ text, about }: PanelPart): Span[] {
  return text
    .replace(/^\n+|\n+$/g, "")
    .split(SPECIAL)
    .map((part, index): Span => {
      if (index % 2 === 0) return { text: part };
      if (part.startsWith("`")) return { text: part.slice(1, -1), isCode: true };
      if (BUDGET_WORDS.test(part)) return { text: part, isBudget: true };
      if (!about) return { text: part };
      return { text: part, line: Number(part.slice("line ".length)) - 1 };
    });
}

export abstract class RunPanel extends View<PanelContent> {
  readonly panel: vscode.WebviewPanel;
  /** Whose budget the answers depend on. */
  private readonly search: Search;

  constructor(
    { server, source, assets, at }: PanelPlace,
    public question: Question,
    options: { title: string; search: Search; form?: string },
  ) {
    super(server, source);
    this.search = options.search;
    const rights = { enableScripts: true, localResourceRoots: [assets] };
    this.panel =
      typeof at === "object"
        ? at
        : vscode.window.createWebviewPanel(
            PANEL_TYPE,
            options.title,
            { viewColumn: at, preserveFocus: true },
            { ...rights, retainContextWhenHidden: true },
          );
    const { webview } = this.panel;
    // A restored panel has those of the version of the extension that made it.
    if (at === this.panel) webview.options = rights;
    webview.html = page(webview, assets, options.form ?? "");
    webview.onDidReceiveMessage((message: PanelMessage) => this.receive(message));
  }

  protected async receive(message: PanelMessage): Promise<void> {
    if (message.kind === "reveal") return this.reveal(message.part, message.line);
    if (message.kind === "keep") return this.keep(message.part, message.section);
    if (message.kind === "budget") {
      const setting = settingOf(this.search, message.words);
      return vscode.commands.executeCommand("workbench.action.openSettings", setting);
    }
    if (message.kind === "ask") {
      this.question = { ...this.question, suchThat: message.suchThat.trim() || undefined };
    }
    await this.refresh();
  }

  private get content(): PanelContent | undefined {
    if (this.failure === undefined) return this.answer;
    return { parameters: "", parts: [{ text: this.failure, about: this.source }] };
  }

  private get activity(): PanelState["activity"] {
    if (this.busy || (this.edited && this.live)) return "searching";
    if (this.sourceIsGone && this.failure === undefined) return "sourceGone";
    return this.edited ? "outOfDate" : "done";
  }

  protected render(): void {
    // A closed panel throws when it is touched.
    if (this.disposed) return;
    const { content, failure, activity, question } = this;
    const state: PanelState = {
      activity,
      question,
      parameters: content?.parameters ?? "",
      parts: (content?.parts ?? []).map((part) =>
        part.svg
          ? { svg: part.svg, canBeKept: part.formula !== undefined }
          : { spans: spansOf(part), role: part.role },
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
    await this.showEditor(document, new vscode.Range(start, start));
  }

  /** Leaves the saving to the author. */
  private async keep(part: number, section: string): Promise<void> {
    const formula = this.content?.parts[part]?.formula;
    if (formula === undefined || !this.isSettled) return;
    try {
      const request = { uri: this.source.toString(), section, formula };
      const start = new vscode.Position((await this.server.ask("tlsf.keepRun", request)).line, 0);
      const editor = await this.showEditor(
        await openSource(this.source),
        new vscode.Range(start, start),
      );
      editor.revealRange(editor.selection, vscode.TextEditorRevealType.InCenter);
    } catch (error) {
      void showError(messageOf(error));
    }
  }

  /** Beside the panel, in an editor that shows the document or the source if there is one. */
  protected showEditor(
    document: vscode.TextDocument,
    selection: vscode.Range,
  ): Thenable<vscode.TextEditor> {
    const [editor] = [document.uri, this.source].flatMap(editorsOf);
    const viewColumn = editor?.viewColumn ?? columnFor(document.uri, this.panel.viewColumn);
    return vscode.window.showTextDocument(document, { viewColumn, selection });
  }
}
