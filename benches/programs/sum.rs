pub fn digest(sum: u64) -> u64 {
    sum
}
