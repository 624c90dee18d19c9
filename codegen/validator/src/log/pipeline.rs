//! Runs work on several threads and delivers the results in order, in bounded memory.
//!
//! Every thread does all three steps: it takes the next item, works on it, and delivers whatever
//! results are due. So `jobs` threads keep `jobs` cores busy, and one job uses one core.

use std::collections::BTreeMap;
use std::io;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

/// How many items each thread may be ahead of the oldest that is not delivered.
const LEAD: usize = 4;

/// Validation recurses as deep as its input nests, and debug builds have large frames.
const STACK_BYTES: usize = 64 << 20;

/// Calls `deliver` with `work` of each of `items`, in their order, until it fails.
pub fn run<T, R: Send>(
    jobs: usize,
    items: impl Iterator<Item = T> + Send,
    work: impl Fn(T) -> R + Sync,
    deliver: impl FnMut(R) -> io::Result<()> + Send,
) -> io::Result<()> {
    let items = Mutex::new(items.fuse().enumerate());
    let queue = Queue {
        state: Mutex::new(State {
            deliver,
            next: 0,
            waiting: BTreeMap::new(),
            failure: None,
        }),
        changed: Condvar::new(),
    };
    let worker = || {
        let _guard = StopOnPanic(&queue);
        while queue.wait_for_room(jobs * LEAD) {
            let Some((index, item)) = lock(&items).next() else {
                return;
            };
            queue.submit(index, work(item));
        }
    };
    thread::scope(|scope| {
        let builder = || thread::Builder::new().stack_size(STACK_BYTES);
        builder().spawn_scoped(scope, worker)?;
        // Fewer threads than were asked for still do the work.
        let _ = (1..jobs).try_for_each(|_| builder().spawn_scoped(scope, worker).map(drop));
        io::Result::Ok(())
    })?;
    lock(&queue.state).failure.take().map_or(Ok(()), Err)
}

struct Queue<R, D> {
    state: Mutex<State<R, D>>,
    changed: Condvar,
}

struct State<R, D> {
    deliver: D,
    /// The index of the result that is due.
    next: usize,
    waiting: BTreeMap<usize, R>,
    failure: Option<io::Error>,
}

impl<R, D: FnMut(R) -> io::Result<()>> Queue<R, D> {
    /// False when the run has failed.
    fn wait_for_room(&self, room: usize) -> bool {
        let is_full =
            |state: &mut State<R, D>| state.failure.is_none() && state.waiting.len() >= room;
        let state = self.changed.wait_while(lock(&self.state), is_full);
        state.is_ok_and(|state| state.failure.is_none())
    }

    fn submit(&self, index: usize, result: R) {
        let state = &mut *lock(&self.state);
        state.waiting.insert(index, result);
        while state.failure.is_none()
            && let Some(result) = state.waiting.remove(&state.next)
        {
            state.failure = (state.deliver)(result).err();
            state.next += 1;
        }
        self.changed.notify_all();
    }
}

/// Keeps the other threads from waiting for a result that will never come.
struct StopOnPanic<'a, R, D>(&'a Queue<R, D>);

impl<R, D> Drop for StopOnPanic<'_, R, D> {
    fn drop(&mut self) {
        if thread::panicking() {
            lock(&self.0.state).failure = Some(io::Error::other("a thread panicked"));
            self.0.changed.notify_all();
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    #[test]
    fn results_keep_their_order_and_few_are_held() {
        let taken = AtomicUsize::new(0);
        let items = (0..5000).inspect(|_| _ = taken.fetch_add(1, Ordering::SeqCst));
        let work = |item: usize| {
            (0..item % 7).for_each(|_| thread::yield_now());
            item
        };
        let mut expected = 0;
        let deliver = |item| {
            assert_eq!(item, expected);
            assert!(taken.load(Ordering::SeqCst) <= item + 4 * (LEAD + 1));
            expected += 1;
            Ok(())
        };
        run(4, items, work, deliver).unwrap();
        assert_eq!(expected, 5000);
    }

    #[test]
    fn a_failed_delivery_ends_an_endless_run() {
        let deliver = |_: u64| Err(io::ErrorKind::BrokenPipe.into());
        let error = run(3, 0.., |item| item, deliver).unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::BrokenPipe);
    }
}
