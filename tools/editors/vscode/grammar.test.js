// Runs the grammar through the tokenizer that VS Code uses.

const assert = require("node:assert");
const fs = require("node:fs");
const test = require("node:test");
const oniguruma = require("vscode-oniguruma");
const { INITIAL, Registry } = require("vscode-textmate");

test("each sort of token gets its scope", async () => {
  await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const registry = new Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => require("./syntaxes/rl.tmLanguage.json"),
  });
  const grammar = await registry.loadGrammar("source.rl");
  const line = String.raw`größe : Int -server-> Int = \n. if send' then 0xff else f2 "a\n" '"' "\{R { x } 12} b"; let? opaque data foreign g : test "t" = // end`;
  const tokens = grammar.tokenizeLine(line, INITIAL).tokens;
  const scopes = new Map(tokens.map((token) => [line.slice(token.startIndex, token.endIndex), token.scopes.at(-1)]));
  for (const [text, scope] of [
    ["größe", "entity.name.function.rl"],
    ["Int", "entity.name.type.rl"],
    ["-server->", "storage.modifier.location.rl"],
    ["if", "keyword.control.rl"],
    ["send'", "variable.other.rl"],
    ["f2", "variable.other.rl"],
    ["0xff", "constant.numeric.rl"],
    ["\\n", "constant.character.escape.rl"],
    [`'"'`, "constant.character.rl"],
    ["\\{", "punctuation.section.embedded.rl"],
    ["12", "constant.numeric.rl"],
    [" b", "string.quoted.double.rl"],
    ["let?", "keyword.control.rl"],
    ["test", "keyword.other.rl"],
    ["opaque", "keyword.other.rl"],
    ["foreign", "keyword.other.rl"],
    ["// end", "comment.line.double-slash.rl"],
  ]) {
    assert.strictEqual(scopes.get(text), scope, text);
  }
});
