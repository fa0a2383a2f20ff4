//! SQL to the syntax tree of sqlparser, which is written by hand.

#![allow(dead_code)]
mod frame;
mod runner;

use sqlparser::{dialect::PostgreSqlDialect, parser::Parser};

fn main() {
    frame::parse_all(|text| Parser::parse_sql(&PostgreSqlDialect {}, text), Result::is_ok);
}
