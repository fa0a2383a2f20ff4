static inline u64 digest(u64 sum) { return sum; }
