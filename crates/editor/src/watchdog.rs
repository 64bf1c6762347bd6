//! Ends a match that takes too long, or whose answer nobody waits for any more.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use crate::http::{Client, Refusal};

const INTERVAL: Duration = Duration::from_millis(10);

/// Runs `work`, and sets its flag after `timeout` or when `client` leaves. The page leaves a
/// request as soon as a keystroke makes it obsolete. That gives a refusal, so that no result which
/// was cut off early is kept, and later taken for one that ran out of time.
pub fn watch<T>(
    client: &Client,
    timeout: Duration,
    work: impl FnOnce(Arc<AtomicBool>) -> T,
) -> Result<T, Refusal> {
    let (flag, start) = (Arc::new(AtomicBool::new(false)), Instant::now());
    let has_left = AtomicBool::new(false);
    let result = thread::scope(|scope| {
        // The sender is dropped when the work ends, however it ends.
        let (_working, finished) = mpsc::channel::<()>();
        let (flag, has_left) = (&flag, &has_left);
        scope.spawn(move || {
            while finished.recv_timeout(INTERVAL) == Err(mpsc::RecvTimeoutError::Timeout) {
                has_left.store(client.has_left(), Ordering::Relaxed);
                if start.elapsed() > timeout || has_left.load(Ordering::Relaxed) {
                    return flag.store(true, Ordering::Relaxed);
                }
            }
        });
        work(flag.clone())
    });
    if has_left.into_inner() { Err(Refusal::impossible("the client has left")) } else { Ok(result) }
}
