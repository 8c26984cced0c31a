// Which documents are specifications, and which are previews of one.

import path from "node:path";
import * as vscode from "vscode";

export const PREVIEW_SCHEME = "tlsf-basic";

export const SOURCE_SELECTOR = ["file", "untitled"].map((scheme) => ({ language: "tlsf", scheme }));

export function isSource(document: vscode.TextDocument): boolean {
  return vscode.languages.match(SOURCE_SELECTOR, document) > 0;
}

export function sameUri(a: vscode.Uri, b: vscode.Uri): boolean {
  return a.toString() === b.toString();
}

export function nameOf(uri: vscode.Uri): string {
  return path.posix.basename(uri.path);
}

export function findOpen(uri: vscode.Uri): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find((document) => sameUri(document.uri, uri));
}

/** The tabs of text editors, with the address of each. */
export function textTabs(): { tab: vscode.Tab; uri: vscode.Uri }[] {
  return vscode.window.tabGroups.all
    .flatMap(({ tabs }) => tabs)
    .flatMap((tab) =>
      tab.input instanceof vscode.TabInputText ? { tab, uri: tab.input.uri } : [],
    );
}

/** The server knows only open documents, and a view may outlive the tab of its source. */
export async function openSource(uri: vscode.Uri): Promise<vscode.TextDocument> {
  const open = findOpen(uri);
  if (uri.scheme === "untitled") {
    // Opening it would make a new, empty one.
    if (!open) throw new Error(`The source ${nameOf(uri)} is closed.`);
    return open;
  }
  // VS Code keeps a document for minutes after its tab is closed, even if the file is deleted.
  if (open && textTabs().some((each) => sameUri(each.uri, uri))) return open;
  if (await isGone(uri)) throw new Error(describeGone(uri));
  return vscode.workspace.openTextDocument(uri);
}

/** Whether the file is not on disk any more. Its tab may still be open. */
export async function isGone(uri: vscode.Uri): Promise<boolean> {
  if (uri.scheme === "untitled") return false;
  return vscode.workspace.fs.stat(uri).then(
    () => false,
    () => true,
  );
}

export function describeGone(source: vscode.Uri): string {
  return `The source ${nameOf(source)} has been moved or deleted.`;
}

/** The path of `uri` with another extension. */
export function withExtension(uri: vscode.Uri, extension: string): string {
  const { dir, name } = path.posix.parse(uri.path);
  return path.posix.join(dir, `${name}.${extension}`);
}

/** A preview's address holds its source's. */
export function previewOf(source: vscode.Uri): vscode.Uri {
  return vscode.Uri.from({
    scheme: PREVIEW_SCHEME,
    path: path.posix.join("/", withExtension(source, "basic.tlsf")),
    query: source.toString(),
  });
}

export function sourceOf(uri: vscode.Uri): vscode.Uri {
  return uri.scheme === PREVIEW_SCHEME ? vscode.Uri.parse(uri.query) : uri;
}

/** The specification that the active editor shows or previews. */
export function sourceInActiveEditor(): vscode.Uri | undefined {
  const document = vscode.window.activeTextEditor?.document;
  if (!document) return undefined;
  const relevant = document.uri.scheme === PREVIEW_SCHEME || isSource(document);
  return relevant ? sourceOf(document.uri) : undefined;
}

/** For a command that comes from beside the editors, as from the walkthrough. */
export function onlyVisibleSource(): vscode.Uri | undefined {
  const documents = new Set(vscode.window.visibleTextEditors.map(({ document }) => document));
  const [source, other] = [...documents].filter(isSource);
  return other ? undefined : source?.uri;
}

export function editorsOf(uri: vscode.Uri): vscode.TextEditor[] {
  return vscode.window.visibleTextEditors.filter((editor) => sameUri(editor.document.uri, uri));
}

/** Where to show a file without hiding the view in the column `beside`: by preference in its tab. */
export function columnFor(
  file: vscode.Uri,
  beside: vscode.ViewColumn | undefined,
): vscode.ViewColumn {
  const tabs = textTabs()
    .filter(({ uri, tab }) => sameUri(uri, file) && tab.group.viewColumn !== beside)
    .map(({ tab }) => tab);
  const tab = tabs.find(({ isActive }) => isActive) ?? tabs[0];
  if (tab) return tab.group.viewColumn;
  return beside === vscode.ViewColumn.One ? vscode.ViewColumn.Two : vscode.ViewColumn.One;
}
