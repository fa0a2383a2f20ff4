// Runs the grammars in VS Code's own tokenizer, with its grammar for Rust.
const assert = require("node:assert");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const root = path.join(__dirname, "..");
const files = { "source.rust": path.join(root, "node_modules/tm-grammars/grammars/rust.json") };
for (const grammar of require("../package.json").contributes.grammars) {
  files[grammar.scopeName] = path.join(root, grammar.path);
}
const wasm = fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));
const registry = new textmate.Registry({
  onigLib: oniguruma.loadWASM(wasm).then(() => oniguruma),
  loadGrammar: async (scope) => JSON.parse(fs.readFileSync(files[scope], "utf8")),
});

/** The scopes of each character of `text`, as one string. */
async function scopes(language, text) {
  const grammar = await registry.loadGrammar(`source.${language}`);
  let state = textmate.INITIAL;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    const at = (index) => tokens.find((token) => index < token.endIndex)?.scopes.join(" ") ?? "";
    return Array.from({ length: line.length + 1 }, (_, index) => at(index));
  });
}

/** Each case is the text from some place on, a scope that the place has, and one that it lacks. */
async function check(language, text, cases) {
  const found = await scopes(language, text);
  for (const [place, has, lacks = "no such scope"] of cases) {
    const own = found[text.indexOf(place)];
    assert(own.includes(has) && !own.includes(lacks), `${place}: ${own}`);
  }
}

test("a grammar", () =>
  check(
    "yacc",
    `%{
use std::fmt; // %% in a comment
%}
%code { fn helper(x: u8) -> u8 { x } macro_rules! m { () => {} } }
%define lr.type ielr
%pattern DIGIT /[0-9]/
%skip /{DIGIT}[{CLASS}]\\p{Greek}/ %nested "/*" "*/"
%token <Box<dyn Fn() -> &'input str>> NUM 300 "number" /[/"{]+\\// { yytext.len() }
%%
expr <Vec<u8>>
    : expr[left] '{' "}" { let s = "} $9"; if ok { f($left, @2, '}') } else { YYERROR } }
    | error item* %prec NUM /* a { comment */ { $<T>$ = n @ 1; }
    ;
item: %?{ true } ;
%%
fn main() { let x = 1; }`,
    [
      ["use std", "keyword.other.rust"],
      ["%% in", "comment"],
      ["helper", "entity.name.function.rust"],
      ["%define", "keyword.other.directive", "embedded"],
      ["lr.type", "variable.other.property"],
      ["DIGIT /", "entity.name.function.preprocessor"],
      ["DIGIT}", "entity.name.function.preprocessor"],
      ["CLASS", "string.regexp", "entity"],
      ["Greek", "string.regexp", "entity"],
      ["%nested", "keyword.other.directive", "string"],
      ['*" "*', "string.quoted.double.yacc", "comment"],
      ["input str", "entity.name.type.yacc"],
      ["NUM 300", "enummember", "entity.name.type"],
      ["300", "constant.numeric.yacc"],
      ['"{]', "string.regexp"],
      ["len()", "entity.name.function.rust"],
      ["expr <", "entity.name.function.yacc"],
      ["expr[", "meta.symbol", "entity"],
      ["left]", "variable.parameter"],
      ["{' \"", "string.quoted.single.yacc", "embedded"],
      ["let s", "storage.type.rust"],
      ["$9", "string.quoted.double.rust", "reference"],
      ["$left", "variable.language.reference"],
      ["@2", "variable.language.reference"],
      ["YYERROR", "keyword.control.yacc"],
      ["error item", "keyword.control.yacc", "embedded"],
      ["* %prec", "keyword.operator.yacc"],
      ["{ comment", "comment.block.yacc", "embedded"],
      ["<T>$", "variable.language.reference"],
      ["@ 1", "embedded", "reference"],
      ["item:", "entity.name.function.yacc", "embedded"],
      ["true", "constant.language.bool.rust"],
      ["let x", "storage.type.rust"],
    ],
  ));

test("a scanner", () =>
  check(
    "lex",
    `/* head */
%option caseless
%field depth: usize = 0
DIGIT [0-9 ]
%%
{DIGIT}+" {"\\ [^ }]  return NUM;
<NOTE>{
    "*/"    {
        if done { BEGIN(INITIAL); }
    }
    <<EOF>> let n = yytext.len();
}
    /* between */
'           |
last        ECHO;
%%
fn main() {}`,
    [
      ["head", "comment"],
      ["%option", "keyword.other.directive"],
      ["usize", "entity.name.type.numeric.rust"],
      ["DIGIT [", "entity.name.function.preprocessor"],
      [" ]\n%%", "string.regexp"],
      ["DIGIT}", "entity.name.function.preprocessor"],
      ['{"\\', "string.quoted.double.lex", "embedded"],
      [" }]", "string.regexp", "embedded"],
      ["return", "keyword.control.rust"],
      ["NOTE", "entity.name.namespace"],
      ['*/"', "string.quoted.double.lex"],
      ["if done", "keyword.control.rust"],
      ["BEGIN", "keyword.control.lex"],
      ["EOF", "keyword.control.lex", "embedded"],
      ["yytext", "variable.language.lex"],
      ["between", "comment"],
      ["last", "string.regexp", "embedded"],
      ["main", "entity.name.function.rust"],
    ],
  ));

// A brace that is miscounted would leave the rest of a file in the wrong language.
test("real grammars come back from every action", async () => {
  const folder = process.env.GRAMMARS ?? path.join(root, "../../grammars");
  const names = fs.readdirSync(folder).filter((name) => name.endsWith(".y"));
  let ends = 0;
  for (const name of names) {
    const text = fs.readFileSync(path.join(folder, name), "utf8");
    const found = await scopes("yacc", text);
    for (const { index } of text.matchAll(/(?<=^ {4});$|^%%$/gm)) {
      assert(!/embedded|string|comment/.test(found[index]), `${name} at byte ${index}`);
      ends += 1;
    }
  }
  assert(ends > 0);
});
