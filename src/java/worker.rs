//! Running work in the JVM.
//!
//! Work runs on a thread apart from its caller. Java cannot be interrupted, so that is the only
//! way to give up on it, and the JVM should not meet the process's first thread.

use std::cell::RefCell;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::runtime::{runtime, started};
use super::{ClassLoader, Exception, Jvm, Result};

/// How some work ended, other than with a result.
pub enum Ending {
    Threw(Exception),
    Exited(i32),
}

pub struct Reply<T> {
    pub result: std::result::Result<T, Ending>,
    /// What Java wrote to `System.out` meanwhile.
    pub output: String,
}

/// Does work as a method of one of the loader's classes would, and replies once.
fn perform<T: 'static>(
    loader: ClassLoader,
    work: impl FnOnce(&mut Jvm, &ClassLoader) -> Result<T> + 'static,
    replies: &Sender<Reply<T>>,
) {
    let called = runtime().and_then(|runtime| {
        Jvm::attached(&runtime.vm, |jvm| {
            let (caller, replies) = (jvm.enter(&loader)?, replies.clone());
            jvm.call_from(&caller, move || {
                let result = Jvm::attached(&runtime.vm, |jvm| work(jvm, &loader));
                drop(replies.send(Reply {
                    result: result.map_err(Ending::Threw),
                    output: runtime.take_output(false),
                }));
            })
        })
    });
    if let Err(exception) = called {
        drop(replies.send(Reply { result: Err(Ending::Threw(exception)), output: String::new() }));
    }
}

type Job = Box<dyn FnOnce() + Send>;

/// Most calls take less time than waking a thread does, so each side looks a few times before it sleeps.
fn receive_soon<T>(receiver: &Receiver<T>) -> Option<T> {
    let start = Instant::now();
    while start.elapsed() < Duration::from_micros(50) {
        match receiver.try_recv() {
            Ok(message) => return Some(message),
            Err(_) => std::thread::yield_now(),
        }
    }
    None
}

fn spawn_worker() -> Option<Sender<Job>> {
    let (sender, jobs) = mpsc::channel::<Job>();
    let serve = move || {
        while let Some(job) = receive_soon(&jobs).or_else(|| jobs.recv().ok()) {
            job();
        }
    };
    std::thread::Builder::new().name("java".to_owned()).stack_size(8 << 20).spawn(serve).ok().map(|_| sender)
}

/// Runs work in the JVM. On giving up it returns none, and the work goes on unheeded.
pub fn run<T: Send + 'static>(
    loader: ClassLoader,
    gives_up: impl Fn() -> bool,
    work: impl FnOnce(&mut Jvm, &ClassLoader) -> Result<T> + Send + 'static,
) -> Option<Reply<T>> {
    thread_local! {
        static WORKER: RefCell<Option<Sender<Job>>> = const { RefCell::new(None) };
    }
    let (worker, (sender, replies)) = (WORKER.take().or_else(spawn_worker)?, mpsc::channel());
    let exited =
        || loader.exit().take().map(|(code, output)| Reply { result: Err(Ending::Exited(code)), output });
    let own = loader.clone();
    worker.send(Box::new(move || perform(own, work, &sender))).ok()?;
    let mut reply = receive_soon(&replies);
    // The exit may be another thread's, or the work may have caught what it threw.
    while reply.is_none() {
        match (exited(), replies.recv_timeout(POLL)) {
            (Some(exit), _) => return Some(exit),
            (None, Err(RecvTimeoutError::Timeout)) if !gives_up() => {}
            (None, received) => reply = Some(received.ok()?),
        }
    }
    WORKER.set(Some(worker));
    exited().or(reply)
}

const POLL: Duration = Duration::from_millis(10);

/// Runs the shutdown hooks, if Java was started, and waits so long for them. Returns what is still to be
/// written.
pub fn shut_down(timeout: Duration) -> String {
    let Some(runtime) = started() else { return String::new() };
    let (sender, outputs) = mpsc::channel();
    let last_output = |runs_hooks: bool, timeout| {
        let sender = sender.clone();
        let job = move || {
            if runs_hooks {
                let _ = Jvm::attached(&runtime.vm, |jvm| jvm.shut_down());
            }
            drop(sender.send(runtime.take_output(true)));
        };
        spawn_worker()?.send(Box::new(job)).ok()?;
        outputs.recv_timeout(timeout).ok()
    };
    last_output(true, timeout).or_else(|| last_output(false, 10 * POLL)).unwrap_or_default()
}
