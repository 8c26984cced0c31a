// Tells when a specification gets another address, or has none any more.

import * as vscode from "vscode";
import { isSource } from "./documents";

export interface Move {
  /** A file, or a folder with all that it holds. */
  from: vscode.Uri;
  /** Absent if it is deleted, or was untitled and is discarded. */
  to: vscode.Uri | undefined;
}

/** The part of the path of `uri` below what has moved, if it has moved. */
function pathBelow(uri: vscode.Uri, { from }: Move): string | undefined {
  if (uri.scheme !== from.scheme || uri.authority !== from.authority) return undefined;
  return `${uri.path}/`.startsWith(`${from.path}/`) ? uri.path.slice(from.path.length) : undefined;
}

/** The address of `uri` after the move: the same object if it is not affected. */
export function after(move: Move, uri: vscode.Uri): vscode.Uri | undefined {
  const below = pathBelow(uri, move);
  if (below === undefined) return uri;
  return move.to?.with({ path: move.to.path + below });
}

/** Saving may format. */
function withoutSpace(document: vscode.TextDocument): string {
  return document.getText().replace(/\s+/g, "");
}

function isUntitledSource(document: vscode.TextDocument): boolean {
  return document.isUntitled && isSource(document);
}

export function watchMoves(context: vscode.ExtensionContext): vscode.Event<Move> {
  const moved = new vscode.EventEmitter<Move>();
  // VS Code has no event for saving an untitled document. It saves a file with the same text, and
  // then empties and closes the untitled one.
  const savedAs = new WeakMap<vscode.TextDocument, vscode.Uri>();
  context.subscriptions.push(
    moved,
    vscode.workspace.onDidRenameFiles(({ files }) => {
      for (const { oldUri, newUri } of files) moved.fire({ from: oldUri, to: newUri });
    }),
    vscode.workspace.onDidDeleteFiles(({ files }) => {
      for (const from of files) moved.fire({ from, to: undefined });
    }),
    vscode.workspace.onDidSaveTextDocument((file) => {
      if (!isSource(file)) return;
      for (const untitled of vscode.workspace.textDocuments.filter(isUntitledSource)) {
        if (withoutSpace(untitled) === withoutSpace(file)) savedAs.set(untitled, file.uri);
      }
    }),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.some(({ text }) => text)) savedAs.delete(document);
    }),
    vscode.workspace.onDidCloseTextDocument((document) => {
      if (document.isUntitled) moved.fire({ from: document.uri, to: savedAs.get(document) });
    }),
  );
  return moved.event;
}
