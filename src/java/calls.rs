//! Calls into the JVM by name and descriptor, and what they throw.

use jni::objects::{JCharArray, JObject};
use jni::signature::RuntimeMethodSignature;
use jni::strings::JNIString;
use jni::{Env, JValue, JValueOwned};

use super::{Exception, Failure, Result};

/// The JVM, for the length of one piece of work. All its local references go when that ends.
pub struct Jvm<'e, 'l> {
    pub(super) env: &'e mut Env<'l>,
}

pub(super) const FRAME_CAPACITY: usize = 64;
/// How a stack trace shows the frame that all calls come from.
const CALLER_FRAME: &str = "catchpole.Goal.call(Native Method)";
pub(super) const ARRAY: &str = "java/lang/reflect/Array";

impl<'l> Jvm<'_, 'l> {
    /// Does work whose local references go when it ends. A frame is sure of room for only so many, so
    /// whatever makes some for each of many things does that in a frame for each.
    pub(super) fn in_frame<T>(&mut self, work: impl FnOnce(&mut Jvm) -> Result<T>) -> Result<T> {
        self.env.with_local_frame(FRAME_CAPACITY, |env| work(&mut Jvm { env }))
    }

    pub(super) fn current_thread(&mut self) -> Result<JObject<'l>> {
        Ok(self.call_static("java/lang/Thread", "currentThread", "()Ljava/lang/Thread;", &[])?.l()?)
    }

    pub(super) fn call(
        &mut self,
        object: &JObject,
        name: &str,
        descriptor: &str,
        args: &[JValue],
    ) -> Result<JValueOwned<'l>> {
        let signature = RuntimeMethodSignature::from_str(descriptor)?;
        Ok(self.env.call_method(object, JNIString::from(name), signature.method_signature(), args)?)
    }

    pub(super) fn call_static(
        &mut self,
        class: &str,
        name: &str,
        descriptor: &str,
        args: &[JValue],
    ) -> Result<JValueOwned<'l>> {
        let signature = RuntimeMethodSignature::from_str(descriptor)?;
        Ok(self.env.call_static_method(
            JNIString::from(class),
            JNIString::from(name),
            signature.method_signature(),
            args,
        )?)
    }

    pub(super) fn construct(
        &mut self,
        class: &str,
        descriptor: &str,
        args: &[JValue],
    ) -> Result<JObject<'l>> {
        let signature = RuntimeMethodSignature::from_str(descriptor)?;
        Ok(self.env.new_object(JNIString::from(class), signature.method_signature(), args)?)
    }

    /// Calls a method that has no parameters and returns an object of this type.
    pub(super) fn get(&mut self, object: &JObject, name: &str, returns: &str) -> Result<JObject<'l>> {
        Ok(self.call(object, name, &format!("(){returns}"), &[])?.l()?)
    }

    /// The same for a string, which may be null.
    pub(super) fn get_text(&mut self, object: &JObject, name: &str) -> Result<Option<String>> {
        let string = self.get(object, name, "Ljava/lang/String;")?;
        (!string.is_null()).then(|| self.text(string)).transpose()
    }

    pub(super) fn string(&mut self, text: &str) -> Result<JObject<'l>> {
        Ok(self.env.new_string(text)?.into())
    }

    /// Half of a surrogate pair becomes U+FFFD.
    pub(super) fn text(&mut self, string: JObject) -> Result<String> {
        let array = self.get(&string, "toCharArray", "[C")?;
        let array = self.env.cast_local::<JCharArray>(array)?;
        let mut units = vec![0; array.len(self.env)?];
        array.get_region(self.env, 0, &mut units)?;
        Ok(String::from_utf16_lossy(&units))
    }

    pub(super) fn length(&mut self, array: &JObject) -> Result<i32> {
        Ok(self.call_static(ARRAY, "getLength", "(Ljava/lang/Object;)I", &[array.into()])?.i()?)
    }

    /// An element of any array, boxed if need be.
    pub(super) fn element(&mut self, array: &JObject, index: i32) -> Result<JObject<'l>> {
        Ok(self
            .call_static(
                ARRAY,
                "get",
                "(Ljava/lang/Object;I)Ljava/lang/Object;",
                &[array.into(), index.into()],
            )?
            .l()?)
    }

    pub(super) fn set_element(&mut self, array: &JObject, index: i32, boxed: &JObject) -> Result<()> {
        self.call_static(
            ARRAY,
            "set",
            "(Ljava/lang/Object;ILjava/lang/Object;)V",
            &[array.into(), index.into(), boxed.into()],
        )
        .map(drop)
    }

    pub(super) fn map_elements<T>(
        &mut self,
        array: &JObject,
        mut read: impl FnMut(&mut Jvm, &JObject) -> Result<T>,
    ) -> Result<Vec<T>> {
        let length = self.length(array)?;
        let each =
            |index| self.in_frame(|jvm| jvm.element(array, index).and_then(|element| read(jvm, &element)));
        (0..length).map(each).collect()
    }

    /// An array with an element, boxed if need be, for each item.
    pub(super) fn new_array<T>(
        &mut self,
        component: &JObject,
        items: &[T],
        mut make: impl for<'f> FnMut(&mut Jvm<'_, 'f>, &T) -> Result<JObject<'f>>,
    ) -> Result<JObject<'l>> {
        let arguments = [component.into(), JValue::Int(items.len() as i32)];
        let array = self
            .call_static(ARRAY, "newInstance", "(Ljava/lang/Class;I)Ljava/lang/Object;", &arguments)?
            .l()?;
        for (index, item) in (0..).zip(items) {
            self.in_frame(|jvm| {
                make(jvm, item).and_then(|element| jvm.set_element(&array, index, &element))
            })?;
        }
        Ok(array)
    }

    /// Takes the exception behind a failure out of the JVM.
    pub(super) fn exception(&mut self, failure: Failure) -> Exception {
        let pending = self.env.exception_occurred();
        self.env.exception_clear();
        match (failure, pending) {
            (Failure::Thrown(exception), _) => exception,
            (_, Some(throwable)) => self.describe(&throwable),
            (Failure::Interface(error), None) => Exception::new("java.lang.InternalError", error.to_string()),
        }
    }

    /// An exception's own methods may throw in turn, and then that part is left out.
    fn describe(&mut self, throwable: &JObject) -> Exception {
        let class = self.if_possible(|jvm| Ok(jvm.class_of(throwable)?.name.clone()));
        let cause =
            self.if_possible(|jvm| match jvm.get(throwable, "getCause", "Ljava/lang/Throwable;")? {
                cause if cause.is_null() => Ok(None),
                cause => jvm.get_text(&cause, "toString"),
            });
        let stack_trace: Option<Vec<String>> = self.if_possible(|jvm| {
            let frames = jvm.get(throwable, "getStackTrace", "[Ljava/lang/StackTraceElement;")?;
            Ok(jvm
                .map_elements(&frames, |jvm, frame| jvm.get_text(frame, "toString"))?
                .into_iter()
                .flatten()
                .collect())
        });
        Exception {
            class: class.unwrap_or_else(|| "java.lang.Throwable".to_owned()),
            cause: cause.flatten(),
            message: self.if_possible(|jvm| jvm.get_text(throwable, "getMessage")).flatten(),
            stack_trace: stack_trace.into_iter().flatten().filter(|frame| frame != CALLER_FRAME).collect(),
        }
    }

    pub(super) fn if_possible<T>(&mut self, attempt: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        attempt(self).map_err(|_| self.env.exception_clear()).ok()
    }
}
