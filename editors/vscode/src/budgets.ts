// Leads from a search that ran out to the setting of its budget.

import * as vscode from "vscode";
import { SOURCE_SELECTOR } from "./documents";

export type Search = "logic" | "realizability";

/** How the server's messages name a budget. */
export const BUDGET_WORDS = /(?:time|memory) budget/;

/** Nothing if the message names no budget. Only games have one for memory. */
export function settingOf(search: Search, message: string): string | undefined {
  const words = BUDGET_WORDS.exec(message)?.[0];
  if (!words) return undefined;
  return words === "time budget" ? `tlsf.${search}.budget` : "tlsf.realizability.memory";
}

function fixOf(diagnostic: vscode.Diagnostic): vscode.CodeAction[] {
  const searches: Search[] = ["logic", "realizability"];
  const search = searches.find((each) => diagnostic.code === `${each}-undecided`);
  const setting = search && settingOf(search, diagnostic.message);
  if (!setting) return [];
  const title = `Open the setting ${setting}`;
  const fix = new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix);
  fix.command = { title, command: "workbench.action.openSettings", arguments: [setting] };
  fix.diagnostics = [diagnostic];
  fix.isPreferred = true;
  return [fix];
}

export function offerBudgetSettings(): vscode.Disposable {
  return vscode.languages.registerCodeActionsProvider(
    SOURCE_SELECTOR,
    { provideCodeActions: (_, __, { diagnostics }) => diagnostics.flatMap(fixOf) },
    { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
  );
}
