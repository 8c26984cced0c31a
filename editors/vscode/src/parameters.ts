// The status-bar item that shows the parameters, and the dialogue that overrides them.

import * as vscode from "vscode";
import { isSource } from "./documents";
import type { Panels } from "./panels";
import type { Parameter } from "./protocol";
import type { Server } from "./server";
import { Debounce, Latest } from "./support";

const MOST_SHOWN = 4;

function describe({ name, value }: Parameter): string {
  return `${name} = ${value ?? "?"}`;
}

export function describeAll(parameters: Parameter[], most = Infinity): string {
  const shown = parameters.slice(0, most).map(describe);
  if (parameters.length > most) shown.push("...");
  const overridden = parameters.some((parameter) => parameter.overridden);
  return shown.join(", ") + (overridden ? " (overridden)" : "");
}

export function showParametersInStatusBar(
  context: vscode.ExtensionContext,
  server: Server,
  panels: Panels,
): void {
  const item = vscode.window.createStatusBarItem(
    "parameters",
    vscode.StatusBarAlignment.Right,
    101,
  );
  item.name = "TLSF Parameters";
  item.command = "tlsf.changeParameters";
  const latest = new Latest();

  async function update(): Promise<void> {
    const token = latest.next();
    const uri = panels.activeSource?.toString();
    const parameters = uri
      ? await server.ask("tlsf/parameters", { uri }, token).catch(() => [])
      : [];
    if (token.isCancellationRequested) return;
    if (parameters.length === 0) {
      item.hide();
      return;
    }
    item.text = `$(settings) ${describeAll(parameters, MOST_SHOWN)}`;
    item.tooltip = "Try other parameters without editing the file";
    item.show();
  }

  const soon = new Debounce(update);
  context.subscriptions.push(
    item,
    latest,
    soon,
    server.onDidInvalidate(update),
    panels.onDidChangeActive(update),
    vscode.workspace.onDidOpenTextDocument((document) => {
      if (isSource(document)) soon.schedule();
    }),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (isSource(document)) soon.schedule();
    }),
  );
}

async function pick(parameters: Parameter[]): Promise<Parameter | "reset" | undefined> {
  const overridden = parameters.some((parameter) => parameter.overridden);
  if (parameters.length === 1 && !overridden) return parameters[0];
  const choices: (vscode.QuickPickItem & { choice: Parameter | "reset" })[] = parameters.map(
    (choice) => ({
      label: describe(choice),
      description: choice.overridden ? "overridden" : "",
      choice,
    }),
  );
  if (overridden) choices.push({ label: "$(discard) Use the values in the file", choice: "reset" });
  const picked = await vscode.window.showQuickPick(choices, { placeHolder: "Parameter to change" });
  return picked?.choice;
}

function validate(text: string): string | undefined {
  if (!/^\s*\d*\s*$/.test(text)) return "Enter a whole number, 0 or more.";
  return Number.isSafeInteger(Number(text)) ? undefined : "This number is too large.";
}

export async function changeParameters(server: Server, source: vscode.Uri): Promise<void> {
  const parameters = await server.ask("tlsf/parameters", { uri: source.toString() });
  if (parameters.length === 0) {
    void vscode.window.showInformationMessage("This specification has no parameters.");
    return;
  }
  const choice = await pick(parameters);
  if (!choice) return;
  if (choice === "reset") return server.setParameters(source, {});

  const text = await vscode.window.showInputBox({
    title: `Value of ${choice.name}`,
    prompt: "The file is not changed. Leave this empty for the value in the file.",
    value: choice.value?.toString(),
    validateInput: validate,
  });
  if (text === undefined) return;
  const overrides = new Map<string, number>();
  for (const { name, value, overridden } of parameters) {
    if (overridden && value !== null) overrides.set(name, value);
  }
  if (text.trim()) overrides.set(choice.name, Number(text));
  else overrides.delete(choice.name);
  await server.setParameters(source, Object.fromEntries(overrides));
}
