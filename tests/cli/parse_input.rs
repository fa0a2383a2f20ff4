//! What `gen parse` takes as input: any encoding, and any length.

use crate::support::Scratch;
use serde_json::Value;

const WORDS: &str = "%token W /[a-z]+/\n%skip /[ é\\n]/\n%%\ns: W W;";

/// The `start` and `end` of the root's children.
fn places(scratch: &Scratch, flags: &[&str], input: impl AsRef<[u8]>) -> Vec<(u64, u64)> {
    let args = [&["parse", "g.y", "--format=json"], flags].concat();
    let tree: Value = serde_json::from_str(&scratch.lrgen_with_input(&args, input).ok()).unwrap();
    let place = |node: &Value| (node["start"].as_u64().unwrap(), node["end"].as_u64().unwrap());
    tree["children"].as_array().unwrap().iter().map(place).collect()
}

#[test]
fn offsets_count_the_bytes_of_the_input() {
    let scratch = Scratch::new();
    scratch.write("g.y", WORDS);
    assert_eq!(places(&scratch, &[], "\u{feff}cat é cat"), [(3, 6), (10, 13)]);
    assert_eq!(places(&scratch, &[], b"cat \xe9 cat"), [(0, 3), (6, 9)]);
    let wide = Vec::from_iter("\u{feff}cat é cat".encode_utf16().flat_map(u16::to_le_bytes));
    assert_eq!(places(&scratch, &[], wide), [(2, 8), (14, 20)]);
    assert_eq!(places(&scratch, &["--tokens"], "\u{feff}W W"), [(3, 4), (5, 6)]);
    scratch.write("g.y", "%%\ns: 'a' 'b';");
    assert_eq!(places(&scratch, &[], "\u{feff}a b"), [(3, 4), (5, 6)]);
}

#[test]
fn only_one_leading_mark_that_nothing_matches_is_skipped() {
    let scratch = Scratch::new();
    for grammar in [WORDS, "%%\ns: 'a' 'b';"] {
        for input in ["\u{feff}\u{feff}a b", "a \u{feff}b"] {
            let run = scratch.write("g.y", grammar).lrgen_with_input(&["parse", "g.y"], input);
            assert!(run.failed().contains(r"unexpected character '\u{feff}'"));
        }
    }
    scratch.write("g.y", "%token MARK /\\u{feff}/\n%%\ns: MARK 'a';");
    assert_eq!(places(&scratch, &[], "\u{feff}a"), [(0, 3), (3, 4)]);
}

/// A 150th of the largest input, under a 150th of 2 GB and what any run needs.
#[test]
#[ignore = "slow without optimisation"]
#[cfg(target_os = "linux")]
fn memory_is_a_small_multiple_of_the_input() {
    const LENGTH: usize = (128 << 20) / 150;
    let scratch = Scratch::new();
    scratch.write("in.txt", "a".repeat(LENGTH));
    scratch.write("left.y", "%%\ns: s 'a' | ;").write("right.y", "%%\ns: 'a' s | ;");
    let lines = |grammar: &str, format: &str, most: usize| {
        let script = format!(
            "ulimit -v 45000; \"$0\" parse {grammar} in.txt --format {format} | head -n {most} | wc -l"
        );
        let run = scratch.run("sh", &["-c", &script, env!("CARGO_BIN_EXE_gen")], "");
        assert_eq!(run.stderr, "", "{grammar} {format}");
        run.ok().trim().parse::<usize>().unwrap()
    };
    assert_eq!(lines("left.y", "tree", 3 * LENGTH), 2 * LENGTH + 1);
    assert_eq!(lines("right.y", "json", 2), 1);
    for format in ["dot", "leftmost", "rightmost"] {
        assert_eq!(lines("left.y", format, 1000), 1000);
    }
}
