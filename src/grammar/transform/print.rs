//! Transformed rules as a `.y` file. It uses nothing beyond Bison that the input did not use.

use super::rules::{Alternative, Rules};
use crate::grammar::{
    Ambiguity, Associativity, Definition, Grammar, LrType, Origin, Spec, SymbolId,
};
use crate::options::Algorithm;
use crate::support::hash::HashSet;
use std::collections::BTreeMap;

/// Yacc numbers the named tokens from here on, unless they are given numbers.
const FIRST_CODE: u32 = 258;

/// With `keeps_rules`, precedence and the kind of parser are kept too.
pub fn text(spec: &Spec, rules: &Rules, keeps_rules: bool) -> String {
    let grammar = &spec.grammar;
    let mut lines = Vec::new();
    if keeps_rules {
        lines.extend((spec.settings.algorithm == Algorithm::Glr).then(|| "%glr-parser".into()));
        let takes_first = spec.settings.ambiguity == Ambiguity::First;
        lines.extend(takes_first.then(|| "%define glr.ambiguity first".into()));
        lines.extend(
            spec.settings.has_operators.then(|| "%define glr.left-recursion operators".into()),
        );
        lines.extend(match spec.settings.lr_type {
            LrType::Ielr => Some("%define lr.type ielr".into()),
            LrType::Canonical => Some("%define lr.type canonical-lr".into()),
            _ => None,
        });
    }
    if !spec.settings.token_prefix.is_empty() {
        lines.push(format!("%define api.token.prefix {{{}}}", spec.settings.token_prefix));
    }
    if let Some((path, _)) = &spec.settings.keywords {
        lines.push(format!("%define lexer.keywords {path:?}"));
    }
    if spec.settings.keywords_ignore_case {
        lines.push("%define lexer.keyword-case any".into());
    }
    if let Some((path, _)) = &spec.settings.lexer {
        lines.push(format!("%lexer \"{}\"", path.replace('\\', "\\\\").replace('"', "\\\"")));
    }
    lines.extend(spec.settings.case_insensitive.map(|_| "%option case-insensitive".into()));
    declare_tokens(spec, rules, &mut lines);
    if keeps_rules {
        declare_precedence(grammar, &mut lines);
    }
    let unruled =
        grammar.useless_nonterminals().filter(|&symbol| rules.alternatives[symbol].is_empty());
    let used = used_symbols(rules);
    lines.extend(
        unruled
            .filter(|symbol| used.contains(symbol))
            .map(|symbol| format!("%nterm {}", rules.names[symbol])),
    );
    // Their tokens give precedence to the rules that they are written into.
    let is_inline = |&symbol: &SymbolId| keeps_rules && grammar.symbols[symbol].inline.is_some();
    let inline = grammar.nonterminals().filter(is_inline).filter(|symbol| used.contains(symbol));
    lines.extend(inline.map(|symbol| format!("%inline {}", rules.names[symbol])));
    let starts: Vec<&str> = grammar.starts().map(|start| spelling(rules, start)).collect();
    lines.push(format!("%start {}\n%%", starts.join(" ")));

    // The order of rules settles reduce/reduce conflicts, so the original's is kept as far as may be.
    let mut all = Vec::new();
    for lhs in rules.nonterminals() {
        all.extend(rules.alternatives[lhs].iter().map(|alternative| (lhs, alternative)));
    }
    all.sort_by_key(|&(lhs, rule)| (rule.source.filter(|_| keeps_rules), rules.families[lhs], lhs));
    for run in all.chunk_by(|a, b| a.0 == b.0) {
        lines.push(format!("\n{}", rules.names[run[0].0]));
        for (index, (_, alternative)) in run.iter().enumerate() {
            let annotation =
                if keeps_rules { annotation(grammar, alternative) } else { String::new() };
            let names: Vec<&str> =
                alternative.symbols.iter().map(|&id| spelling(rules, id)).collect();
            let body = if names.is_empty() { "%empty".into() } else { names.join(" ") };
            lines.push(format!("    {} {body}{annotation}", if index == 0 { ':' } else { '|' }));
        }
        lines.push("    ;".into());
    }
    lines.join("\n") + "\n"
}

fn used_symbols(rules: &Rules) -> HashSet<SymbolId> {
    rules.alternatives.iter().flatten().flat_map(|rule| rule.symbols.iter().copied()).collect()
}

/// Unused tokens are declared too, since a scanner may still yield them.
fn declare_tokens(spec: &Spec, rules: &Rules, lines: &mut Vec<String>) {
    let grammar = &spec.grammar;
    let is_own =
        |token| token > SymbolId::UNDEFINED && grammar.symbols[token].origin == Origin::Written;
    let codes = grammar.tokens().filter(|&token| token > SymbolId::UNDEFINED);
    let codes = codes.map(|token| &grammar.symbols[token]).filter(|symbol| !symbol.is_character());
    let has_own_codes = !codes.zip(FIRST_CODE..).all(|(symbol, code)| symbol.code == Some(code));
    let declaration = |token: SymbolId| {
        let symbol = &grammar.symbols[token];
        let Some(identifier) = &symbol.identifier else { return format!("%token {}", symbol.name) };
        let code = symbol.code.filter(|_| has_own_codes || token == SymbolId::END);
        let alias = Some(&symbol.name).filter(|name| name.starts_with('"'));
        let words = [Some(identifier.clone()), code.map(|code| code.to_string()), alias.cloned()];
        format!("%token {}", Vec::from_iter(words.into_iter().flatten()).join(" "))
    };
    let used = used_symbols(rules);
    let with_pattern: HashSet<SymbolId> =
        spec.patterns.iter().filter_map(|pattern| pattern.token).collect();
    for token in grammar.tokens().filter(|token| !with_pattern.contains(token)) {
        let symbol = &grammar.symbols[token];
        let is_needed = match &symbol.identifier {
            Some(identifier) => is_own(token) || (token == SymbolId::END && identifier != "YYEOF"),
            None => symbol.is_character() && !used.contains(&token),
        };
        lines.extend(is_needed.then(|| declaration(token)));
    }
    for Definition { name, regex } in &spec.definitions {
        lines.push(format!("%pattern {} /{}/", name.text, regex.text));
    }
    lines.extend(spec.skip_kinds.iter().map(|kind| format!("%skip {}", kind.text)));
    for run in spec.patterns.chunk_by(|a, b| a.token.is_some() && a.token == b.token) {
        let patterns: String =
            run.iter().map(|pattern| format!(" {}", pattern.written())).collect();
        lines.push(run[0].token.map_or("%skip".into(), declaration) + &patterns);
    }
    let is_printed =
        |token: &SymbolId| used.contains(token) || grammar.symbols[*token].identifier.is_some();
    let mut list = |directive: &str, tokens: Vec<SymbolId>| {
        let names = Vec::from_iter(tokens.iter().map(|&token| token_spelling(grammar, token)));
        lines.extend((!names.is_empty()).then(|| format!("{directive} {}", names.join(" "))));
    };
    list("%contextual", grammar.contextual_tokens().filter(is_printed).collect());
    list("%layout", spec.layout.iter().flat_map(|layout| layout.tokens()).collect());
    let pairs = spec.brackets.iter().filter(|pair| pair.iter().all(is_printed));
    list("%brackets", pairs.flatten().copied().collect());
}

fn declare_precedence(grammar: &Grammar, lines: &mut Vec<String>) {
    let mut levels = BTreeMap::new();
    for token in grammar.tokens() {
        if let Some(precedence) = grammar.symbols[token].precedence {
            let directive = match precedence.associativity {
                Associativity::Left => "%left",
                Associativity::Right => "%right",
                Associativity::NonAssoc => "%nonassoc",
                Associativity::Unspecified => "%precedence",
            };
            let line: &mut String = levels.entry(precedence.level).or_insert(directive.into());
            line.extend([" ", token_spelling(grammar, token)]);
        }
    }
    lines.extend(levels.into_values());
    lines.extend((!has_default_precedence(grammar)).then(|| "%no-default-prec".into()));
}

fn has_default_precedence(grammar: &Grammar) -> bool {
    grammar.rules.iter().all(|rule| {
        rule.lhs == grammar.accept()
            || rule.precedence.is_some()
            || !rule.rhs.iter().any(|&symbol| grammar.is_token(symbol))
    })
}

fn annotation(grammar: &Grammar, alternative: &Alternative) -> String {
    let Some(rule) = alternative.source.map(|rule| &grammar.rules[rule]) else {
        return String::new();
    };
    let token = rule.precedence.filter(|_| rule.explicit_precedence.is_some());
    let prec = token.map(|token| format!(" %prec {}", token_spelling(grammar, token)));
    prec.into_iter().chain(rule.dprec.map(|rank| format!(" %dprec {rank}"))).collect()
}

fn spelling<'a>(rules: &'a Rules, symbol: SymbolId) -> &'a str {
    if rules.is_token(symbol) {
        token_spelling(rules.grammar, symbol)
    } else {
        &rules.names[symbol]
    }
}

fn token_spelling(grammar: &Grammar, token: SymbolId) -> &str {
    match token {
        SymbolId::END => grammar.symbols[token].identifier.as_deref().unwrap_or("YYEOF"),
        SymbolId::ERROR => "error",
        SymbolId::UNDEFINED => "YYUNDEF",
        _ => grammar.name(token),
    }
}
