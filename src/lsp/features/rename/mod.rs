//! Renaming. It either changes every use of a name, or refuses and says which place is in doubt.
//!
//! The grammar's own mentions of a name are known exactly. Code is only read as words, so each
//! place there that may spell the name gets a [`Verdict`], and one doubt stops the renaming. So does
//! any use in the project's Rust and C files, whose unsaved texts this server does not know.

mod c;
mod checks;
mod generated;
mod rust;
mod sources;

use super::names::{Meaning, Project};
use crate::backend::names::identifier;
use crate::diagnostics::excerpt;
use crate::frontend::flex;
use crate::lsp::client::Edits;
use crate::lsp::document::Document;
use crate::lsp::facts::Facts;
use crate::lsp::index::{Mention, Namespace, Role};
use crate::lsp::syntax::Syntax;
use crate::lsp::workspace::Workspace;
use generated::Setup;
use sources::{Dialect, Source};
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

/// The names that gen or flex define.
const RESERVED: [&str; 5] = ["error", "YYEOF", "YYerror", "YYUNDEF", "INITIAL"];

pub struct Request<'a> {
    pub at: usize,
    pub name: &'a str,
    /// The facts about the last version without errors.
    pub facts: Option<&'a Facts>,
    /// Whether the Rust and C files around the grammar are searched.
    pub checks_sources: bool,
}

/// The new text for each place, by its file and its first and last byte.
type Changes<'a> = BTreeMap<(&'a Path, usize, usize), String>;

/// What a word of code has to do with the renaming.
enum Verdict {
    /// It spells the name, and must become this.
    Change(String),
    /// It may spell the name, but gen cannot tell.
    Doubt,
    /// It means something else now, but would be confused with the new name.
    Clash,
}

struct Finding<'a> {
    source: &'a Source<'a>,
    word: usize,
    verdict: Verdict,
}

/// All that the search of the code needs to know.
struct Renaming<'a> {
    meaning: &'a Meaning,
    new: &'a str,
    is_token: bool,
    /// Whether some token has the old name, which may also be so when a start condition is renamed.
    names_token: bool,
    setup: &'a Setup,
    sources: &'a [Source<'a>],
}

pub fn prepare(project: &Project, at: usize) -> Result<Option<lsp_types::Range>, String> {
    let found = renamable(project, at)?;
    Ok(found.map(|(mention, meaning)| project.document.range(&bare_name(mention, &meaning))))
}

/// In C a prefix may stand before the name.
fn bare_name(mention: &Mention, meaning: &Meaning) -> Range<usize> {
    mention.range.end - meaning.name.len()..mention.range.end
}

fn renamable(project: &Project, at: usize) -> Result<Option<(&Mention, Meaning)>, String> {
    let Some((mention, meaning)) = project.at(at) else { return Ok(None) };
    if project.document.slice(&mention.range).starts_with(['"', '\'']) {
        return Err(
            "A literal may be the text that its token matches, so it is not renamed.".into()
        );
    }
    if meaning.namespace == Namespace::Skipped {
        return Err("Skipped text is not renamed, since code may name it as a `LeafKind`.".into());
    }
    let is_built_in = match meaning.namespace {
        Namespace::Template => project.definitions(&meaning).is_empty(),
        Namespace::Symbol | Namespace::Condition => RESERVED.contains(&&*meaning.name),
        _ => false,
    };
    match is_built_in {
        true => Err(format!("`{}` is built in.", meaning.name)),
        false => Ok(Some((mention, meaning))),
    }
}

pub fn rename(
    workspace: &Workspace,
    project: Project,
    request: Request,
) -> Result<Option<Edits>, String> {
    let Some((_, meaning)) = renamable(&project, request.at)? else { return Ok(None) };
    let (name, mut edits) = (request.name, Edits::new());
    if name == meaning.name {
        return Ok(Some(edits));
    }
    let project = project.widened(workspace, &meaning);
    let mut mentions = project.mentions(&meaning);
    mentions.retain(|(file, mention)| !file.slice(&mention.range).starts_with('"'));
    checks::spelling(name, &meaning, &mentions)?;
    // A name that nothing defines may join another: that is how a slip is mended everywhere.
    let is_undefined = matches!(meaning.namespace, Namespace::Symbol | Namespace::Template)
        && project.definitions(&meaning).is_empty()
        && !project.is_token(&meaning.name);
    let mut changes = Changes::new();
    if !is_undefined {
        checks::collisions(&project, name, &meaning, &mentions)?;
        if meaning.namespace != Namespace::Definition {
            changes = in_code(workspace, &project, &meaning, &request)?;
        }
    }
    for (file, mention) in mentions.into_iter().filter(|(file, it)| is_in_grammar(file, it)) {
        let (range, text) = in_grammar(file, mention, &meaning, name);
        changes.insert((&file.path, range.start, range.end), text);
    }
    checks::result(workspace, &project, &changes)?;
    for ((path, start, end), text) in changes {
        let Some(file) = project.files.iter().find(|file| file.path == path) else { continue };
        workspace.add_edit(&mut edits, file, file.edit(&(start..end), &text));
    }
    Ok(Some(edits))
}

/// Whether the mention is one that the search of the code does not judge.
fn is_in_grammar(file: &Document, mention: &Mention) -> bool {
    match file.syntax() {
        Syntax::Scanner(tree) if mention.namespace == Namespace::Condition => {
            let mut code = tree.root().descendants();
            !code.any(|it| {
                it.kind() == flex::Kind::Code && it.range().contains(&mention.range.start)
            })
        }
        _ => !mention.role.is_in_code(),
    }
}

fn in_grammar(
    file: &Document,
    mention: &Mention,
    meaning: &Meaning,
    name: &str,
) -> (Range<usize>, String) {
    let range = bare_name(mention, meaning);
    let needs_brackets = mention.role == Role::InAction
        && name.contains(['.', '-'])
        && !file.text[..range.start].ends_with('[');
    let text = if needs_brackets { format!("[{name}]") } else { name.into() };
    match file.index().reference_at(range.start) {
        // The struct is not renamed, so its field keeps the old name.
        Some((reference, _)) if reference.is_field => {
            let field = identifier(&meaning.name);
            (reference.range.clone(), format!("{field}: ${text}"))
        }
        _ => (range, text),
    }
}

fn in_code<'a>(
    workspace: &Workspace,
    project: &'a Project,
    meaning: &Meaning,
    request: &Request,
) -> Result<Changes<'a>, String> {
    let setup = Setup::of(project);
    let names_token = project.is_token(&meaning.name);
    let is_token = meaning.namespace == Namespace::Symbol && names_token;
    let mut sources = sources::own(project, &setup);
    let may_be_c = sources.iter().any(|source| source.dialect != Dialect::Rust);
    let (mut files, mut strays) = (Vec::new(), Vec::new());
    if request.checks_sources {
        files = sources::around(workspace, project, may_be_c);
        if is_token {
            strays = sources::strays(workspace, project, &meaning.name);
        }
    }
    sources.extend(files.iter().map(|(path, text)| Source::other(path, text)));
    for file in &strays {
        let mut tokens = file.index().mentions.iter().filter(|mention| mention.role.is_token());
        if file.is_scanner() {
            sources.push(Source::stray(file));
        } else if let Some(token) = tokens.find(|it| file.slice(&it.range) == meaning.name) {
            let place = place(&file.path, &file.text, token.range.start);
            return Err(in_another_file(&meaning.name, &place));
        }
    }
    let renaming = Renaming {
        meaning,
        new: request.name,
        is_token,
        names_token,
        setup: &setup,
        sources: &sources,
    };
    checks::reserved_in_code(&renaming)?;

    let mut findings = Vec::new();
    for name in generated::rust_names(&renaming, project, request.facts) {
        findings.extend(rust::find(&renaming, &name));
    }
    findings.extend(c::find(&renaming));
    let mut changes = Changes::new();
    // Code of an unknown language is changed as Rust, and must then be right as C too.
    for Finding { source, word, verdict } in findings {
        let range = source.code.range(word);
        let (shown, place) = (&source.text[range.clone()], source.place(word));
        let file = project.files.iter().find(|file| file.path == source.path);
        let key = file.map(|file| (&*file.path, range.start, range.end));
        match (verdict, key) {
            (Verdict::Clash, _) => return Err(format!("`{shown}` is in use already, at {place}.")),
            (Verdict::Change(text), Some(key)) => _ = changes.entry(key).or_insert(text),
            (Verdict::Doubt, Some(key)) if changes.contains_key(&key) => {}
            (Verdict::Doubt, Some(_)) => {
                return Err(format!(
                    "gen cannot tell whether `{}` at {place} comes from `{}`. If it does, change it first.",
                    excerpt(shown),
                    meaning.name
                ));
            }
            (_, None) => return Err(in_another_file(shown, &place)),
        }
    }
    Ok(changes)
}

fn in_another_file(word: &str, place: &str) -> String {
    format!(
        "`{}` at {place} may have to change too, but gen changes only the grammar's own files. \
         Change it first and save, or turn off the setting `checkSourcesOnRename`.",
        excerpt(word)
    )
}

/// As `calc.y:12`.
fn place(path: &Path, text: &str, offset: usize) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    format!("{name}:{}", text[..offset].matches('\n').count() + 1)
}
