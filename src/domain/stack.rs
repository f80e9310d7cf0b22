//! Recursion that grows the stack instead of overflowing it.

use std::sync::atomic::{AtomicUsize, Ordering};

/// Enough for any one level of any recursion in the crate, in a debug build.
const RED_ZONE: usize = 128 << 10;
const LEVEL: usize = 4 << 10;
const SEGMENT: usize = 4 << 20;

/// The most levels that any recursion has asked room for. It is a hint, on which no result depends.
static MOST_LEVELS: AtomicUsize = AtomicUsize::new(0);

/// Runs one level of a recursion of unknown depth.
#[inline]
pub(crate) fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, SEGMENT, level)
}

/// Runs a recursion of at most `levels` small levels, which need not check for room themselves.
#[inline]
pub(crate) fn with_room<T>(levels: usize, recursion: impl FnOnce() -> T) -> T {
    if levels > MOST_LEVELS.load(Ordering::Relaxed) {
        MOST_LEVELS.fetch_max(levels, Ordering::Relaxed);
    }
    let room = RED_ZONE + levels * LEVEL;
    stacker::maybe_grow(room, room + SEGMENT, recursion)
}

/// Runs a recursion on a new stack of so many bytes, with room for `levels` small levels on top.
pub(crate) fn on_new_stack<T>(bytes: usize, levels: usize, recursion: impl FnOnce() -> T) -> T {
    stacker::grow(bytes + RED_ZONE + levels * LEVEL, recursion)
}

/// Makes many runs on a stack that has room for any of them, so that none maps a stack of its own.
pub(crate) fn on_one_stack<T>(runs: impl FnOnce() -> T) -> T {
    let room = 2 * RED_ZONE + MOST_LEVELS.load(Ordering::Relaxed) * LEVEL;
    stacker::maybe_grow(room, room + SEGMENT, runs)
}

/// Closures that are nested so many levels deep, and so need room to be run and to be dropped.
pub(crate) struct Nested<T> {
    /// Present until it is dropped.
    closures: Option<T>,
    levels: usize,
}

impl<T> Nested<T> {
    pub fn build(levels: usize, build: impl FnOnce() -> T) -> Self {
        Self { closures: Some(with_room(levels, build)), levels }
    }

    pub fn try_build<E>(levels: usize, build: impl FnOnce() -> Result<T, E>) -> Result<Self, E> {
        Ok(Self { closures: Some(with_room(levels, build)?), levels })
    }

    #[inline]
    pub fn enter<R>(&self, run: impl FnOnce(&T) -> R) -> R {
        let closures = self.within_room();
        with_room(self.levels, || run(closures))
    }

    /// The closures, for a caller that has made room for them.
    #[inline(always)]
    pub fn within_room(&self) -> &T {
        self.closures.as_ref().unwrap_or_else(|| unreachable!("only `drop` takes them"))
    }
}

impl<T> Drop for Nested<T> {
    fn drop(&mut self) {
        with_room(self.levels, || drop(self.closures.take()));
    }
}
