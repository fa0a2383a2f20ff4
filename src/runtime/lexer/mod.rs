//! What a generated lexer needs at run time.

// only: Layout | Nested
mod ahead;
// only: Alphabet
mod alphabet;
mod cursor;
mod error;
// only: Layout
mod layout;
// only: Modes
mod modes;
// only: Nested
mod nested;
// only: Print
mod print;
// only: Reject
mod reject;
// only: Rewind
mod rewind;
// only: Runs
mod runs;
// only: Script
mod script;
// only: Stream
mod source;
// only: Stream
mod stream;
// only: Stream
mod stream_rewind;
// only: DfaTables
mod tables;
// only: Stream
mod unput;
// only: FromStr
mod values;

// only: Modes
use super::position;

pub use self::alphabet::*;
pub use self::cursor::*;
pub use self::error::*;
pub use self::layout::*;
pub use self::modes::*;
// only: Modes
pub use self::nested::*;
pub use self::position::line_ends;
pub use self::print::*;
pub use self::reject::*;
pub use self::rewind::*;
pub use self::runs::*;
pub use self::script::*;
pub use self::source::*;
pub use self::stream::*;
pub use self::tables::*;
pub use self::values::*;
