// The language server's process, which starts with the first grammar.

import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";

import { findBinary } from "./binary";
import { LANGUAGE } from "./detection";
import { messageOf, withoutLinks } from "./text";

const PATH_SETTING = "cfg-lsp.server.path";
const GRAMMARS = ["file", "untitled"].map((scheme) => ({ scheme, language: LANGUAGE }));

export function isGrammar(document: vscode.TextDocument): boolean {
  return vscode.languages.match(GRAMMARS, document) > 0;
}

export function showFailure(failure: unknown): void {
  // Without a button, a notification is cut to one line.
  void vscode.window.showWarningMessage(withoutLinks(messageOf(failure)), "Close");
}

export class Server {
  private readonly output = vscode.window.createOutputChannel("cfg-lsp");
  private readonly analysed = new vscode.EventEmitter<vscode.Uri>();
  /** Fires after each edit, and again when the searches end. */
  readonly onDidAnalyse = this.analysed.event;
  /** Holds nothing where the server could not be started. */
  private started: Promise<lsp.LanguageClient | undefined> | undefined;

  constructor(private readonly context: vscode.ExtensionContext) {
    const startFor = (document: vscode.TextDocument) => {
      if (isGrammar(document)) {
        this.started ??= this.start();
      }
    };
    vscode.workspace.textDocuments.forEach(startFor);
    context.subscriptions.push(
      this.output,
      this.analysed,
      vscode.workspace.onDidOpenTextDocument(startFor),
      vscode.workspace.onDidChangeConfiguration((change) => this.reconfigure(change)),
    );
  }

  async client(): Promise<lsp.LanguageClient> {
    const client = await (this.started ??= this.start());
    if (!client?.isRunning()) {
      throw new Error("The server is not running. Try “Grammar: Restart the Server”.");
    }
    return client;
  }

  /** Runs one of the server's commands on a grammar. */
  async execute<Result>(command: string, uri: vscode.Uri, argument: object): Promise<Result> {
    const client = await this.client();
    const params = { command, arguments: [{ uri: uri.toString(), ...argument }] };
    return (await client.sendRequest(lsp.ExecuteCommandRequest.type, params)) as Result;
  }

  async restart(): Promise<void> {
    this.started = this.stop().then(() => this.start());
    await this.started;
  }

  async stop(): Promise<void> {
    const client = await this.started;
    await client?.dispose().catch((failure: unknown) => {
      this.output.appendLine(`The server did not stop in good order: ${messageOf(failure)}`);
    });
  }

  private async reconfigure(change: vscode.ConfigurationChangeEvent): Promise<void> {
    // Granting trust also changes the path, if the workspace has one.
    if (this.started && change.affectsConfiguration(PATH_SETTING)) {
      await this.restart();
      return;
    }
    const client = await this.started;
    if (client?.isRunning() && change.affectsConfiguration("cfg-lsp")) {
      // The server then asks for the settings.
      await client.sendNotification(lsp.DidChangeConfigurationNotification.type, {
        settings: null,
      });
    }
  }

  private async start(): Promise<lsp.LanguageClient | undefined> {
    // VS Code leaves out an untrusted workspace's value, since `package.json` restricts the setting.
    const setting = vscode.workspace.getConfiguration().get<string | null>(PATH_SETTING) ?? "";
    const folder = vscode.workspace.workspaceFolders?.[0];
    const command = findBinary({
      setting,
      bundled: this.context.asAbsolutePath("server"),
      workspace: vscode.workspace.isTrusted ? folder?.uri.fsPath : undefined,
      searchPath: process.env.PATH ?? "",
    });
    if (command === undefined) {
      void advise(`Cannot find the grammar server “${setting || "cfg-lsp"}”.`, setting);
      return undefined;
    }
    this.output.appendLine(`Starting ${command}`);
    const client = new lsp.LanguageClient("cfg-lsp", { command }, this.options());
    client.onNotification(lsp.ShowMessageNotification.type, ({ type, message }) => {
      void (type <= lsp.MessageType.Warning
        ? vscode.window.showWarningMessage(withoutLinks(message))
        : vscode.window.showInformationMessage(withoutLinks(message)));
    });
    try {
      await client.start();
      return client;
    } catch (failure) {
      void advise(`Cannot start “${command}”: ${messageOf(failure)}.`, setting);
      return undefined;
    }
  }

  private options(): lsp.LanguageClientOptions {
    return {
      documentSelector: GRAMMARS,
      outputChannel: this.output,
      revealOutputChannelOn: lsp.RevealOutputChannelOn.Never,
      initializationOptions: vscode.workspace.getConfiguration().get("cfg-lsp"),
      middleware: {
        handleDiagnostics: (uri, diagnostics, next) => {
          next(uri, diagnostics);
          this.analysed.fire(uri);
        },
        // The code lens opens the panel, not a browser.
        executeCommand: (command, args: { uri: string }[], next): unknown =>
          command === "cfg-lsp.openReport" && args[0]
            ? vscode.commands.executeCommand("cfg-lsp.showReport", vscode.Uri.parse(args[0].uri))
            : next(command, args),
        // VS Code says nothing when an action that the user picked is refused.
        resolveCodeAction: async (action, token, next) => {
          try {
            return await next(action, token);
          } catch (failure) {
            if (!(failure instanceof vscode.CancellationError)) {
              showFailure(failure);
            }
            return action;
          }
        },
      },
    };
  }
}

async function advise(fault: string, setting: string): Promise<void> {
  const advice = setting
    ? `Correct the setting ${PATH_SETTING}, or clear it to use the server inside the extension.`
    : "Run “cargo install --locked --path server” in the cfg-lsp checkout, " +
      `and set ${PATH_SETTING} to “cfg-lsp”.`;
  if (await vscode.window.showErrorMessage(withoutLinks(`${fault} ${advice}`), "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", PATH_SETTING);
  }
}
