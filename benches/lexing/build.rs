//! Builds each scanner twice: with lrgen, and with `flex -Cf` and `gcc -O2`.

use std::process::Command;
use std::{env, fs};

/// Scans in place, and adds up the tokens as `checksum` in main.rs does.
const DRIVER: &str = "
unsigned long checksum_NAME(char *text, size_t size) {
    unsigned long sum = 0;
    YY_BUFFER_STATE buffer = yy_scan_buffer(text, size);
    for (int token; (token = yylex());)
        sum = sum * 3 + (token - 1) + (yytext - text) + yyleng;
    yy_delete_buffer(buffer);
    return sum;
}
";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let out = env::var("OUT_DIR")?;
    let run = |program: &str, args: &[&str]| {
        let status = Command::new(program).args(args).current_dir(&out).status();
        assert!(status.is_ok_and(|status| status.success()), "{program} failed or is missing");
    };
    for name in ["json", "c"] {
        let path = format!("scanners/{name}.l");
        lrgen::Builder::new(&path).build()?;
        let scanner = fs::read_to_string(&path)?;
        let tokens = scanner.split(" return ").skip(1).filter_map(|rest| rest.split(';').next());
        let tokens = Vec::from_iter(tokens).join(", ");
        let prologue = format!(
            "%{{\nenum {{ END, {tokens} }};\n#define YY_DECL static int yylex(void)\n%}}\n"
        );
        let driver = DRIVER.replace("NAME", name);
        fs::write(format!("{out}/peer.l"), format!("{prologue}{scanner}%%{driver}"))?;
        run("flex", &["-Cf", "-8", &format!("-P{name}_"), "-o", "peer.c", "peer.l"]);
        run("gcc", &["-O2", "-fPIE", "-w", "-c", "peer.c", "-o", &format!("{name}.o")]);
    }
    run("ar", &["rcs", "libpeers.a", "json.o", "c.o"]);
    println!("cargo::rustc-link-search={out}\ncargo::rustc-link-lib=static=peers");
    Ok(())
}
