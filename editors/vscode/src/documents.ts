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

/** The path of `uri` with another extension. */
export function withExtension(uri: vscode.Uri, extension: string): string {
  const { dir, name } = path.posix.parse(uri.path);
  return path.posix.join(dir, `${name}.${extension}`);
}

/** A preview's address holds its source's. */
export function previewOf(source: vscode.Uri): vscode.Uri {
  return vscode.Uri.from({
    scheme: PREVIEW_SCHEME,
    path: withExtension(source, "basic.tlsf"),
    query: source.toString(),
  });
}

export function sourceOf(uri: vscode.Uri): vscode.Uri {
  return uri.scheme === PREVIEW_SCHEME ? vscode.Uri.parse(uri.query) : uri;
}

/** The specification that the active editor shows or previews. */
export function activeSource(): vscode.Uri | undefined {
  const document = vscode.window.activeTextEditor?.document;
  if (!document) return undefined;
  const relevant = document.uri.scheme === PREVIEW_SCHEME || isSource(document);
  return relevant ? sourceOf(document.uri) : undefined;
}

export function editorsOf(uri: vscode.Uri): vscode.TextEditor[] {
  return vscode.window.visibleTextEditors.filter((editor) => sameUri(editor.document.uri, uri));
}
