//! What a generated lexer needs at run time.

// only: Alphabet
mod alphabet;
mod cursor;
mod error;
// only: Modes
mod modes;
// only: Print
mod print;
// only: Runs
mod runs;
// only: DfaTables
mod tables;

// only: Alphabet
pub use self::alphabet::*;
pub use self::cursor::*;
pub use self::error::*;
// only: Modes
pub use self::modes::*;
// only: Print
pub use self::print::*;
// only: Runs
#[allow(unused_imports)]
pub use self::runs::*;
// only: DfaTables
pub use self::tables::*;
