//! Renames a variable of a Lua file, and prints the file with every other byte as it was. The file
//! may have syntax errors, as one in an editor mostly has.
//!
//! `cargo run -- FILE LINE:COLUMN NEW_NAME`

mod lua {
    include!(concat!(env!("OUT_DIR"), "/lua.rs"));
}
mod scopes;

use lua::{Lexer, Token, Tree};
use scopes::{Mention, mentions};
use std::collections::{HashMap, HashSet};
use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let result = match &arguments[..] {
        [path, place, name] => rename(path, place, name),
        _ => Err("usage: rename FILE LINE:COLUMN NEW_NAME".into()),
    };
    match &result {
        Ok(text) => print!("{text}"),
        Err(message) => eprintln!("error: {message}"),
    }
    ExitCode::from(u8::from(result.is_err()))
}

fn rename(path: &str, place: &str, new: &str) -> Result<String, String> {
    if !matches!(Lexer::new(new).next(), Some((Ok(Token::NAME(name)), _)) if name == new) {
        return Err(format!("`{new}` is no name in Lua"));
    }
    let text = &std::fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))?;
    let (tree, errors) = lua::parse_recovering(text);
    for error in errors {
        eprintln!("{}", error.render(path, text));
    }
    let tree = tree.ok_or(format!("{path} cannot be parsed"))?;

    let all = mentions(&tree, text);
    let token = offset(text, place).and_then(|offset| tree.token_at(offset));
    let chosen = all.iter().find(|mention| Some(mention.token) == token);
    let chosen = chosen.ok_or(format!("there is no variable at {path}:{place}"))?;
    let old = chosen.token.text(text);
    if chosen.declaration.is_some_and(|node| lua::ast::Body::cast(node).is_some()) {
        return Err("the `self` of a method has no declaration to rename".into());
    }
    let is_same =
        |it: &&Mention| it.declaration == chosen.declaration && it.token.text(text) == old;
    let tokens: HashSet<_> = all.iter().filter(is_same).map(|mention| mention.token).collect();

    let mut renamed = String::new();
    for leaf in tree.leaves() {
        if leaf.is_dropped() && leaf.text(text) == old {
            let (line, column) = leaf.span().line_and_column(text);
            eprintln!("warning: the `{old}` at {line}:{column} fits nowhere, and keeps its name");
        }
        let is_chosen = leaf.token().is_some_and(|token| tokens.contains(&token));
        renamed += if is_chosen { new } else { leaf.text(text) };
    }
    let after = lua::parse_recovering(&renamed).0;
    if after.map(|after| variables(&after, &renamed)) != Some(variables(&tree, text)) {
        return Err(format!("with `{new}` for `{old}`, a name would mean another variable"));
    }
    Ok(renamed)
}

/// For each mention, the number of its variable. A sound renaming leaves these as they are.
fn variables(tree: &Tree, text: &str) -> Vec<usize> {
    let mut numbers = HashMap::new();
    Vec::from_iter(mentions(tree, text).iter().map(|mention| {
        let next = numbers.len();
        *numbers.entry((mention.declaration, mention.token.text(text))).or_insert(next)
    }))
}

/// The offset of `LINE:COLUMN`, both of which count from 1.
fn offset(text: &str, place: &str) -> Option<usize> {
    let (line, column) = place.split_once(':')?;
    let [line, column] = [line, column].map(|it| it.parse::<usize>().ok()?.checked_sub(1));
    let body = text.strip_prefix('\u{feff}').unwrap_or(text);
    let mut lines = body.split_inclusive('\n');
    let before: usize = lines.by_ref().take(line?).map(str::len).sum();
    Some(text.len() - body.len() + before + lines.next()?.char_indices().nth(column?)?.0)
}
