//! Numbers for distinct slices.
