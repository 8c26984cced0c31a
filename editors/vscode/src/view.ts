// What the preview and the run panel share: an answer of the server that follows its source.

import path from "node:path";
import * as vscode from "vscode";
import { findOpen, isGone, openSource, sameUri } from "./documents";
import { after } from "./moves";
import type { Server } from "./server";
import { Debounce, Latest, messageOf } from "./support";

/** An answer that is replaced sooner than this is not marked, which would only flicker. */
const OVERDUE_MS = 500;

/** Calls `action` when the file is written, deleted or created by anyone. */
export function watchFile(file: vscode.Uri, action: () => unknown): vscode.Disposable {
  if (file.scheme !== "file") return vscode.Disposable.from();
  // The name itself would be read as a pattern.
  const folder = new vscode.RelativePattern(
    file.with({ path: path.posix.dirname(file.path) }),
    "*",
  );
  const watcher = vscode.workspace.createFileSystemWatcher(folder);
  for (const event of [watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete]) {
    event((uri) => sameUri(uri, file) && action());
  }
  // If a folder is moved or deleted, nothing is said of the files in it.
  const folders = vscode.workspace.createFileSystemWatcher("**", false, true);
  for (const event of [folders.onDidCreate, folders.onDidDelete]) {
    event((from) => !sameUri(from, file) && !after({ from, to: undefined }, file) && action());
  }
  return vscode.Disposable.from(watcher, folders);
}

export abstract class View<Answer> {
  /** The last good answer. */
  answer: Answer | undefined;
  /** Why the newest request failed. */
  failure: string | undefined;
  /** The source has changed since the newest request. */
  edited = false;
  busy = false;
  /** A new answer has been needed for a while. */
  overdue = false;
  /** The source is no longer on disk, though its tab may still be open. */
  sourceIsGone = false;
  protected disposed = false;
  protected readonly followsTyping: boolean = false;

  /** The source at the newest request. */
  private asked: { text: string; isDirty: boolean } | undefined;
  private overdueTimer: NodeJS.Timeout | undefined;
  private readonly latest = new Latest();
  private readonly afterEdit = new Debounce(() => this.refreshAfterEdit());
  protected readonly subscriptions: { dispose(): unknown }[];

  constructor(
    protected readonly server: Server,
    readonly source: vscode.Uri,
  ) {
    const isOurs = ({ uri }: vscode.TextDocument): boolean => sameUri(uri, source);
    this.subscriptions = [
      this.latest,
      this.afterEdit,
      server.onDidInvalidate(() => this.refresh()),
      server.onDidChangeImports((uri) => {
        if (sameUri(uri, source)) this.noteEdit();
      }),
      watchFile(source, () => this.refreshAfterChangeOnDisk()),
      vscode.workspace.onDidSaveTextDocument(async (document) => {
        if (isOurs(document)) await this.refresh();
      }),
      vscode.workspace.onDidOpenTextDocument(async (document) => {
        if (!isOurs(document) || this.busy) return;
        if (document.getText() !== this.asked?.text) await this.refresh();
      }),
      vscode.workspace.onDidCloseTextDocument(async (document) => {
        if (!isOurs(document)) return;
        if (this.edited || this.asked?.isDirty || document.isUntitled) await this.refresh();
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (!isOurs(document)) return;
        // An event without changes says that the document has become dirty or clean.
        if (contentChanges.length === 0) this.afterEdit.schedule();
        else this.noteEdit();
      }),
    ];
  }

  protected abstract request(token: vscode.CancellationToken): Promise<Answer>;

  protected abstract render(): void;

  /** Whether edits refresh the view without a save. */
  get live(): boolean {
    return this.followsTyping || this.source.scheme === "untitled";
  }

  /** Whether the places that the newest reply names are still those of the source. */
  get isSettled(): boolean {
    return !this.edited && !this.busy;
  }

  async refresh(): Promise<void> {
    if (this.disposed) return;
    const token = this.latest.next();
    this.busy = true;
    this.edited = false;
    this.expectAnswer();
    this.render();
    let { answer } = this;
    let asked: typeof this.asked;
    let failure: string | undefined;
    try {
      const document = await openSource(this.source);
      asked = { text: document.getText(), isDirty: document.isDirty };
      if (!token.isCancellationRequested) this.asked = asked;
      answer = await this.request(token);
    } catch (error) {
      failure = messageOf(error);
    }
    const sourceIsGone = await isGone(this.source);
    if (token.isCancellationRequested) return;
    this.sourceIsGone = sourceIsGone;
    this.answer = answer;
    this.asked = asked;
    this.failure = failure;
    this.busy = this.overdue = false;
    clearTimeout(this.overdueTimer);
    this.overdueTimer = undefined;
    this.render();
  }

  dispose(): void {
    this.disposed = true;
    clearTimeout(this.overdueTimer);
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  /** Something that the answer depends on has changed. */
  protected noteEdit(): void {
    this.edited = true;
    this.afterEdit.schedule();
    if (this.live) this.expectAnswer();
    this.render();
  }

  private expectAnswer(): void {
    this.overdueTimer ??= setTimeout(() => {
      this.overdue = true;
      this.render();
    }, OVERDUE_MS);
  }

  private async refreshAfterEdit(): Promise<void> {
    // An edit that leaves the document clean is an undo, or a change of the file on disk.
    if (this.edited && (this.live || !findOpen(this.source)?.isDirty)) await this.refresh();
  }

  /** VS Code reloads an open document itself, but says nothing of a closed or deleted one. */
  private async refreshAfterChangeOnDisk(): Promise<void> {
    const document = await openSource(this.source).catch(() => undefined);
    this.sourceIsGone = await isGone(this.source);
    if (!document?.isDirty && document?.getText() !== this.asked?.text) await this.refresh();
    else if (!this.disposed) this.render();
  }
}
