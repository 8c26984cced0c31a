// "Play": the author moves against the winner of the game. The server holds the play.

import * as vscode from "vscode";
import type { PanelMessage, Question } from "../webview/messages";
import { editorsOf, nameOf } from "./documents";
import { type PanelContent, type PanelPlace, RunPanel, spansOf } from "./panel";
import { describeAll } from "./parameters";
import type { PlayState } from "./protocol";
import { messageOf, showError } from "./support";

const FORM = `<form id="turn" hidden>
    <p id="introduction"></p>
    <p id="prompt" role="status"></p>
    <div id="controls"></div>
    <button value="move">Step</button>
    <button value="undo" class="secondary">Undo</button>
    <button value="restart" class="secondary">Restart</button>
    <button value="stop" class="secondary">End the trace</button>
    <button value="replay" class="secondary">Replay the earlier moves</button>
  </form>`;

export class PlayPanel extends RunPanel {
  private marks: PlayState["marks"] = [];
  private readonly broken = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("diffEditor.removedTextBackground"),
    overviewRulerColor: new vscode.ThemeColor("editorError.foreground"),
  });
  /** The move was legal: the item fails only if the play goes on like this. */
  private readonly unmet = vscode.window.createTextEditorDecorationType({
    textDecoration: "underline dotted",
    overviewRulerColor: new vscode.ThemeColor("editorInfo.foreground"),
  });

  constructor(place: PanelPlace, question: Question) {
    const title = `Play ${nameOf(place.source)}`;
    super(place, question, { title, search: "realizability", form: FORM });
    this.subscriptions.push(
      this.broken,
      this.unmet,
      vscode.window.onDidChangeVisibleTextEditors(() => {
        this.markLines();
      }),
    );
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
      // A refresh that is under way may have seen the play before this move.
      if (this.busy) {
        await this.refresh();
        return;
      }
      if (this.edited) return;
      this.answer = this.take(state, this.answer?.parameters ?? "");
      this.render();
    } catch (error) {
      if (this.disposed) return;
      void showError(`The move is not made: ${messageOf(error)}`);
      await this.refresh();
    }
  }

  protected override render(): void {
    if (this.disposed) return;
    super.render();
    this.markLines();
  }

  private take(state: PlayState, parameters: string): PanelContent {
    const { steps, introduction, prompt, controls, actions, parts, marks } = state;
    this.marks = marks;
    // The outcome of the move is the last text. It goes below the buttons, whatever the diagram's height.
    const outcome = parts.slice(-1).filter(({ svg }) => !svg);
    const ordered = [...outcome, ...parts.slice(0, parts.length - outcome.length)];
    return {
      parameters,
      parts: ordered.map((part) => ({ ...part, about: this.source })),
      turn: { steps, introduction, prompt: spansOf({ text: prompt }), controls, actions },
    };
  }

  private markLines(): void {
    const marks = this.isSettled && this.failure === undefined ? this.marks : [];
    const decorations = (isBroken: boolean): vscode.DecorationOptions[] =>
      marks
        .filter(({ broken }) => broken === isBroken)
        .map(({ range: { start, end }, message }) => ({
          range: new vscode.Range(start.line, start.character, end.line, end.character),
          hoverMessage: message,
        }));
    for (const editor of editorsOf(this.source)) {
      editor.setDecorations(this.broken, decorations(true));
      editor.setDecorations(this.unmet, decorations(false));
    }
  }
}
