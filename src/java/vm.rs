//! Starting the JVM, and running work in it.
//!
//! Work runs on a thread apart from its caller. Java cannot be interrupted, so that is the only
//! way to give up on it, and the JVM should not meet the process's first thread.

use std::cell::RefCell;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fmt::Display;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use jni::objects::{JByteArray, JObject};
use jni::refs::Global;
use jni::{InitArgsBuilder, JValue, JavaVM};
use parking_lot::Mutex;

use super::{ClassLoader, Exception, Jvm, Result};

struct Runtime {
    vm: JavaVM,
    /// What stands in for `System.out`, so that its text takes its place in the program's own.
    output: Global<JObject<'static>>,
    /// The first bytes of a character whose last are still to come.
    unfinished: Mutex<Vec<u8>>,
}

static RUNTIME: OnceLock<std::result::Result<Runtime, String>> = OnceLock::new();

fn start() -> std::result::Result<Runtime, String> {
    let folder = java_locator::locate_jvm_dyn_library().map_err(|_| "no Java was found")?;
    let library = Path::new(&folder).join(format!("{DLL_PREFIX}jvm{DLL_SUFFIX}"));
    let broken = |error: &dyn Display| format!("{} does not start ({error})", library.display());
    // The JVM's own classpath would be the working directory, whose classes all runs would then share.
    let no_classes = format!("-Djava.class.path={folder}");
    // It must leave Ctrl-C to us, and no file behind.
    let options = InitArgsBuilder::new()
        .option(no_classes)
        .option("-Xrs")
        .option("-XX:-UsePerfData")
        // It would remark, among the program's output, on our taking over its way out.
        .option("-Xlog:jni+resolve=off")
        .ignore_unrecognized(true)
        .build()
        .map_err(|error| broken(&error))?;
    let vm = JavaVM::with_libjvm(options, || Ok(&library)).map_err(|error| broken(&error))?;
    let redirect = |jvm: &mut Jvm| {
        let (buffer, encoding) =
            (jvm.construct("java/io/ByteArrayOutputStream", "()V", &[])?, jvm.string("UTF-8")?);
        let arguments = [(&buffer).into(), JValue::Bool(true), (&encoding).into()];
        let stream =
            jvm.construct("java/io/PrintStream", "(Ljava/io/OutputStream;ZLjava/lang/String;)V", &arguments)?;
        jvm.call_static("java/lang/System", "setOut", "(Ljava/io/PrintStream;)V", &[(&stream).into()])?;
        jvm.catch_exits()?;
        Ok(jvm.env.new_global_ref(buffer)?)
    };
    let output = Jvm::attached(&vm, redirect).map_err(|exception| broken(&exception.class))?;
    Ok(Runtime { vm, output, unfinished: Mutex::default() })
}

fn runtime() -> std::result::Result<&'static Runtime, Exception> {
    RUNTIME.get_or_init(start).as_ref().map_err(|cause| {
        let message = format!("{cause}; install a JDK, such as default-jdk-headless, or set JAVA_HOME");
        Exception::new("java.lang.UnsatisfiedLinkError", message)
    })
}

impl Runtime {
    fn take_bytes(&self, jvm: &mut Jvm) -> Result<Vec<u8>> {
        if jvm.call(&self.output, "size", "()I", &[])?.i()? == 0 {
            return Ok(Vec::new());
        }
        // Another thread may be writing.
        let _alone = jvm.env.lock_obj(&self.output)?;
        let bytes = jvm.get(&self.output, "toByteArray", "[B")?;
        jvm.call(&self.output, "reset", "()V", &[])?;
        let bytes = jvm.env.cast_local::<JByteArray>(bytes)?;
        Ok(jvm.env.convert_byte_array(&bytes)?)
    }

    /// What has been written to `System.out`. Unless that is all, a character that is not yet whole is held back.
    fn take_output(&self, is_all: bool) -> String {
        let mut bytes = self.unfinished.lock();
        bytes.extend(Jvm::attached(&self.vm, |jvm| self.take_bytes(jvm)).unwrap_or_default());
        let tail = bytes.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
        let may_go_on = !is_all && std::str::from_utf8(tail).is_err_and(|error| error.error_len().is_none());
        let whole = bytes.len() - if may_go_on { tail.len() } else { 0 };
        String::from_utf8_lossy(bytes.drain(..whole).as_slice()).into_owned()
    }
}

/// Does work for a native method that Java has called, with all that has been written so far.
pub(super) fn in_callback(work: impl FnOnce(&mut Jvm, String) -> Result<()>) {
    if let Some(Ok(runtime)) = RUNTIME.get() {
        let output = runtime.take_output(true);
        let _ = Jvm::attached(&runtime.vm, |jvm| work(jvm, output));
    }
}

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

/// Runs the shutdown hooks, if Java was started, and waits so long for them. Returns what is still to be written.
pub fn shut_down(timeout: Duration) -> String {
    let Some(Ok(runtime)) = RUNTIME.get() else { return String::new() };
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
