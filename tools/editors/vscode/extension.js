// Starts `rpcc lsp` for .rl files.

const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @returns {Promise<void>} */
function activate() {
  const settings = workspace.getConfiguration("rpcc");
  const server = { command: settings.get("path", "rpcc"), args: ["lsp"] };
  client = new LanguageClient("rpcc", "rpcc", server, {
    documentSelector: [
      { scheme: "file", language: "rl" },
      { scheme: "untitled", language: "rl" },
    ],
    initializationOptions: { coerce: settings.get("coerce", false) },
  });
  return client.start();
}

/** @returns {Promise<void> | undefined} */
function deactivate() {
  return client?.stop();
}

module.exports = { activate, deactivate };
