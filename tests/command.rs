//! The command's flags, files and exit status.

mod support;
use support::Scratch;

#[test]
fn wrong_usage_has_status_2() {
    assert_eq!(Scratch::new().lrgen(&["--no-such-flag"]).code, Some(2));
}
