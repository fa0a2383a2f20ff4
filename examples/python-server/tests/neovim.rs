use std::path::Path;
use std::process::Command;

const SHAPES: &str = r#"from math import (
    pi,  # for circles
    tau,  # one day
)

class Circle:
    def area(self):
        def square(x):
            return x * x
        return ("😀é", pi)

def main():
    pass
"#;

#[test]
#[ignore = "needs Neovim"]
fn neovim_shows_errors_and_the_outline_and_applies_the_fix() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("neovim");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("shapes.py"), SHAPES).unwrap();
    let mut path = vec![Path::new(env!("CARGO_BIN_EXE_python-server")).with_file_name("")];
    path.extend(std::env::split_paths(&std::env::var_os("PATH").unwrap()));
    let mut neovim = Command::new("nvim");
    neovim.args(["--headless", "--clean", "-n"]).current_dir(&folder);
    for script in ["neovim.lua", "tests/session.lua"] {
        neovim.arg("-S").arg(Path::new(env!("CARGO_MANIFEST_DIR")).join(script));
    }
    neovim.envs(["XDG_CACHE_HOME", "XDG_STATE_HOME"].map(|name| (name, &folder)));
    let output = neovim.env("PATH", std::env::join_paths(path).unwrap()).output().unwrap();
    let said = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success(), "{said}{}", String::from_utf8_lossy(&output.stderr));

    let unused = "3 [tau] `tau` is imported and never used";
    let outline = "outline: Class Circle (Method area (Function square)), Function main";
    let expected = format!(
        "diagnostics: {unused}\n{outline}\n\
         diagnostics: 7 [] expected; {unused}\n{outline}\n\
         diagnostics: {unused}\n\
         diagnostics: 10 [pi] expected; {unused}\n\
         diagnostics: {unused}\nfix: 1\ndiagnostics: \n"
    );
    assert_eq!(said, expected);
    let saved = std::fs::read_to_string(folder.join("shapes.py")).unwrap();
    assert_eq!(saved, SHAPES.replace("tau,  ", ""));
}
