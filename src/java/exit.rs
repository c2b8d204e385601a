//! `System.exit`, which ends a run and not the process.
//!
//! Every way out of a JVM ends in the native method `Shutdown.halt0`, after the shutdown hooks have run.
//! Ours notes the code for the run that the thread belongs to, and throws to leave the thread's work.

use std::ffi::c_void;
use std::sync::{Arc, LazyLock, Weak};

use jni::objects::JObject;
use jni::{JValue, NativeMethod, jni_sig, jni_str, sys};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::{Jvm, Object, Result};

/// The code with which a run's Java has exited, and what it had written by then.
#[derive(Default)]
pub struct Exit(Mutex<Option<(i32, String)>>);

impl Exit {
    pub fn take(&self) -> Option<(i32, String)> {
        self.0.lock().take()
    }
}

/// By the identity of a run's class loader, which the threads that the run starts inherit.
static RUNS: LazyLock<Mutex<FxHashMap<usize, Weak<Exit>>>> = LazyLock::new(Mutex::default);

pub(super) fn listen(loader: &Object, exit: &Arc<Exit>) {
    let mut runs = RUNS.lock();
    runs.retain(|_, exit| exit.strong_count() > 0);
    runs.insert(loader.identity(), Arc::downgrade(exit));
}

extern "system" fn halt(env: *mut sys::JNIEnv, _: sys::jclass, code: sys::jint) {
    super::runtime::in_callback(|jvm, output| jvm.note_exit(code, output));
    // SAFETY: `env` is this thread's own, and the class is null or a local reference that JNI has just made.
    unsafe {
        let class = ((**env).v1_1.FindClass)(env, c"java/lang/ThreadDeath".as_ptr());
        if !class.is_null() {
            let constructor = ((**env).v1_1.GetMethodID)(env, class, c"<init>".as_ptr(), c"()V".as_ptr());
            let error = ((**env).v1_1.NewObjectA)(env, class, constructor, std::ptr::null());
            if !((**env).v1_2.ExceptionCheck)(env) {
                ((**env).v1_1.Throw)(env, error);
            }
        }
    }
}

impl Jvm<'_, '_> {
    pub(super) fn catch_exits(&mut self) -> Result<()> {
        let class = self.env.find_class(jni_str!("java/lang/Shutdown"))?;
        // SAFETY: `halt` has the parameters that JNI passes to a static method `(I)V`.
        unsafe {
            let method =
                NativeMethod::from_raw_parts(jni_str!("halt0"), jni_str!("(I)V"), halt as *mut c_void);
            Ok(self.env.register_native_methods(&class, &[method])?)
        }
    }

    fn note_exit(&mut self, code: i32, output: String) -> Result<()> {
        self.if_possible(Jvm::reopen);
        let thread = self.current_thread()?;
        let loader = self.get(&thread, "getContextClassLoader", "Ljava/lang/ClassLoader;")?;
        let identity =
            (!loader.is_null()).then(|| self.hold(&loader)).transpose()?.map(|loader| loader.identity());
        if let Some(exit) = identity.and_then(|identity| RUNS.lock().get(&identity)?.upgrade()) {
            exit.0.lock().get_or_insert((code, output));
        }
        Ok(())
    }

    /// Lets later runs have shutdown hooks of their own. These are OpenJDK's private fields, so it may not work.
    fn reopen(&mut self) -> Result<()> {
        const BOOTED: i32 = 4;
        const HOOKS: &jni::strings::JNIStr = jni_str!("java/lang/ApplicationShutdownHooks");
        let known = self
            .env
            .get_static_field(HOOKS, jni_str!("hooks"), jni_sig!("Ljava/util/IdentityHashMap;"))?
            .l()?;
        self.env.set_static_field(
            jni_str!("jdk/internal/misc/VM"),
            jni_str!("initLevel"),
            jni_sig!("I"),
            JValue::Int(BOOTED),
        )?;
        self.env.set_static_field(
            jni_str!("java/lang/Shutdown"),
            jni_str!("currentRunningHook"),
            jni_sig!("I"),
            JValue::Int(-1),
        )?;
        if known.is_null() {
            let none: JObject = self.construct("java/util/IdentityHashMap", "()V", &[])?;
            self.env.set_static_field(
                HOOKS,
                jni_str!("hooks"),
                jni_sig!("Ljava/util/IdentityHashMap;"),
                (&none).into(),
            )?;
        }
        Ok(())
    }

    /// Runs the hooks, as `java` does when its last thread ends.
    pub(super) fn shut_down(&mut self) -> Result<()> {
        self.call_static("java/lang/Shutdown", "shutdown", "()V", &[]).map(drop)
    }
}
