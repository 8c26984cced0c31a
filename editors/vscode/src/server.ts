// The language client: starts the server, gives it the settings and asks it questions.

import os from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  ExecuteCommandRequest,
  LanguageClient,
  LSPErrorCodes,
  ResponseError,
  State,
} from "vscode-languageclient/node";
import { findOpen, openSource, SOURCE_SELECTOR } from "./documents";
import { locateServer } from "./locate";
import type { Move } from "./moves";
import { Overrides, type Values } from "./overrides";
import type { OpenArguments, Requests } from "./protocol";
import { messageOf, showError } from "./support";

const RETRIES = 20;
const RETRY_DELAY_MS = 100;

type Opener = (source: vscode.Uri, section?: string) => Promise<void> | void;

/** Whether the user has cancelled the request at its progress. */
export function isCancellation(error: unknown): boolean {
  return error instanceof ResponseError && error.code === LSPErrorCodes.RequestCancelled;
}

function serverSettings(): object {
  const settings = vscode.workspace.getConfiguration("tlsf");
  const groups = ["inlayHints", "warnings", "logic", "realizability", "limits"];
  return {
    preview: { onSave: settings.get("preview.onSave"), path: settings.get("preview.path") },
    ...Object.fromEntries(groups.map((group) => [group, settings.get(group)])),
  };
}

export class Server {
  private client: LanguageClient | undefined;
  /** Starts and stops take turns, and requests wait for them. */
  private settled: Promise<void> = Promise.resolve();
  /** Requests also wait until each document that is being opened has its overrides. */
  private restored: Promise<unknown> = Promise.resolve();
  private readonly overrides: Overrides;
  private readonly log = vscode.window.createOutputChannel("TLSF");
  private readonly openers = new Map<string, Opener>();
  private readonly invalidated = new vscode.EventEmitter<void>();
  private readonly importsChanged = new vscode.EventEmitter<vscode.Uri>();
  private readonly scenariosChanged = new vscode.EventEmitter<vscode.Uri>();

  /** Fires when answers may have changed though no text did. */
  readonly onDidInvalidate = this.invalidated.event;
  /** Fires for a document when a library or component that it uses has changed. */
  readonly onDidChangeImports = this.importsChanged.event;
  /** Fires for a document when one of its scenarios has a new state. */
  readonly onDidChangeScenarios = this.scenariosChanged.event;

  constructor(
    private readonly context: vscode.ExtensionContext,
    onDidMove: vscode.Event<Move>,
  ) {
    this.overrides = new Overrides(context.workspaceState);
    context.subscriptions.push(
      this.log,
      this.invalidated,
      this.importsChanged,
      this.scenariosChanged,
      onDidMove((move) => {
        for (const source of this.overrides.follow(move).filter(findOpen)) {
          this.holdRequestsFor(this.restoreOverrides(source));
          this.invalidated.fire();
        }
      }),
      vscode.workspace.onDidGrantWorkspaceTrust(() => this.restart()),
      vscode.workspace.onDidChangeConfiguration(async (event) => {
        if (event.affectsConfiguration("tlsf.server")) await this.restart();
        else if (event.affectsConfiguration("tlsf")) await this.sendSettings();
      }),
    );
  }

  /** Handles a command of a code lens or action here, in place of the server's temporary file. */
  intercept(command: string, opener: Opener): void {
    this.openers.set(command, opener);
  }

  showLog(): void {
    this.log.show();
  }

  restart(): Promise<void> {
    this.settled = this.stop()
      .then(() => this.start())
      .catch((error: unknown) => void this.reportFailure(messageOf(error)));
    return this.settled;
  }

  async stop(): Promise<void> {
    await this.settled;
    const client = this.client;
    this.client = undefined;
    // A server that has crashed or hangs cannot shut down; the client then kills it.
    await client?.dispose().catch((error: unknown) => {
      this.log.appendLine(messageOf(error));
    });
  }

  /** Sends a request or runs a command, again if an edit overtakes it. */
  async ask<Name extends keyof Requests>(
    name: Name,
    params: Requests[Name]["params"],
    token?: vscode.CancellationToken,
  ): Promise<Requests[Name]["result"]> {
    await this.settled;
    if (params) await openSource(vscode.Uri.parse(params.uri));
    await this.restored;
    return this.send(name, params, token);
  }

  async setParameters(source: vscode.Uri, parameters: Values): Promise<void> {
    await this.ask("tlsf.setParameters", { uri: source.toString(), parameters });
    this.overrides.set(source, parameters);
    this.invalidated.fire();
  }

  private holdRequestsFor(work: Promise<void>): void {
    const logged = work.catch((error: unknown) => {
      this.log.appendLine(messageOf(error));
    });
    this.restored = this.restored.then(() => logged);
  }

  private async restoreOverrides(source: vscode.Uri): Promise<void> {
    const stored = this.overrides.get(source);
    if (!stored) return;
    const uri = source.toString();
    try {
      await this.send("tlsf.setParameters", { uri, parameters: stored });
    } catch {
      // The file has lost one of the parameters.
      const names = (await this.send("tlsf/parameters", { uri })).map(({ name }) => name);
      const kept = Object.entries(stored).filter(([name]) => names.includes(name));
      const parameters = Object.fromEntries(kept);
      await this.send("tlsf.setParameters", { uri, parameters });
      this.overrides.set(source, parameters);
    }
  }

  private async keepOverrides(source: vscode.Uri): Promise<void> {
    if (!this.overrides.get(source)) return;
    await this.restored;
    const parameters = await this.send("tlsf/parameters", { uri: source.toString() }).catch(
      () => [],
    );
    this.overrides.adopt(source, parameters);
  }

  private async send<Name extends keyof Requests>(
    name: Name,
    params: Requests[Name]["params"],
    token: vscode.CancellationToken = new vscode.CancellationTokenSource().token,
  ): Promise<Requests[Name]["result"]> {
    const [method, message] = name.includes("/")
      ? [name, params]
      : [ExecuteCommandRequest.method, { command: name, arguments: params ? [params] : [] }];
    for (let attempt = 0; ; attempt++) {
      if (!this.client?.isRunning()) throw new Error("The TLSF server is not running.");
      try {
        return await this.client.sendRequest(method, message, token);
      } catch (error) {
        const overtaken =
          error instanceof ResponseError && error.code === LSPErrorCodes.ContentModified;
        if (!overtaken || token.isCancellationRequested || attempt === RETRIES) throw error;
        await sleep(RETRY_DELAY_MS);
      }
    }
  }

  /** Throws if there is none. */
  binary(): string {
    const folder = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0] : undefined;
    return locateServer({
      // VS Code hides an untrusted workspace's value: see restrictedConfigurations.
      setting: vscode.workspace.getConfiguration("tlsf").get("server.path", ""),
      workspace: folder?.uri.fsPath,
      bundled: this.context.asAbsolutePath("dist"),
      home: os.homedir(),
      env: process.env,
    });
  }

  private async start(): Promise<void> {
    const command = this.binary();
    this.log.appendLine(`Starting ${command}`);
    this.client = new LanguageClient(
      "tlsf",
      "TLSF",
      { command, args: ["lsp"] },
      {
        documentSelector: SOURCE_SELECTOR,
        outputChannel: this.log,
        initializationOptions: serverSettings,
        middleware: {
          didOpen: (document, next) => {
            const opened = next(document);
            this.holdRequestsFor(opened.then(() => this.restoreOverrides(document.uri)));
            return opened;
          },
          didChange: async (change, next) => {
            await next(change);
            void this.keepOverrides(change.document.uri);
          },
          executeCommand: (name, args, next): unknown => {
            const open = this.openers.get(name);
            const target = args[0] as OpenArguments | undefined;
            if (!open || !target) return next(name, args);
            return open(vscode.Uri.parse(target.uri), target.section);
          },
        },
      },
    );
    this.client.onNotification("$/tlsf/importsChanged", ({ uri }: { uri: string }) => {
      this.importsChanged.fire(vscode.Uri.parse(uri));
    });
    this.client.onNotification("$/tlsf/scenariosChanged", ({ uri }: { uri: string }) => {
      this.scenariosChanged.fire(vscode.Uri.parse(uri));
    });
    this.client.onDidChangeState(({ newState }) => {
      // The client reports this state before it has told the server which documents are open.
      if (newState !== State.Running) return;
      void this.client?.start().then(() => {
        this.invalidated.fire();
      });
    });
    await this.client.start();
  }

  private async sendSettings(): Promise<void> {
    await this.settled;
    if (!this.client?.isRunning()) return;
    await this.client.sendNotification(DidChangeConfigurationNotification.type, {
      settings: { tlsf: serverSettings() },
    });
    this.invalidated.fire();
  }

  private async reportFailure(message: string): Promise<void> {
    this.log.appendLine(message);
    const choice = await showError(message, "Open Settings", "Try Again");
    if (choice === "Try Again") await this.restart();
    else if (choice) {
      await vscode.commands.executeCommand("workbench.action.openSettings", "tlsf.server.path");
    }
  }
}
