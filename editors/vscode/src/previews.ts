// Shows previews as read-only documents, tied to the cursor in their sources.

import * as vscode from "vscode";
import { editorsOf, PREVIEW_SCHEME, previewOf, sameUri, sourceOf, textTabs } from "./documents";
import { JumpBack } from "./jump";
import { after, type Move } from "./moves";
import { type Link, Preview } from "./preview";
import { PreviewFiles } from "./previewFiles";
import type { Server } from "./server";

function lineRange(first: number, last = first): vscode.Range {
  return new vscode.Range(first, 0, last, 0);
}

/** One range for adjacent lines, since an item may give tens of thousands. */
function runsOfLines(links: Link[]): vscode.Range[] {
  const runs: [number, number][] = [];
  for (const { line } of links) {
    const run = runs.at(-1);
    if (run?.[1] === line - 1) run[1] = line;
    else runs.push([line, line]);
  }
  return runs.map((run) => lineRange(...run));
}

export class Previews {
  private readonly bySource = new Map<string, Preview>();
  private readonly files = new PreviewFiles(
    async (uri) => (this.find(uri) ?? (await this.create(sourceOf(uri)))).text,
  );
  private readonly stateChanged = new vscode.EventEmitter<vscode.Uri>();
  private readonly hintsChanged = new vscode.EventEmitter<void>();
  private readonly dimmed = vscode.window.createTextEditorDecorationType({ opacity: "0.55" });
  private readonly highlighted = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new vscode.ThemeColor("editor.selectionHighlightBackground"),
    // High-contrast themes have this colour and no background; the others have it the other way.
    borderColor: new vscode.ThemeColor("editor.selectionHighlightBorder"),
    borderStyle: "solid",
    borderWidth: "1px 0",
    overviewRulerColor: new vscode.ThemeColor("editorOverviewRuler.rangeHighlightForeground"),
  });
  private readonly warning = vscode.window.createStatusBarItem(
    "preview",
    vscode.StatusBarAlignment.Right,
    102,
  );

  constructor(
    context: vscode.ExtensionContext,
    private readonly server: Server,
    onDidMove: vscode.Event<Move>,
  ) {
    this.warning.name = "Basic TLSF";
    this.warning.backgroundColor = new vscode.ThemeColor("statusBarItem.warningBackground");

    const jumpBack = new JumpBack(context);
    const selector = { scheme: PREVIEW_SCHEME };
    context.subscriptions.push(
      this.files,
      this.stateChanged,
      this.hintsChanged,
      this.dimmed,
      this.highlighted,
      this.warning,
      onDidMove((move) => this.follow(move)),
      vscode.workspace.registerFileSystemProvider(PREVIEW_SCHEME, this.files, {
        isCaseSensitive: true,
        isReadonly: true,
      }),
      vscode.window.registerFileDecorationProvider({
        onDidChangeFileDecorations: this.stateChanged.event,
        provideFileDecoration: (uri) => {
          const caveat = uri.scheme === PREVIEW_SCHEME ? this.find(uri)?.caveat : undefined;
          const color = new vscode.ThemeColor("list.warningForeground");
          return caveat && new vscode.FileDecoration("!", caveat.state, color);
        },
      }),
      vscode.languages.registerDefinitionProvider(selector, {
        provideDefinition: (document, { line }) => {
          const link = this.linkAt(document, line);
          if (!link) return undefined;
          const target = new vscode.Location(sourceOf(document.uri), link.item);
          jumpBack.expect(target);
          return target;
        },
      }),
      vscode.languages.registerInlayHintsProvider(selector, {
        onDidChangeInlayHints: this.hintsChanged.event,
        provideInlayHints: (document, range) => this.bindingHints(document, range),
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        const { uri } = textEditor.document;
        if (uri.scheme !== PREVIEW_SCHEME) this.revealLinks(uri);
        this.decorate();
      }),
      vscode.window.onDidChangeVisibleTextEditors(() => {
        this.decorate();
      }),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (document.uri.scheme === PREVIEW_SCHEME) this.decorate();
      }),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => {
        if (uri.scheme !== PREVIEW_SCHEME) return;
        this.find(uri)?.dispose();
        this.bySource.delete(sourceOf(uri).toString());
      }),
    );
  }

  /** Opens the preview beside its source, at a section or else at the item under the cursor. */
  async show(source: vscode.Uri, section?: string): Promise<void> {
    const uri = previewOf(source);
    await this.refresh(source);
    const editor = await vscode.window.showTextDocument(uri, {
      viewColumn: editorsOf(uri)[0]?.viewColumn ?? vscode.ViewColumn.Beside,
      preserveFocus: true,
      preview: false,
    });
    const lines = this.find(uri)?.text.split("\n") ?? [];
    const heading = section ? lines.findIndex((line) => line.trim() === `${section} {`) : -1;
    if (heading >= 0) editor.revealRange(lineRange(heading), vscode.TextEditorRevealType.AtTop);
    else this.revealLinks(source);
    this.decorate();
  }

  async refresh(source: vscode.Uri): Promise<void> {
    await this.find(source)?.refresh();
  }

  private find(sourceOrPreview: vscode.Uri): Preview | undefined {
    return this.bySource.get(sourceOf(sourceOrPreview).toString());
  }

  private async create(source: vscode.Uri): Promise<Preview> {
    const uri = previewOf(source);
    let shown: string | undefined;
    const preview: Preview = new Preview(this.server, source, () => {
      if (shown !== preview.text) this.files.touch(uri);
      shown = preview.text;
      this.stateChanged.fire(uri);
      this.hintsChanged.fire();
      this.decorate();
    });
    this.bySource.set(source.toString(), preview);
    await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Window, title: "Expanding" },
      () => preview.refresh(),
    );
    return preview;
  }

  /** A tab cannot change its address, so each one that is affected is replaced. */
  private async follow(move: Move): Promise<void> {
    for (const { tab, uri } of textTabs().filter(({ uri }) => uri.scheme === PREVIEW_SCHEME)) {
      const source = sourceOf(uri);
      const target = after(move, source);
      if (!target || target === source) continue;
      const { viewColumn } = tab.group;
      await this.refresh(target);
      await vscode.commands.executeCommand("vscode.open", previewOf(target), {
        viewColumn,
        preserveFocus: true,
        preview: false,
        background: !tab.isActive,
      });
      // Opening has replaced the objects of the tabs.
      const old = textTabs().find(
        (each) => sameUri(each.uri, uri) && each.tab.group.viewColumn === viewColumn,
      );
      if (old) await vscode.window.tabGroups.close(old.tab, true);
    }
  }

  private linkAt(document: vscode.TextDocument, line: number): Link | undefined {
    const preview = this.find(document.uri);
    // The editor gets a new text a moment after the links change.
    if (preview?.text.replaceAll("\r", "") !== document.getText().replaceAll("\r", ""))
      return undefined;
    return preview.currentLinks.find((link) => link.line === line);
  }

  private bindingHints(document: vscode.TextDocument, range: vscode.Range): vscode.InlayHint[] {
    return (this.find(document.uri)?.links ?? [])
      .filter(
        ({ line, bindings }) => bindings && range.start.line <= line && line <= range.end.line,
      )
      .map(({ line, bindings }) => {
        const hint = new vscode.InlayHint(document.lineAt(line).range.end, bindings);
        hint.paddingLeft = true;
        return hint;
      });
  }

  /** The lines of the preview that come from what is selected in the source. */
  private selectedLines(preview: Preview): vscode.Range[] {
    const editors = editorsOf(preview.source);
    const editor = editors.find((each) => each === vscode.window.activeTextEditor) ?? editors[0];
    if (!editor) return [];
    const { selection } = editor;
    const touched = preview.currentLinks.filter(({ item }) => item.intersection(selection));
    // In the indentation, or after the `;`, the items of that line are meant.
    const { line } = selection.active;
    const links = touched.length
      ? touched
      : preview.currentLinks.filter(({ item }) => item.start.line <= line && line <= item.end.line);
    return runsOfLines(links);
  }

  private revealLinks(source: vscode.Uri): void {
    const preview = this.find(source);
    const lines = preview ? this.selectedLines(preview) : [];
    for (const editor of editorsOf(previewOf(source))) {
      const inSight = lines.some((line) =>
        editor.visibleRanges.some((each) => each.intersection(line)),
      );
      if (!lines[0] || inSight) continue;
      editor.revealRange(lineRange(lines[0].start.line), vscode.TextEditorRevealType.InCenter);
    }
  }

  private decorate(): void {
    let flagged: Preview | undefined;
    for (const preview of this.bySource.values()) {
      for (const editor of editorsOf(previewOf(preview.source))) {
        const everything = new vscode.Range(0, 0, editor.document.lineCount, 0);
        editor.setDecorations(this.dimmed, preview.outOfDate ? [everything] : []);
        editor.setDecorations(this.highlighted, this.selectedLines(preview));
        if (preview.caveat) flagged = preview;
      }
    }
    if (!flagged?.caveat) {
      this.warning.hide();
      return;
    }
    this.warning.text = `$(warning) Basic TLSF is ${flagged.caveat.state}`;
    this.warning.tooltip = flagged.caveat.reason;
    this.warning.command = {
      title: "Refresh",
      command: "tlsf.refreshPreview",
      arguments: [flagged.source],
    };
    this.warning.show();
  }
}
