//! Lua to the lossless tree of full_moon, which is written by hand.

#![allow(dead_code)]
mod frame;
mod runner;

fn main() {
    frame::parse_all(full_moon::parse, Result::is_ok);
}
