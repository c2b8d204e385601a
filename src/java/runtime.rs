//! The process's one JVM: starting it, attaching a thread to it, and collecting its output.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fmt::Display;
use std::path::Path;
use std::sync::OnceLock;

use jni::objects::{JByteArray, JObject};
use jni::refs::Global;
use jni::{InitArgsBuilder, JValue, JavaVM};
use parking_lot::Mutex;

use super::objects::release_dropped;
use super::{Exception, Jvm, Result};

pub(super) struct Runtime {
    pub vm: JavaVM,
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

pub(super) fn runtime() -> std::result::Result<&'static Runtime, Exception> {
    RUNTIME.get_or_init(start).as_ref().map_err(|cause| {
        let message = format!("{cause}; install a JDK, such as default-jdk-headless, or set JAVA_HOME");
        Exception::new("java.lang.UnsatisfiedLinkError", message)
    })
}

/// The JVM, if something has already needed it.
pub(super) fn started() -> Option<&'static Runtime> {
    RUNTIME.get()?.as_ref().ok()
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

    /// What has been written to `System.out`. Unless that is all, a character that is not yet whole is held
    /// back.
    pub(super) fn take_output(&self, is_all: bool) -> String {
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
    if let Some(runtime) = started() {
        let output = runtime.take_output(true);
        let _ = Jvm::attached(&runtime.vm, |jvm| work(jvm, output));
    }
}

impl Jvm<'_, '_> {
    pub(super) fn attached<T>(
        vm: &JavaVM,
        work: impl FnOnce(&mut Jvm) -> Result<T>,
    ) -> std::result::Result<T, Exception> {
        let done = vm.attach_current_thread(|env| {
            let mut jvm = Jvm { env };
            release_dropped();
            Ok(jvm.in_frame(work).map_err(|failure| jvm.exception(failure)))
        });
        done.unwrap_or_else(|error: jni::errors::Error| {
            Err(Exception::new("java.lang.InternalError", error.to_string()))
        })
    }
}
