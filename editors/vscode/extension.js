// Starts `gen lsp`. The highlighting needs no code, and works without the server.
const { commands, window, workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

async function restart() {
  await deactivate();
  const command = workspace.getConfiguration("lrgen").get("path");
  client = new LanguageClient(
    "lrgen",
    "lrgen",
    { command, args: ["lsp"] },
    {
      documentSelector: ["yacc", "lex"].flatMap((language) => [
        { language, scheme: "file" },
        { language, scheme: "untitled" },
      ]),
      initializationOptions: () => ({
        checkOnSave: workspace.getConfiguration("lrgen").get("checkOnSave"),
        checkSourcesOnRename: workspace.getConfiguration("lrgen").get("checkSourcesOnRename"),
      }),
      synchronize: { configurationSection: "lrgen" },
    },
  );
  try {
    await client.start();
  } catch {
    window.showErrorMessage(`Cannot run "${command} lsp". Install lrgen, or set lrgen.path.`);
  }
}

async function activate(context) {
  context.subscriptions.push(
    commands.registerCommand("lrgen.restart", restart),
    workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("lrgen.path")) restart();
    }),
  );
  await restart();
}

async function deactivate() {
  if (client?.isRunning()) await client.stop();
}

module.exports = { activate, deactivate };
