//! Ends a match that takes too long, or whose answer nobody waits for any more.

use std::io::ErrorKind;
use std::net::TcpStream;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

const INTERVAL: Duration = Duration::from_millis(20);

/// Runs `work`, and sets its flag after `timeout` or when `client` hangs up. The page hangs up on
/// a request as soon as a keystroke makes it obsolete.
pub fn watch<T>(
    client: &TcpStream,
    timeout: Duration,
    work: impl FnOnce(Arc<AtomicBool>) -> T,
) -> T {
    let (flag, start) = (Arc::new(AtomicBool::new(false)), Instant::now());
    thread::scope(|scope| {
        // The sender is dropped when the work ends, however it ends.
        let (_working, finished) = mpsc::channel::<()>();
        let flag = &flag;
        scope.spawn(move || {
            while finished.recv_timeout(INTERVAL) == Err(mpsc::RecvTimeoutError::Timeout) {
                if start.elapsed() > timeout || has_hung_up(client) {
                    return flag.store(true, Ordering::Relaxed);
                }
            }
        });
        work(flag.clone())
    })
}

fn has_hung_up(client: &TcpStream) -> bool {
    let peeked = client.set_nonblocking(true).and_then(|()| client.peek(&mut [0]));
    client.set_nonblocking(false).is_err()
        || peeked.map_or_else(|error| error.kind() != ErrorKind::WouldBlock, |count| count == 0)
}
