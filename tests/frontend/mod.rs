//! Reading `.y` and `.l` files, and the code in them.

mod flex_c;
mod flex_format;
mod grammar_files;
mod include;
mod user_code;
