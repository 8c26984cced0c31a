// The open panels: one of a kind for each source. They follow a rename, and outlive a reload.

import * as vscode from "vscode";
import type { Question } from "../webview/messages";
import { baselineOf } from "./baseline";
import { ComparisonPanel } from "./comparison";
import { sourceInActiveEditor } from "./documents";
import { ExplanationPanel } from "./explanation";
import { after, type Move } from "./moves";
import { PANEL_TYPE, type PanelPlace, type RunPanel } from "./panel";
import { PlayPanel } from "./play";
import type { Server } from "./server";
import { TestsPanel } from "./tests";
import { TracePanel } from "./trace";

function keyOf({ kind, source }: Question): string {
  return `${kind} ${source}`;
}

export class Panels {
  private readonly open = new Map<string, RunPanel>();
  private readonly activeChanged = new vscode.EventEmitter<void>();
  private readonly assets: vscode.Uri;

  /** Fires when `activeSource` may have changed. */
  readonly onDidChangeActive = this.activeChanged.event;

  constructor(
    context: vscode.ExtensionContext,
    private readonly server: Server,
    onDidMove: vscode.Event<Move>,
  ) {
    this.assets = vscode.Uri.joinPath(context.extensionUri, "dist");
    context.subscriptions.push(
      this.activeChanged,
      onDidMove((move) => {
        this.follow(move);
      }),
      vscode.window.onDidChangeActiveTextEditor(() => {
        this.activeChanged.fire();
      }),
      vscode.window.registerWebviewPanelSerializer(PANEL_TYPE, {
        deserializeWebviewPanel: (panel, question: Question | undefined) => {
          if (question) this.add(question, panel);
          else panel.dispose();
          return Promise.resolve();
        },
      }),
    );
  }

  /** The specification that the active panel or editor is about. */
  get activeSource(): vscode.Uri | undefined {
    const active = [...this.open.values()].find(({ panel }) => panel.active);
    return active?.source ?? sourceInActiveEditor();
  }

  /** Brings the panel with this question to the front, or makes one. */
  async show(question: Question): Promise<void> {
    const open = this.open.get(keyOf(question));
    if (open && open.question.baseline === question.baseline) {
      open.panel.reveal(undefined, true);
      await open.refresh();
      return;
    }
    const neighbour = open ?? [...this.open.values()].find(({ panel }) => panel.active);
    this.add(question, neighbour?.panel.viewColumn ?? vscode.ViewColumn.Beside);
  }

  /** The page asks for the first answer itself, once it can show one. */
  private add(question: Question, at: PanelPlace["at"]): void {
    const key = keyOf(question);
    const view = this.create(question, at);
    this.open.get(key)?.panel.dispose();
    this.open.set(key, view);
    view.panel.onDidChangeViewState(() => {
      this.activeChanged.fire();
    });
    view.panel.onDidDispose(() => {
      view.dispose();
      this.open.delete(key);
      this.activeChanged.fire();
    });
    this.activeChanged.fire();
  }

  private create(question: Question, at: PanelPlace["at"]): RunPanel {
    const source = vscode.Uri.parse(question.source);
    const place = { server: this.server, source, assets: this.assets, at };
    switch (question.kind) {
      case "trace":
        return new TracePanel(place, question);
      case "explanation":
        return new ExplanationPanel(place, question);
      case "tests":
        return new TestsPanel(place, question);
      case "play":
        return new PlayPanel(place, question);
      case "comparison":
        return new ComparisonPanel(place, question, baselineOf(question.baseline));
    }
  }

  private follow(move: Move): void {
    for (const view of [...this.open.values()]) {
      const source = after(move, view.source);
      if (!source || source === view.source) continue;
      const column = view.panel.viewColumn ?? vscode.ViewColumn.Beside;
      this.add({ ...view.question, source: source.toString() }, column);
      view.panel.dispose();
    }
  }
}
