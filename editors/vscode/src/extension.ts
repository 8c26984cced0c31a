import * as vscode from "vscode";
import { activeSource, isSource, sourceOf } from "./documents";
import { exportAs } from "./export";
import { changeParameters, showParametersInStatusBar } from "./parameters";
import { Previews } from "./previews";
import { Server } from "./server";
import { messageOf, showError } from "./support";
import { TracePanels } from "./trace";

let running: Server | undefined;

/** A command about the specification that a menu names, or else the active one. */
function sourceCommand(
  name: string,
  run: (source: vscode.Uri) => Promise<void>,
): vscode.Disposable {
  return vscode.commands.registerCommand(name, async (target: unknown) => {
    try {
      const source = target instanceof vscode.Uri ? sourceOf(target) : activeSource();
      if (!source || !isSource(await vscode.workspace.openTextDocument(source))) {
        throw new Error("This command needs a TLSF file on disk, or an untitled one.");
      }
      await run(source);
    } catch (error) {
      void showError(messageOf(error));
    }
  });
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = (running = new Server(context));
  const previews = new Previews(context, server);
  const traces = new TracePanels(context, server);
  showParametersInStatusBar(context, server);

  server.intercept("tlsf.openBasic", (source, section) => previews.show(source, section));
  server.intercept("tlsf.openTrace", (source) => traces.show(source));

  // The language client registers the server's commands under their own names, so these differ.
  context.subscriptions.push(
    sourceCommand("tlsf.preview", (source) => previews.show(source)),
    sourceCommand("tlsf.refreshPreview", (source) => previews.refresh(source)),
    sourceCommand("tlsf.trace", (source) => traces.show(source)),
    sourceCommand("tlsf.changeParameters", (source) => changeParameters(server, source)),
    sourceCommand("tlsf.exportAs", (source) => exportAs(server, source)),
    vscode.commands.registerCommand("tlsf.restartServer", () => server.restart()),
    vscode.commands.registerCommand("tlsf.showLog", () => {
      server.showLog();
    }),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
