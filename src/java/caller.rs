//! A Java frame for calls to come from.
//!
//! `Class.forName`, JDBC, logging and resource bundles ask which class called them, and use its
//! loader. A bare call through JNI has none. So each loader gets a class with one native method,
//! and work runs inside that method.

use std::cell::Cell;
use std::ffi::c_void;

use jni::objects::{JClass, JClassLoader};
use jni::strings::JNIString;
use jni::{NativeMethod, jni_sig, jni_str, sys};

use super::{Jvm, Object, Result};

const CLASS: &str = "catchpole/Goal";

thread_local! {
    static PENDING: Cell<Option<Box<dyn FnOnce()>>> = const { Cell::new(None) };
}

extern "system" fn call(_: *mut sys::JNIEnv, _: sys::jclass) {
    if let Some(work) = PENDING.take() {
        work();
    }
}

/// The class file (JVMS 4.1) of `class Goal { static native void call(); }`.
fn class_file() -> Vec<u8> {
    const UTF8: u8 = 1;
    const CLASS_NAMED: u8 = 7;
    const SUPER: u16 = 0x20;
    const STATIC_NATIVE: u16 = 0x108;
    let words = |words: &[u16]| Vec::from_iter(words.iter().flat_map(|word| word.to_be_bytes()));
    let text = |text: &str| [&[UTF8][..], &words(&[text.len() as u16]), text.as_bytes()].concat();
    let class = |name: u16| [&[CLASS_NAMED][..], &words(&[name])].concat();
    // Constants are numbered from 1.
    let constants = [text(CLASS), class(1), text("java/lang/Object"), class(3), text("call"), text("()V")];
    let (this, superclass, name, descriptor, java_8, none) = (2, 4, 5, 6, 52, 0);
    [
        words(&[0xCAFE, 0xBABE, 0, java_8, constants.len() as u16 + 1]),
        constants.concat(),
        // No interface or field, one method, and no attribute.
        words(&[SUPER, this, superclass, none, none, 1, STATIC_NATIVE, name, descriptor, none, none]),
    ]
    .concat()
}

impl Jvm<'_, '_> {
    /// Gives a loader its class, which can be done only once.
    pub(super) fn define_caller(&mut self, loader: &Object) -> Result<Object> {
        let loader = self.env.new_cast_local_ref::<JClassLoader>(loader.reference())?;
        let class = self.env.define_class(Some(JNIString::from(CLASS)), &loader, &class_file())?;
        // SAFETY: `call` has the parameters that JNI passes to a static method `()V`, and uses neither.
        unsafe {
            let method = NativeMethod::from_raw_parts(jni_str!("call"), jni_str!("()V"), call as *mut c_void);
            self.env.register_native_methods(&class, &[method])?;
        }
        self.hold(&class)
    }

    pub(super) fn call_from(&mut self, caller: &Object, work: impl FnOnce() + 'static) -> Result<()> {
        let class = self.env.new_cast_local_ref::<JClass>(caller.reference())?;
        PENDING.set(Some(Box::new(work)));
        self.env.call_static_method(&class, jni_str!("call"), jni_sig!("()V"), &[])?;
        Ok(())
    }
}
