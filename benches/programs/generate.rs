//! What a build script does, as a program: `PROGRAM GRAMMAR OUTPUT`.

fn main() -> Result<(), lrgen::Error> {
    let arguments: Vec<String> = std::env::args().collect();
    let _ = std::fs::remove_file(&arguments[2]);
    lrgen::Builder::new(&arguments[1]).output(&arguments[2]).build().map(drop)
}
