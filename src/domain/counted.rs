//! Shared closures and lists that count themselves, so that the equations which make them need no
//! meter. No chain of them overflows the stack when it is dropped.

use std::cell::Cell;
use std::ops::Deref;
use std::sync::Arc;

use super::{Limit, Meter, deeper};

thread_local! {
    /// The bytes that this thread has made, less those that it has dropped. A run stays on one
    /// thread, and reads only differences.
    static BYTES: Cell<i64> = const { Cell::new(0) };
    /// The fuel for what it has made and looked through.
    static WORK: Cell<u64> = const { Cell::new(0) };
}

/// The bytes of an allocation beside its content, with the stack that dropping it takes.
const OVERHEAD: u64 = 200;

fn work(fuel: u64) {
    WORK.set(WORK.get().wrapping_add(fuel));
}

/// A shared `T`, which counts as held until its last clone is dropped.
pub(crate) struct Counted<T: ?Sized> {
    /// Present until it is dropped.
    shared: Option<Arc<T>>,
    bytes: u64,
}

impl<T: ?Sized> Counted<T> {
    pub(crate) fn new(shared: Arc<T>) -> Self {
        Self::holding(shared, 0)
    }

    /// A `T` that owns so many bytes elsewhere.
    pub(crate) fn holding(shared: Arc<T>, elsewhere: u64) -> Self {
        let own = size_of_val(&*shared) as u64;
        let bytes = OVERHEAD + own + elsewhere;
        BYTES.set(BYTES.get().wrapping_add_unsigned(bytes));
        work(30 + own / 4);
        Self { shared: Some(shared), bytes }
    }
}

impl<T: ?Sized> Clone for Counted<T> {
    fn clone(&self) -> Self {
        Self { shared: self.shared.clone(), bytes: self.bytes }
    }
}

impl<T: ?Sized> Deref for Counted<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.shared.as_deref().unwrap_or_else(|| unreachable!("only `drop` takes it"))
    }
}

impl<T: ?Sized> Drop for Counted<T> {
    fn drop(&mut self) {
        if let Some(last) = self.shared.take().filter(|shared| Arc::strong_count(shared) == 1) {
            BYTES.set(BYTES.get().wrapping_sub_unsigned(self.bytes));
            deeper(|| drop(last));
        }
    }
}

/// A persistent list.
#[derive(Clone)]
pub(crate) struct List<T>(Option<Counted<(T, List<T>)>>);

impl<T: Clone> List<T> {
    pub(crate) const EMPTY: Self = Self(None);

    /// The list of `first` and then these.
    pub(crate) fn with(&self, first: T) -> Self {
        Self(Some(Counted::new(Arc::new((first, self.clone())))))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> {
        self.search(0)
    }

    /// The items, where looking at each takes so much more fuel.
    pub(crate) fn search(&self, fuel: u64) -> impl Iterator<Item = &T> {
        let links = std::iter::successors(self.0.as_deref(), |(_, rest)| rest.0.as_deref());
        links.inspect(move |_| work(5 + fuel)).map(|(item, _)| item)
    }
}

/// What a run has put on its meter for the things that are [`Counted`].
pub(crate) struct Account {
    /// The two counts: when the run began, and when it last paid.
    bytes: i64,
    work: u64,
    pub(crate) held: u64,
}

impl Account {
    pub(crate) fn open() -> Self {
        Self { bytes: BYTES.get(), work: WORK.get(), held: 0 }
    }

    /// Counts so many bytes more, until it is closed.
    pub(crate) fn add(&mut self, bytes: u64) {
        self.bytes = self.bytes.wrapping_sub_unsigned(bytes);
    }

    /// Pays for the work since the last time, and holds what is alive now.
    pub(crate) fn settle(&mut self, meter: &mut Meter) -> Result<(), Limit> {
        meter.spend(WORK.get().wrapping_sub(std::mem::replace(&mut self.work, WORK.get())))?;
        let alive = u64::try_from(BYTES.get().wrapping_sub(self.bytes)).unwrap_or(0);
        self.close(meter);
        meter.hold(alive).map(|()| self.held = alive)
    }

    /// Gives back what it holds.
    pub(crate) fn close(&mut self, meter: &mut Meter) {
        meter.release(std::mem::take(&mut self.held));
    }
}
