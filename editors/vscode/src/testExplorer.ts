// The scenarios in the Test Explorer: an item for each file, and below it one for each scenario.

import * as vscode from "vscode";
import { findOpen, isSource, nameOf } from "./documents";
import type { Scenario } from "./protocol";
import { isCancellation, type Server } from "./server";
import { Debounce, messageOf } from "./support";

const FILES = "**/*.tlsf";
/** A larger file is listed only once it is open. */
const LARGEST_SCANNED = 1 << 20;

const mayHaveScenarios = (text: string): boolean => text.includes("SCENARIOS");

/** In a label, `$(name)` would be an icon. */
const asLabel = (text: string): string => text.replaceAll("$(", "\\$(");

type Result = [vscode.TestItem, Scenario];

function record(run: vscode.TestRun, [item, { state, message }]: Result): void {
  const details = new vscode.TestMessage(message ?? "");
  if (state === "passed") run.passed(item);
  else if (state === "failed") run.failed(item, details);
  else if (state === "undecided") run.errored(item, details);
  else run.skipped(item);
}

export class TestExplorer {
  private readonly controller = vscode.tests.createTestController("tlsf", "TLSF");
  /** The files that have been edited since their scenarios were listed. */
  private readonly edited = new Set<vscode.TextDocument>();
  /** The results that VS Code has for the present text of each file. */
  private readonly recorded = new WeakMap<vscode.TestItem, string>();
  private runsUnderWay = 0;

  constructor(
    context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {
    const { controller, edited } = this;
    controller.resolveHandler = (file) => (file?.uri ? this.follow(file.uri) : this.scanAll());
    controller.refreshHandler = () => this.scanAll();
    const run = this.run.bind(this);
    controller.createRunProfile("Run", vscode.TestRunProfileKind.Run, run, true);

    const afterEdit = new Debounce(() => {
      for (const document of edited) void this.followDocument(document);
      edited.clear();
    });
    const watcher = vscode.workspace.createFileSystemWatcher(FILES);
    context.subscriptions.push(
      controller,
      afterEdit,
      watcher,
      watcher.onDidCreate((uri) => this.scan(uri)),
      watcher.onDidChange((uri) => this.scan(uri)),
      watcher.onDidDelete((uri) => {
        controller.items.delete(uri.toString());
      }),
      server.onDidChangeScenarios((uri) => this.follow(uri)),
      vscode.workspace.onDidOpenTextDocument((document) => this.followDocument(document)),
      vscode.workspace.onDidCloseTextDocument(({ uri, isUntitled }) => {
        if (isUntitled) controller.items.delete(uri.toString());
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (!isSource(document) || contentChanges.length === 0) return;
        const file = controller.items.get(document.uri.toString());
        if (file && this.recorded.delete(file)) controller.invalidateTestResults(file);
        edited.add(document);
        afterEdit.schedule();
      }),
    );
  }

  private fileItem(uri: vscode.Uri): vscode.TestItem {
    const known = this.controller.items.get(uri.toString());
    if (known) return known;
    const file = this.controller.createTestItem(uri.toString(), asLabel(nameOf(uri)), uri);
    file.canResolveChildren = true;
    this.controller.items.add(file);
    return file;
  }

  private async scanAll(): Promise<void> {
    for (const uri of await vscode.workspace.findFiles(FILES)) await this.scan(uri);
  }

  /** Lists a file that is not open without asking the server, which would start its searches. */
  private async scan(uri: vscode.Uri): Promise<void> {
    const open = findOpen(uri);
    if (open) return this.followDocument(open);
    try {
      if ((await vscode.workspace.fs.stat(uri)).size > LARGEST_SCANNED) return;
      const text = Buffer.from(await vscode.workspace.fs.readFile(uri)).toString();
      if (mayHaveScenarios(text)) this.fileItem(uri);
      else this.controller.items.delete(uri.toString());
    } catch {
      // It has gone in the meantime.
      this.controller.items.delete(uri.toString());
    }
  }

  private async followDocument(document: vscode.TextDocument): Promise<void> {
    if (!isSource(document) || document.isClosed) return;
    if (mayHaveScenarios(document.getText())) await this.follow(document.uri);
    else this.controller.items.delete(document.uri.toString());
  }

  /** Lists the scenarios of a file, with their results once the server has them all. */
  private async follow(uri: vscode.Uri): Promise<void> {
    // Without a server, which has been said, the list stays as it is.
    const asking = this.server.ask("tlsf/scenarios", { uri: uri.toString() });
    const scenarios = await asking.catch(() => undefined);
    if (!scenarios) return;
    const results = this.list(uri, scenarios);
    if (this.runsUnderWay > 0 || !results.length || scenarios.some(({ state }) => !state)) return;
    if (!this.areNews(uri, scenarios)) return;
    const request = new vscode.TestRunRequest(results.map(([item]) => item));
    const run = this.controller.createTestRun(request, `Scenarios of ${nameOf(uri)}`, false);
    for (const result of results) record(run, result);
    run.end();
  }

  /** Also notes them as known. */
  private areNews(uri: vscode.Uri, scenarios: Scenario[]): boolean {
    const [file, results] = [this.fileItem(uri), JSON.stringify(scenarios)];
    const known = this.recorded.get(file);
    this.recorded.set(file, results);
    return known !== results;
  }

  private list(uri: vscode.Uri, scenarios: Scenario[]): Result[] {
    if (!scenarios.length) {
      this.controller.items.delete(uri.toString());
      return [];
    }
    const [file, ids] = [this.fileItem(uri), new Set<string>()];
    const results = scenarios.map((scenario): Result => {
      const { section, name, range } = scenario;
      let id = `${section} ${name}`;
      while (ids.has(id)) id += "'";
      ids.add(id);
      const item = file.children.get(id) ?? this.controller.createTestItem(id, asLabel(name), uri);
      item.description = section;
      item.range = new vscode.Range(range.start.line, 0, range.end.line, range.end.character);
      return [item, scenario];
    });
    file.children.replace(results.map(([item]) => item));
    return results;
  }

  /** The server runs all scenarios of a file together. */
  private async run(request: vscode.TestRunRequest, token: vscode.CancellationToken) {
    const run = this.controller.createTestRun(request);
    const chosen = request.include ?? [...this.controller.items].map(([, file]) => file);
    const isMeant = (items: readonly vscode.TestItem[] | undefined, item: vscode.TestItem) =>
      items?.some((each) => each === item || each === item.parent) ?? false;
    const isWanted = (item: vscode.TestItem) =>
      isMeant(chosen, item) && !isMeant(request.exclude, item);
    this.runsUnderWay++;
    for (const file of new Set(chosen.map((item) => item.parent ?? item))) {
      if (!file.uri || token.isCancellationRequested || isMeant(request.exclude, file)) continue;
      const listed = [...file.children].map(([, item]) => item).filter(isWanted);
      for (const item of listed) run.started(item);
      try {
        const { scenarios } = await this.server.ask("tlsf.showTests", { uri: file.id }, token);
        this.recorded.set(file, JSON.stringify(scenarios));
        for (const result of this.list(file.uri, scenarios)) {
          if (isWanted(result[0])) record(run, result);
        }
      } catch (error) {
        if (isCancellation(error)) break;
        const message = new vscode.TestMessage(messageOf(error));
        for (const item of listed.length ? listed : [file]) run.errored(item, message);
      }
    }
    this.runsUnderWay--;
    run.end();
  }
}
