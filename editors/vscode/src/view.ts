// What the preview and the trace panel share: an answer of the server that follows its source.

import * as vscode from "vscode";
import { sameUri } from "./documents";
import type { Server } from "./server";
import { Debounce, Latest, messageOf } from "./support";

export abstract class View<Answer> {
  /** The last good answer. */
  answer: Answer | undefined;
  /** Why the newest request failed. */
  failure: string | undefined;
  /** The source has changed since the newest request. */
  edited = false;
  busy = false;

  private readonly latest = new Latest();
  private readonly afterEdit = new Debounce(() => this.refreshAfterEdit());
  private readonly subscriptions: { dispose(): unknown }[];

  constructor(
    protected readonly server: Server,
    readonly source: vscode.Uri,
  ) {
    this.subscriptions = [
      this.latest,
      this.afterEdit,
      server.onDidInvalidate(() => this.refresh()),
      vscode.workspace.onDidSaveTextDocument(async ({ uri }) => {
        if (sameUri(uri, source)) await this.refresh();
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (!sameUri(document.uri, source) || contentChanges.length === 0) return;
        this.edited = true;
        this.afterEdit.schedule();
        this.render();
      }),
    ];
  }

  protected abstract request(token: vscode.CancellationToken): Promise<Answer>;

  protected abstract render(): void;

  /** Whether edits refresh the view without a save. */
  get live(): boolean {
    return this.source.scheme === "untitled";
  }

  async refresh(): Promise<void> {
    const token = this.latest.next();
    this.busy = true;
    this.edited = false;
    this.render();
    let { answer } = this;
    let failure: string | undefined;
    try {
      // The server knows only open documents, and the source's tab may have been closed.
      await vscode.workspace.openTextDocument(this.source);
      answer = await this.request(token);
    } catch (error) {
      failure = messageOf(error);
    }
    if (token.isCancellationRequested) return;
    this.answer = answer;
    this.failure = failure;
    this.busy = false;
    this.render();
  }

  dispose(): void {
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  private async refreshAfterEdit(): Promise<void> {
    const document = vscode.workspace.textDocuments.find(({ uri }) => sameUri(uri, this.source));
    // An edit that leaves the document clean is an undo, or a change of the file on disk.
    if (document && this.edited && (this.live || !document.isDirty)) await this.refresh();
  }
}
