// "Play": the author moves against the winner of the game. The server holds the play.

import * as vscode from "vscode";
import type { PanelMessage } from "../webview/messages";
import { editorsOf, nameOf } from "./documents";
import { type PanelContent, RunPanel, spansOf } from "./panel";
import { describeAll } from "./parameters";
import type { PlayState } from "./protocol";
import type { Server } from "./server";
import { messageOf, showError } from "./support";

const FORM = `<form id="turn" hidden>
    <p id="introduction"></p>
    <p id="prompt" role="status"></p>
    <div id="controls"></div>
    <button value="move">Step</button>
    <button value="undo" class="secondary">Undo</button>
    <button value="restart" class="secondary">Restart</button>
    <button value="stop" class="secondary">End the trace</button>
  </form>`;

export class PlayPanel extends RunPanel {
  private marks: PlayState["marks"] = [];
  private readonly decoration = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("diffEditor.removedTextBackground"),
    overviewRulerColor: new vscode.ThemeColor("editorError.foreground"),
  });

  constructor(
    server: Server,
    source: vscode.Uri,
    private readonly assets: vscode.Uri,
    column: vscode.ViewColumn,
  ) {
    super(server, source, assets, { title: `Play ${nameOf(source)}`, column, form: FORM });
    this.subscriptions.push(
      this.decoration,
      vscode.window.onDidChangeVisibleTextEditors(() => {
        this.markLines();
      }),
    );
  }

  copyFor(source: vscode.Uri, column: vscode.ViewColumn): RunPanel {
    return new PlayPanel(this.server, source, this.assets, column);
  }

  protected async request(token: vscode.CancellationToken): Promise<PanelContent> {
    const uri = this.source.toString();
    const [parameters, state] = await Promise.all([
      this.server.ask("tlsf/parameters", { uri }, token),
      this.server.ask("tlsf.play", { uri }, token),
    ]);
    return this.take(state, describeAll(parameters));
  }

  protected override async receive(message: PanelMessage): Promise<void> {
    if (message.kind !== "play") return super.receive(message);
    const { action, move } = message;
    try {
      const state = await this.server.ask("tlsf.play", {
        uri: this.source.toString(),
        action,
        move,
      });
      if (!this.isSettled) return;
      this.answer = this.take(state, this.answer?.parameters ?? "");
      this.render();
    } catch (error) {
      void showError(`The move is not made: ${messageOf(error)}`);
      await this.refresh();
    }
  }

  protected override render(): void {
    super.render();
    this.markLines();
  }

  private take(state: PlayState, parameters: string): PanelContent {
    const { steps, introduction, prompt, controls, actions, parts, marks } = state;
    this.marks = marks;
    return {
      parameters,
      parts: parts.map((part) => ({ ...part, about: this.source })),
      turn: { steps, introduction, prompt: spansOf({ text: prompt }), controls, actions },
    };
  }

  private markLines(): void {
    const marks = this.isSettled && this.failure === undefined ? this.marks : [];
    const decorations = marks.map(({ range: { start, end }, message }) => ({
      range: new vscode.Range(start.line, start.character, end.line, end.character),
      hoverMessage: message,
    }));
    for (const editor of editorsOf(this.source))
      editor.setDecorations(this.decoration, decorations);
  }
}
