//! What `editors/` holds, in the real tools.

use super::{MAIN, PROJECT, SCANNER};
use crate::support::{Scratch, repo};
use std::path::Path;
use std::process::Command;

#[test]
#[ignore = "needs Neovim"]
fn neovim_fixes_jumps_renames_and_formats() {
    let scratch = Scratch::new();
    PROJECT.iter().for_each(|(name, text)| _ = scratch.write(name, text));
    let mut path = vec![Path::new(env!("CARGO_BIN_EXE_gen")).with_file_name("")];
    path.extend(std::env::split_paths(&std::env::var_os("PATH").unwrap()));
    let mut neovim = Command::new("nvim");
    neovim.args(["--headless", "--clean", "-n", "-S"]).arg(repo("editors/neovim/lrgen.lua"));
    neovim.arg("-S").arg(repo("tests/lsp/neovim.lua")).current_dir(&scratch.path);
    neovim.envs(["XDG_CACHE_HOME", "XDG_STATE_HOME"].map(|name| (name, &scratch.path)));
    let output = neovim.env("PATH", std::env::join_paths(path).unwrap()).output().unwrap();
    let said = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success(), "{said}{}", String::from_utf8_lossy(&output.stderr));
    let expected = "diagnostic $ANME `$ANME` names no symbol here\nfixed use_it($NAME\n\
        hover $left: i64\ndefinition parts/tokens.y:2:NAME\n";
    assert_eq!(said, expected);
    assert_eq!(scratch.read("scan.l"), SCANNER.replace("NAME", "WORD"));
    let formatted = scratch.lrgen_with_input(&["fmt", "-"], MAIN.replace("NAME", "WORD")).ok();
    assert_eq!(scratch.read("main.y"), formatted);
}

#[test]
#[ignore = "needs Node.js 20 and the npm registry"]
fn the_vs_code_extension_highlights_and_packs() {
    let scratch = Scratch::new();
    for folder in ["", "syntaxes", "test"] {
        for entry in repo("editors/vscode").join(folder).read_dir().unwrap().flatten() {
            let name = Path::new(folder).join(entry.file_name());
            if entry.path().is_file() {
                scratch.write(name.to_str().unwrap(), std::fs::read(entry.path()).unwrap());
            }
        }
    }
    scratch.run("npm", &["install", "--ignore-scripts", "--no-audit", "--no-fund"], "").ok();
    let grammars = format!("GRAMMARS={}", repo("grammars").display());
    scratch.run("env", &[&grammars, "npm", "test"], "").ok();
    scratch.run("npm", &["run", "package"], "").ok();
    // A zip file has the names of its members as plain text.
    let package = std::fs::read(scratch.path.join("lrgen.vsix")).unwrap();
    let has = |name: &str| package.windows(name.len()).any(|part| part == name.as_bytes());
    for name in [
        "extension.js",
        "lex-configuration.json",
        "syntaxes/lex.json",
        "node_modules/vscode-languageclient/node.js",
    ] {
        assert!(has(&format!("extension/{name}")), "{name}");
    }
    assert!(!has("extension/test/") && !has("vscode-textmate"));
}

#[test]
fn vs_code_writes_only_the_comments_that_flex_takes() {
    let read = |name: &str| {
        let text = std::fs::read(repo("editors/vscode").join(name)).unwrap();
        serde_json::from_slice::<serde_json::Value>(&text).unwrap()
    };
    let package = read("package.json");
    let languages = package["contributes"]["languages"].as_array().unwrap();
    let lex = languages.iter().find(|language| language["id"] == "lex").unwrap();
    let comments = &read(lex["configuration"].as_str().unwrap())["comments"];
    assert_eq!(*comments, serde_json::json!({ "blockComment": ["/*", "*/"] }));
}
