//! Starting the JVM, and running work in it.
//!
//! Work runs on a thread apart from its caller. Java cannot be interrupted, so that is the only
//! way to give up on it, and the JVM should not meet the process's first thread.

use std::cell::RefCell;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX};
use std::fmt::Display;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use jni::objects::JObject;
use jni::refs::Global;
use jni::{InitArgsBuilder, JValue, JavaVM};

use super::{Exception, Jvm, Loader, Result};

struct Runtime {
    vm: JavaVM,
    /// What stands in for `System.out`, so that its text takes its place in the program's own.
    output: Global<JObject<'static>>,
}

/// The JVM's library: that of `JAVA_HOME`, or else that of the `java` on the path.
fn locate() -> Option<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let commands = std::env::split_paths(&path)
        .filter_map(|directory| directory.join(format!("java{EXE_SUFFIX}")).canonicalize().ok());
    let homes = commands.filter_map(|command| Some(command.parent()?.parent()?.to_owned()));
    let library = format!("{DLL_PREFIX}jvm{DLL_SUFFIX}");
    let places = ["lib/server", "bin/server", "lib/client", "lib/zero"];
    let homes = std::env::var_os("JAVA_HOME").map(PathBuf::from).into_iter().chain(homes);
    homes.flat_map(|home| places.map(|place| home.join(place).join(&library))).find(|path| path.is_file())
}

fn start() -> std::result::Result<Runtime, String> {
    let library = locate().ok_or("no Java was found")?;
    let broken = |error: &dyn Display| format!("{} does not start ({error})", library.display());
    // The JVM's own classpath would be the working directory, whose classes all runs would then share.
    let no_classes = format!("-Djava.class.path={}", library.with_file_name("").display());
    // It must leave Ctrl-C to us, and no file behind.
    let options = InitArgsBuilder::new()
        .option(no_classes)
        .option("-Xrs")
        .option("-XX:-UsePerfData")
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
        Ok(jvm.env.new_global_ref(buffer)?)
    };
    let output = Jvm::attached(&vm, redirect).map_err(|exception| broken(&exception.class))?;
    Ok(Runtime { vm, output })
}

fn runtime() -> std::result::Result<&'static Runtime, Exception> {
    static RUNTIME: OnceLock<std::result::Result<Runtime, String>> = OnceLock::new();
    RUNTIME.get_or_init(start).as_ref().map_err(|cause| {
        let message = format!("{cause}; install a JDK, such as default-jdk-headless, or set JAVA_HOME");
        Exception::new("java.lang.UnsatisfiedLinkError", message)
    })
}

impl Runtime {
    fn take_output(&self, jvm: &mut Jvm) -> Result<String> {
        if jvm.call(&self.output, "size", "()I", &[])?.i()? == 0 {
            return Ok(String::new());
        }
        let encoding = jvm.string("UTF-8")?;
        let text = jvm.call(
            &self.output,
            "toString",
            "(Ljava/lang/String;)Ljava/lang/String;",
            &[(&encoding).into()],
        )?;
        jvm.call(&self.output, "reset", "()V", &[])?;
        jvm.text(text.l()?)
    }
}

pub struct Reply<T> {
    pub result: std::result::Result<T, Exception>,
    /// What Java wrote to `System.out` meanwhile.
    pub output: String,
}

/// Does work as a method of one of the loader's classes would, and replies once.
fn perform<T: 'static>(
    loader: Loader,
    work: impl FnOnce(&mut Jvm, &Loader) -> Result<T> + 'static,
    replies: &Sender<Reply<T>>,
) {
    let called = runtime().and_then(|runtime| {
        Jvm::attached(&runtime.vm, |jvm| {
            let (caller, replies) = (jvm.enter(&loader)?, replies.clone());
            jvm.call_from(&caller, move || {
                let result = Jvm::attached(&runtime.vm, |jvm| work(jvm, &loader));
                let output = Jvm::attached(&runtime.vm, |jvm| runtime.take_output(jvm)).unwrap_or_default();
                drop(replies.send(Reply { result, output }));
            })
        })
    });
    if let Err(exception) = called {
        drop(replies.send(Reply { result: Err(exception), output: String::new() }));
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
    loader: Loader,
    gives_up: impl Fn() -> bool,
    work: impl FnOnce(&mut Jvm, &Loader) -> Result<T> + Send + 'static,
) -> Option<Reply<T>> {
    thread_local! {
        static WORKER: RefCell<Option<Sender<Job>>> = const { RefCell::new(None) };
    }
    let (worker, (sender, replies)) = (WORKER.take().or_else(spawn_worker)?, mpsc::channel());
    worker.send(Box::new(move || perform(loader, work, &sender))).ok()?;
    let reply = receive_soon(&replies).or_else(|| {
        loop {
            match replies.recv_timeout(Duration::from_millis(10)) {
                Err(RecvTimeoutError::Timeout) if !gives_up() => {}
                reply => return reply.ok(),
            }
        }
    })?;
    WORKER.set(Some(worker));
    Some(reply)
}
