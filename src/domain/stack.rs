//! Recursion that grows the stack instead of overflowing it.

/// Enough for any one level of any recursion in the crate, in a debug build.
const RED_ZONE: usize = 128 << 10;
const SEGMENT: usize = 4 << 20;

/// Runs one level of a recursion of unknown depth.
#[inline]
pub(crate) fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, SEGMENT, level)
}

/// Runs a recursion of at most `levels` small levels, which need not check for room themselves.
#[inline]
pub(crate) fn with_room<T>(levels: usize, recursion: impl FnOnce() -> T) -> T {
    let room = RED_ZONE + levels * (4 << 10);
    stacker::maybe_grow(room, room + SEGMENT, recursion)
}
