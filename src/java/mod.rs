//! A real JVM, found at run time and started on first use. Nothing here knows about Prolog.

mod caller;
mod calls;
mod classes;
mod conversion;
mod exit;
mod loader;
mod objects;
mod operations;
mod overloads;
mod runtime;
mod worker;

pub use calls::Jvm;
pub use loader::ClassLoader;
pub use objects::Object;
pub use operations::Target;
pub use worker::{Ending, Reply, run, shut_down};

/// What passes between a program and Java.
#[derive(Clone)]
pub enum Value {
    Null,
    Boolean(bool),
    Integer(i64),
    Real(f64),
    Text(String),
    Object(Object),
}

/// A value, and the name of the type that it is cast to, if any.
#[derive(Clone)]
pub struct Argument {
    pub value: Value,
    pub cast: Option<String>,
}

/// What Java threw, or what it would throw in our place.
pub struct Exception {
    pub class: String,
    pub cause: Option<String>,
    pub message: Option<String>,
    pub stack_trace: Vec<String>,
}

impl Exception {
    pub fn new(class: &str, message: impl Into<String>) -> Exception {
        Exception {
            class: class.to_owned(),
            cause: None,
            message: Some(message.into()),
            stack_trace: Vec::new(),
        }
    }

    pub fn illegal_argument(message: impl Into<String>) -> Exception {
        Exception::new("java.lang.IllegalArgumentException", message)
    }

    pub fn no_such_method(message: impl Into<String>) -> Exception {
        Exception::new("java.lang.NoSuchMethodException", message)
    }
}

pub enum Failure {
    /// Most often, an exception is pending in the JVM.
    Interface(jni::errors::Error),
    Thrown(Exception),
}

impl From<jni::errors::Error> for Failure {
    fn from(error: jni::errors::Error) -> Failure {
        Failure::Interface(error)
    }
}

impl From<Exception> for Failure {
    fn from(exception: Exception) -> Failure {
        Failure::Thrown(exception)
    }
}

pub type Result<T> = std::result::Result<T, Failure>;
