import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import * as oniguruma from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const read = (file: string) => fs.readFileSync(path.join(__dirname, file), "utf8");

test("the TextMate grammar gives each kind of token its scope", async () => {
  const wasm = fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));
  const registry = new Registry({
    onigLib: oniguruma.loadWASM(wasm).then(() => oniguruma),
    loadGrammar: () => Promise.resolve(parseRawGrammar(read("../tlsf.tmLanguage.json"), ".json")),
  });
  const grammar = await registry.loadGrammar("source.tlsf");
  assert.ok(grammar);

  const scopes = new Map<string, string | undefined>();
  let state = INITIAL;
  for (const line of read("../../testing/colours.tlsf").split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    for (const token of tokens) {
      const text = line.slice(token.startIndex, token.endIndex).trim();
      if (!scopes.has(text)) scopes.set(text, token.scopes.at(-1)?.replace(".tlsf", ""));
    }
  }

  const expected = {
    G: "string.quoted.double",
    TITLE: "entity.other.attribute-name",
    BUSY: "variable.other.enummember",
    "1*": "constant.numeric.binary",
    pick: "entity.name.function",
    next: "support.function.builtin",
    "..": "keyword.operator.range",
    "5": "constant.numeric.integer",
    EQ: "keyword.operator.expression",
    still: "comment.block",
    MAIN: "keyword.other.section",
    IMPORT: "keyword.other.section",
    COMPONENTS: "keyword.other.section",
    FORBID: "keyword.other.section",
    "X'": "variable.other",
    Gate: "variable.other",
    "&&": "keyword.control.big",
    U: "keyword.control.temporal",
    "->": "keyword.operator.logical",
    "// line": "comment.line.double-slash",
  };
  const actual = Object.keys(expected).map((text) => [text, scopes.get(text)]);
  assert.deepEqual(Object.fromEntries(actual), expected);
});
