// "New Specification...": `tlsf new` writes the file, and never replaces one.

import { execFile } from "node:child_process";
import * as vscode from "vscode";
import type { Server } from "./server";
import { messageOf, showError } from "./support";

function create(binary: string, file: vscode.Uri): Promise<void> {
  return new Promise((resolve, reject) => {
    const env = { ...process.env, NO_COLOR: "1" };
    execFile(binary, ["new", file.fsPath], { env }, (error, _, complaint) => {
      if (error) reject(new Error(complaint.replace(/^error: /, "").trim() || error.message));
      else resolve();
    });
  });
}

export async function newSpecification(server: Server): Promise<void> {
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri;
  const file = await vscode.window.showSaveDialog({
    defaultUri: folder && vscode.Uri.joinPath(folder, "new.tlsf"),
    filters: { TLSF: ["tlsf"] },
    title: "New Specification",
    saveLabel: "Create",
  });
  if (!file) return;
  try {
    await create(server.binary(), file);
    // A view that is no text, such as the walkthrough, stays in sight.
    const { activeTab } = vscode.window.tabGroups.activeTabGroup;
    const hidesView = activeTab && !(activeTab.input instanceof vscode.TabInputText);
    const viewColumn = hidesView ? vscode.ViewColumn.Beside : vscode.ViewColumn.Active;
    await vscode.window.showTextDocument(file, { viewColumn, preview: false });
  } catch (error) {
    void showError(messageOf(error));
  }
}
