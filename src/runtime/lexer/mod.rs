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
// only: Runs
mod runs;
// only: Script
mod script;
// only: Stream
mod source;
// only: Stream
mod stream;
// only: DfaTables
mod tables;
// only: Stream
mod unput;
// only: FromStr
mod values;

// only: Modes
use super::position;

// only: Alphabet
pub use self::alphabet::*;
#[allow(unused_imports)]
pub use self::cursor::*;
pub use self::error::*;
// only: Layout
pub use self::layout::*;
// only: Modes
pub use self::modes::*;
// only: Modes
#[allow(unused_imports)]
pub use self::position::line_ends;
// only: Nested
pub use self::nested::*;
// only: Print
pub use self::print::*;
// only: Reject
pub use self::reject::*;
// only: Runs
#[allow(unused_imports)]
pub use self::runs::*;
// only: Script
pub use self::script::*;
// only: Stream
pub use self::source::*;
// only: Stream
pub use self::stream::*;
// only: DfaTables
pub use self::tables::*;
// only: FromStr
#[allow(unused_imports)]
pub use self::values::*;
