// Starts rtscript-lsp for scene scripts, and again when its settings change.
const vscode = require('vscode');

let client;
let queue = Promise.resolve();

async function stop() {
  const old = client;
  client = undefined;
  if (old?.isRunning()) await old.dispose();
}

async function restart(folder) {
  await stop();
  let LanguageClient;
  try {
    ({ LanguageClient } = require('vscode-languageclient/node'));
  } catch {
    vscode.window.showWarningMessage(`To have scenes checked as you type, run "npm install" in ${folder}.`);
    return;
  }
  const settings = vscode.workspace.getConfiguration('rtscript');
  const command = settings.get('server');
  const args = settings.get('include').flatMap((path) => ['-I', path]);
  const documentSelector = ['file', 'untitled'].map((scheme) => ({ scheme, language: 'scn' }));
  client = new LanguageClient('rtscript', 'rtscript-lsp', { command, args }, { documentSelector });
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(`Cannot start ${command}. Install it, or give its path as rtscript.server.`);
  }
}

exports.activate = (context) => {
  const enqueue = () => (queue = queue.catch(() => {}).then(() => restart(context.extensionPath)));
  context.subscriptions.push(
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('rtscript') && enqueue()),
    vscode.workspace.onDidChangeWorkspaceFolders(enqueue),
  );
  return enqueue();
};

exports.deactivate = stop;
