//! References that outlive a call. An object has only one, so they compare as the objects do.

use std::sync::{Arc, LazyLock, Weak};

use jni::objects::JObject;
use jni::refs::Global;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::classes::Class;
use super::{Jvm, Result};

#[derive(Clone)]
pub struct Object(Arc<Held>);

struct Held {
    reference: Global<JObject<'static>>,
    class: &'static Class,
    hash: i32,
}

/// The objects that are held, by their identity hash codes.
static HELD: LazyLock<Mutex<FxHashMap<i32, Vec<Weak<Held>>>>> = LazyLock::new(Mutex::default);
/// Only a thread that is attached to the JVM can release a reference, so they wait here for one.
static DROPPED: Mutex<Vec<(i32, Global<JObject<'static>>)>> = Mutex::new(Vec::new());

impl Drop for Held {
    fn drop(&mut self) {
        DROPPED.lock().push((self.hash, std::mem::replace(&mut self.reference, Global::null())));
    }
}

pub(super) fn release_dropped() {
    let dropped = std::mem::take(&mut *DROPPED.lock());
    for (hash, _reference) in dropped {
        let mut held = HELD.lock();
        let alike = held.entry(hash).or_default();
        alike.retain(|object| object.strong_count() > 0);
        if alike.is_empty() {
            held.remove(&hash);
        }
    }
}

impl Object {
    /// A number that no other object has while this one is held.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub(super) fn class(&self) -> &'static Class {
        self.0.class
    }

    pub(super) fn reference(&self) -> &JObject<'static> {
        &self.0.reference
    }
}

impl Jvm<'_, '_> {
    pub(super) fn identity_hash(&mut self, object: &JObject) -> Result<i32> {
        Ok(self
            .call_static("java/lang/System", "identityHashCode", "(Ljava/lang/Object;)I", &[object.into()])?
            .i()?)
    }

    /// Holds an object that is not null.
    pub(super) fn hold(&mut self, object: &JObject) -> Result<Object> {
        let (hash, class) = (self.identity_hash(object)?, self.class_of(object)?);
        let mut held = HELD.lock();
        let alike = held.entry(hash).or_default();
        for known in alike.iter().filter_map(Weak::upgrade) {
            if self.env.is_same_object(&known.reference, object)? {
                return Ok(Object(known));
            }
        }
        let new = Arc::new(Held { reference: self.env.new_global_ref(object)?, class, hash });
        alike.push(Arc::downgrade(&new));
        Ok(Object(new))
    }
}
