// Go to Definition opens its target in the current editor group, where it would hide the preview.

import * as vscode from "vscode";
import { columnFor, sameUri, textTabs } from "./documents";

export class JumpBack {
  private expected: { target: vscode.Location; home: vscode.ViewColumn } | undefined;

  constructor(context: vscode.ExtensionContext) {
    context.subscriptions.push(
      vscode.window.onDidChangeActiveTextEditor((editor) => editor && this.redirect(editor)),
    );
  }

  /** If the next editor to become active is a new one for `target`, it moves to another group. */
  expect(target: vscode.Location): void {
    const { viewColumn } = vscode.window.tabGroups.activeTabGroup;
    const home = columnFor(target.uri, viewColumn);
    this.expected = tabIn(viewColumn, target.uri) ? undefined : { target, home };
  }

  private async redirect(editor: vscode.TextEditor): Promise<void> {
    if (!this.expected) return;
    const { target, home } = this.expected;
    this.expected = undefined;
    if (!sameUri(editor.document.uri, target.uri) || editor.viewColumn === home) return;
    const { viewColumn } = editor;
    const selection = new vscode.Range(target.range.start, target.range.start);
    await vscode.window.showTextDocument(target.uri, { viewColumn: home, selection });
    const copy = tabIn(viewColumn, target.uri);
    if (copy) await vscode.window.tabGroups.close(copy, true);
  }
}

function tabIn(column: vscode.ViewColumn | undefined, file: vscode.Uri): vscode.Tab | undefined {
  return textTabs().find(({ tab, uri }) => tab.group.viewColumn === column && sameUri(uri, file))
    ?.tab;
}
