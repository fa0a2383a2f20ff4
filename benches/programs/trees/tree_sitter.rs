//! Text to a tree of tree-sitter, by the crate that the manifest calls `grammar`. One parser serves
//! all the texts.

#![allow(dead_code)]
mod frame;
mod runner;

use tree_sitter::{InputEdit, Parser, Point};

fn main() {
    let mut parser = Parser::new();
    parser.set_language(&grammar::LANGUAGE.into()).unwrap();
    let parser = std::cell::RefCell::new(parser);
    frame::parse_or_type(
        |text| parser.borrow_mut().parse(text, None).unwrap(),
        |mut tree, text, key| {
            tree.edit(&InputEdit {
                start_byte: key.offset,
                old_end_byte: key.offset,
                new_end_byte: key.offset + 1,
                start_position: Point::new(key.row, key.column),
                old_end_position: Point::new(key.row, key.column),
                new_end_position: Point::new(key.row, key.column + 1),
            });
            parser.borrow_mut().parse(text, Some(&tree)).unwrap()
        },
        |tree| !tree.root_node().has_error(),
    );
}
