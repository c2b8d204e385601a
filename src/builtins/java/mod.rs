//! What tuProlog's JavaLibrary needs (Iuliani's thesis, 7.2 and 7.7). Programs cannot call these.
//!
//! Each takes one more argument, and binds it to what Java threw, for the dialect's prelude to raise.

mod names;
mod values;

use std::path::PathBuf;

use super::Registry;
use crate::engine::{Fault, Flow, Formal, Machine, Step, Stop};
use crate::java::{self, Argument, ClassLoader, Ending, Exception, Jvm, Object, Reply, Value};
use crate::term::{Atom, Cell, ListEnd, atoms};
use names::ObjectNames;

pub(super) fn install(registry: &mut Registry) {
    registry.hidden("jvm_object", 4, |m| run(m, |call| call.new_object(false)));
    registry.hidden("jvm_object_bt", 4, |m| run(m, |call| call.new_object(true)));
    registry.hidden("jvm_destroy", 2, |m| run(m, |call| call.destroy()));
    registry.hidden("jvm_class", 5, |m| run(m, |call| call.compile()));
    registry.hidden("jvm_call", 3, |m| run(m, |call| call.invoke(false)));
    registry.hidden("jvm_call", 4, |m| run(m, |call| call.invoke(true)));
    registry.hidden("jvm_array_set", 4, |m| run(m, |call| call.array_set()));
    registry.hidden("jvm_array_get", 4, |m| run(m, |call| call.array_get()));
    registry.hidden("jvm_array_length", 3, |m| run(m, |call| call.array_length()));
}

/// What a machine knows of Java. A fork starts with the same.
#[derive(Clone)]
struct JavaState {
    names: ObjectNames,
    loader: ClassLoader,
}

impl JavaState {
    fn new(classpath: Vec<PathBuf>) -> JavaState {
        JavaState { names: ObjectNames::default(), loader: ClassLoader::new(classpath) }
    }
}

impl Machine {
    pub(crate) fn set_classpath(&mut self, classpath: &[PathBuf]) {
        let names = self.foreign.take::<JavaState>().map(|world| world.names).unwrap_or_default();
        self.foreign.put(JavaState { names, ..JavaState::new(classpath.to_vec()) });
    }
}

enum Stopped {
    Threw(Exception),
    /// Java exited, a limit was reached, or no one is reading the output any more.
    Ended(Step),
}

impl From<Exception> for Stopped {
    fn from(exception: Exception) -> Stopped {
        Stopped::Threw(exception)
    }
}

/// Whether it succeeded.
type Done = Result<bool, Stopped>;

/// A running built-in.
struct JavaCall<'m> {
    m: &'m mut Machine,
    world: JavaState,
}

/// A backtrackable global variable that counts the objects of `java_object_bt/3`.
const DEPTH: &str = "$java_depth";

fn run(m: &mut Machine, work: fn(&mut JavaCall) -> Done) -> Step {
    let mut world = m.foreign.take().unwrap_or_else(|| JavaState::new(Vec::new()));
    m.meter.kept_bytes -= world.names.bytes();
    world.names.return_to(depth(m));
    if world.names.is_sweep_due(m.memory_used()) {
        world.names.sweep(|visit| m.visit_cells(visit));
    }
    let mut call = JavaCall { m, world };
    let (done, JavaCall { m, world }) = (work(&mut call), call);
    m.meter.kept_bytes += world.names.bytes();
    m.foreign.put(world);
    match done {
        Ok(succeeded) => Ok(succeeded.into()),
        Err(Stopped::Ended(step)) => step,
        Err(Stopped::Threw(exception)) => {
            let ((_, [thrown]), ball) = (m.last_args(), values::ball(m, &exception));
            m.unify(thrown, ball)
        }
    }
}

fn depth(m: &Machine) -> usize {
    m.backtrackable(Atom::new(DEPTH)).map_or(0, |pair| m.heap.arg(pair, 1).addr())
}

impl JavaCall<'_> {
    fn in_java<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(&mut Jvm, &ClassLoader) -> java::Result<T> + Send + 'static,
    ) -> Result<T, Stopped> {
        let (m, loader) = (&mut *self.m, self.world.loader.clone());
        let Some(Reply { result, output }) = java::run(loader, || m.limit_reached().is_some(), work) else {
            return Err(Stopped::Ended(Err(Fault::from(
                m.limit_reached().map_or(Formal::Memory, Formal::Limit),
            ))));
        };
        match m.emit_to_user(output.as_bytes()) {
            Ok(Flow::Succeed) => result.map_err(|ending| match ending {
                Ending::Threw(exception) => Stopped::Threw(exception),
                Ending::Exited(code) => Stopped::Ended(Ok(Flow::Stop(Stop::Halted(code)))),
            }),
            ended => Err(Stopped::Ended(ended)),
        }
    }

    fn operands(&self, terms: &[Cell]) -> Option<Vec<Argument>> {
        terms
            .iter()
            .map(|&term| values::operand(self.m, &self.world.names, self.m.heap.resolve(term)))
            .collect()
    }

    fn items(&self, list: Cell) -> Option<Vec<Cell>> {
        let (items, end) = self.m.heap.list_items(list);
        (end == ListEnd::Nil).then_some(items)
    }

    fn class_name(&self, name: Cell) -> Result<String, Exception> {
        values::text(self.m, name)
            .ok_or_else(|| Exception::new("java.lang.ClassNotFoundException", self.m.show(name)))
    }

    /// The name that a new object is to have; none if it is up to us.
    fn free_name(&self, name: Cell) -> Result<Option<Cell>, Exception> {
        let refusal = |why| Exception::new("java.lang.Exception", format!("{} {why}", self.m.show(name)));
        match self.world.names.object(name) {
            _ if name.is_var() => Ok(None),
            _ if name.is_pointer() => Err(refusal("cannot name an object")),
            Some(_) => Err(refusal("already names an object")),
            // The name outlives the terms that have it.
            None => Ok(Some(name.as_atom().map_or(name, Cell::atom))),
        }
    }

    /// Unifies a result. Null leaves it as it is, and an atom that names nothing comes to name the object.
    fn deliver(&mut self, value: Value, result: Cell) -> Done {
        let (m, names) = (&mut *self.m, &mut self.world.names);
        let term = match value {
            Value::Null => return Ok(result.is_var()),
            Value::Boolean(value) => if value { atoms::TRUE } else { atoms::FALSE }.into(),
            Value::Integer(value) => m.heap.new_int(value),
            Value::Real(value) => m.heap.new_float(value),
            Value::Text(text) => m.new_atom(&text),
            Value::Object(object) => match names.object(result) {
                Some(named) => return Ok(named.identity() == object.identity()),
                None => names.give(result.as_atom().map(Cell::from), object, None),
            },
        };
        Ok(m.heap.unify(result, term))
    }

    fn new_object(&mut self, is_undoable: bool) -> Done {
        let [class, arguments, name] = self.m.saved();
        let (class, given) = (self.class_name(class)?, self.free_name(name)?);
        let operands = self.items(arguments).filter(|items| !items.iter().any(|item| item.is_var()));
        let operands = operands.and_then(|items| self.operands(&items)).ok_or_else(|| {
            let message = format!("{} is not a list of values", self.m.show(arguments));
            Exception::new("java.lang.reflect.InvocationTargetException", message)
        })?;
        let object = self.in_java(move |jvm, loader| jvm.new_object(loader, &class, operands))?;
        let depth = is_undoable.then(|| depth(self.m) + 1);
        depth.inspect(|&depth| self.m.set_backtrackable(Atom::new(DEPTH), Cell::count(depth)));
        Ok(self.m.heap.unify(name, self.world.names.give(given, object, depth)))
    }

    fn destroy(&mut self) -> Done {
        let [name] = self.m.saved();
        self.world.names.destroy(name);
        Ok(true)
    }

    fn compile(&mut self) -> Done {
        let [source, class, paths, name] = self.m.saved();
        let (class, given) = (self.class_name(class)?, self.free_name(name)?);
        let refusal = |term, what| {
            Exception::new("java.io.IOException", format!("{} is not {what}", self.m.show(term)))
        };
        let text = values::text(self.m, source).ok_or_else(|| refusal(source, "a source text"))?;
        let found = self.items(paths).and_then(|items| {
            items.iter().map(|&path| values::text(self.m, path).map(PathBuf::from)).collect()
        });
        let paths = found.ok_or_else(|| refusal(paths, "a list of paths"))?;
        let object;
        (object, self.world.loader) =
            self.in_java(move |jvm, loader| jvm.compile(loader, &text, &class, paths))?;
        Ok(self.m.heap.unify(name, self.world.names.give(given, object, None)))
    }

    fn invoke(&mut self, wants_result: bool) -> Done {
        let [receiver, method, result] = self.m.saved();
        let refusal = |term, what| Exception::no_such_method(format!("{} is not {what}", self.m.show(term)));
        let functor = self.m.heap.functor(method).ok_or_else(|| refusal(method, "a method call"))?;
        let (object, field) =
            values::field(self.m, receiver).map_or((receiver, None), |(object, field)| (object, Some(field)));
        let target = values::target(self.m, &self.world.names, object)
            .ok_or_else(|| refusal(object, "an object or a class"))?;
        let operands = || {
            self.operands(self.m.heap.args(method))
                .ok_or_else(|| refusal(method, "a call with Java's values"))
        };
        match (field, functor.spelling()) {
            (None, (name, _)) => {
                let operands = operands()?;
                let value = self
                    .in_java(move |jvm, loader| jvm.invoke(loader, target, name, operands, wants_result))?;
                if wants_result { self.deliver(value, result) } else { Ok(true) }
            }
            (Some(field), ("get", 1)) => {
                let value = self.in_java(move |jvm, loader| jvm.get_field(loader, target, field))?;
                self.deliver(value, self.m.heap.arg(method, 0))
            }
            (Some(_), ("set", 1)) if self.m.heap.arg(method, 0).is_var() => Ok(false),
            (Some(field), ("set", 1)) => {
                let value = operands()?.remove(0);
                self.in_java(move |jvm, loader| jvm.set_field(loader, target, field, value)).map(|()| true)
            }
            (Some(_), _) => Err(refusal(method, "get/1 or set/1").into()),
        }
    }

    fn illegal(&self, term: Cell, what: &str) -> Exception {
        Exception::illegal_argument(format!("{} is not {what}", self.m.show(term)))
    }

    fn array(&self, name: Cell) -> Result<Object, Exception> {
        self.world.names.object(name).cloned().ok_or_else(|| self.illegal(name, "the name of an array"))
    }

    fn index(&self, index: Cell) -> Result<i64, Exception> {
        index.as_int().ok_or_else(|| self.illegal(index, "an index"))
    }

    fn array_set(&mut self) -> Done {
        let [array, index, value] = self.m.saved();
        let (array, index) = (self.array(array)?, self.index(index)?);
        let value = values::operand(self.m, &self.world.names, value)
            .ok_or_else(|| self.illegal(value, "a value"))?;
        self.in_java(move |jvm, loader| jvm.array_set(loader, &array, index, value)).map(|()| true)
    }

    fn array_get(&mut self) -> Done {
        let [array, index, result] = self.m.saved();
        let (array, index) = (self.array(array)?, self.index(index)?);
        let value = self.in_java(move |jvm, _| jvm.array_get(&array, index))?;
        self.deliver(value, result)
    }

    fn array_length(&mut self) -> Done {
        let [array, result] = self.m.saved();
        let array = self.array(array)?;
        let length = self.in_java(move |jvm, _| jvm.array_length(&array))?;
        self.deliver(Value::Integer(length.into()), result)
    }
}
