//! Lua text to a tree of tree-sitter. One parser serves all the texts.

mod runner;

fn main() {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_lua::LANGUAGE.into()).unwrap();
    let parser = std::cell::RefCell::new(parser);
    runner::time_verdicts(|text| {
        parser.borrow_mut().parse(text, None).is_some_and(|tree| !tree.root_node().has_error())
    });
}
