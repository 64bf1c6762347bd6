//! Work on many items at once, with the results in order.

use std::io::{self, Write};
use std::sync::Mutex;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread;

/// A part of what the work on one item gives.
pub enum Piece<R> {
    /// Some of its output.
    Output(Vec<u8>),
    /// Its result, which comes last.
    Done(R),
}

/// Where a worker writes. It blocks when the worker is far ahead of the consumer.
pub struct Pipe<R>(SyncSender<Piece<R>>);

/// How many items each worker may finish ahead of the consumer.
const ITEMS_AHEAD: usize = 16;
const PIECE_SIZE: usize = 1 << 16;
const PIECES_AHEAD: usize = 16;
const STACK_SIZE: usize = 8 << 20;

/// Runs `work` on up to `jobs` threads, and hands each item's pieces to `consume` in the items'
/// order. A tree prints as hundreds of times its input, so output is streamed, never held whole.
///
/// Stops at the first error of `consume`, after which the workers' writes fail.
pub fn in_order<T: Sync, R: Send>(
    items: &[T],
    jobs: usize,
    work: impl Fn(&T, &mut io::BufWriter<Pipe<R>>) -> io::Result<R> + Sync,
    consume: impl FnMut(Piece<R>) -> io::Result<()>,
) -> io::Result<()> {
    let jobs = jobs.min(items.len());
    let pending = Mutex::new(items.iter());
    let (queue, queued) = sync_channel(jobs * ITEMS_AHEAD);
    let run = |queue: SyncSender<_>| -> Option<()> {
        loop {
            let (sender, receiver) = sync_channel(PIECES_AHEAD);
            // Taking an item and queueing its receiver under one lock is what keeps the order.
            let mut pending = pending.lock().ok()?;
            let item = pending.next()?;
            queue.send(receiver).ok()?;
            drop(pending);
            let mut output = io::BufWriter::with_capacity(PIECE_SIZE, Pipe(sender));
            let result = work(item, &mut output).ok()?;
            output.into_inner().ok()?.0.send(Piece::Done(result)).ok()?;
        }
    };
    thread::scope(|scope| {
        for started in 0..jobs {
            let (queue, run) = (queue.clone(), &run);
            let builder = thread::Builder::new().stack_size(STACK_SIZE);
            match builder.spawn_scoped(scope, move || run(queue)) {
                Ok(_) => {}
                Err(error) if started == 0 => return Err(error),
                Err(_) => break,
            }
        }
        drop(queue);
        queued.into_iter().flatten().try_for_each(consume)
    })
}

impl<R> Write for Pipe<R> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let bytes = &bytes[..bytes.len().min(PIECE_SIZE)];
        self.0.send(Piece::Output(bytes.to_vec())).map_err(|_| io::ErrorKind::BrokenPipe)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
