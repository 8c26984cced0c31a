// The export commands: the specification, its controller or its monitor for another tool.

import * as vscode from "vscode";
import { withExtension } from "./documents";
import { describeAll } from "./parameters";
import type { Format } from "./protocol";
import type { Server } from "./server";

export const SPECIFICATION = {
  formats: "tlsf.exportFormats",
  command: "tlsf.export",
  reportsProgress: false,
  title: "Export as",
  suffix: "",
} as const;

export const CONTROLLER = {
  formats: "tlsf.controllerFormats",
  command: "tlsf.exportController",
  reportsProgress: true,
  title: "Export the controller as",
  suffix: "",
} as const;

export const MONITOR = {
  formats: "tlsf.controllerFormats",
  command: "tlsf.exportMonitor",
  reportsProgress: true,
  title: "Export the monitor as",
  // It would replace the controller otherwise. Python imports no file with a hyphen in its name.
  suffix: "_monitor",
} as const;

function suggestedFile(
  source: vscode.Uri,
  { name, extension }: Format,
  suffix: string,
): vscode.Uri | undefined {
  if (source.scheme === "untitled") return undefined;
  const path = withExtension(source, extension).replace(/\.[^.]+$/, `${suffix}$&`);
  // Never suggest the source itself, nor `NAME.basic.tlsf`, which is its preview.
  const distinct =
    extension === "tlsf" || path === source.path ? path.replace(/\.[^.]+$/, `-${name}$&`) : path;
  return source.with({ path: distinct });
}

export async function exportAs(
  server: Server,
  source: vscode.Uri,
  subject: typeof SPECIFICATION | typeof CONTROLLER | typeof MONITOR,
  options: { prefer?: string[] } = {},
): Promise<void> {
  const formats = await server.ask(subject.formats, undefined);
  const picked = await vscode.window.showQuickPick(
    formats.map((format) => ({ label: format.name, description: format.description, format })),
    // A panel, such as the walkthrough, may take the focus late, which would close the list.
    { placeHolder: "Format to export", matchOnDescription: true, ignoreFocusOut: true },
  );
  if (!picked) return;

  // Converting first spares the user a dialogue if the format refuses this specification.
  const request = { uri: source.toString(), format: picked.label, ...options };
  const converting = server.ask(subject.command, request);
  if (!subject.reportsProgress) {
    vscode.window.setStatusBarMessage(`$(loading~spin) Converting to ${picked.label}`, converting);
  }
  const { text } = await converting;
  const parameters = await server.ask("tlsf/parameters", { uri: source.toString() });
  const overrides = describeAll(parameters.filter(({ overridden }) => overridden));
  const file = await vscode.window.showSaveDialog({
    defaultUri: suggestedFile(source, picked.format, subject.suffix),
    title: `${subject.title} ${picked.label}${overrides && ` with ${overrides}`}`,
    saveLabel: "Export",
  });
  if (!file) return;
  await vscode.workspace.fs.writeFile(file, Buffer.from(text));
  await vscode.commands.executeCommand("vscode.open", file, vscode.ViewColumn.Beside);
}

export async function exportWithPreferences(server: Server, source: vscode.Uri): Promise<void> {
  const text = await vscode.window.showInputBox({
    title: "What the controller should prefer",
    prompt: "Formulas about one step, the strongest first, with semicolons between them.",
    placeHolder: "!fan; light == GREEN",
    ignoreFocusOut: true,
  });
  if (text === undefined) return;
  const prefer = text.split(";").filter((formula) => formula.trim());
  await exportAs(server, source, CONTROLLER, { prefer });
}
