/* Values that are numbers; sum.rs is the same in Rust. */
static inline u64 digest(u64 sum) { return sum; }
