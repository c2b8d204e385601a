//! What a program can do in Java: make objects, call methods, and use fields and arrays.

use jni::objects::JObject;
use jni::signature::RuntimeMethodSignature;
use jni::strings::JNIString;
use jni::{JValue, JValueOwned};

use super::calls::ARRAY;
use super::classes::{CONSTRUCTOR, Class, PrimitiveType};
use super::conversion::{Conversion, Typed};
use super::{Argument, ClassLoader, Exception, Jvm, Object, Result, Value};

/// What a method or a field is sought in.
pub enum Target {
    Class(String),
    Instance(Argument),
}

impl<'l> Jvm<'_, 'l> {
    fn all_typed(&mut self, operands: Vec<Argument>, loader: &ClassLoader) -> Result<Vec<Typed>> {
        operands.into_iter().map(|operand| self.in_frame(|jvm| jvm.typed(operand, loader))).collect()
    }

    /// The class of a target, and its object, which is null if it is just a class.
    fn locate(&mut self, target: Target, loader: &ClassLoader) -> Result<(&'static Class, JObject<'l>)> {
        let typed = match target {
            Target::Class(name) => return Ok((self.find_class(&name, loader)?, JObject::null())),
            Target::Instance(operand) => self.typed(operand, loader)?,
        };
        let class = typed.class.filter(|_| !matches!(typed.value, Value::Null));
        let class =
            class.ok_or_else(|| Exception::new("java.lang.NullPointerException", "the object is null"))?;
        let object = self.convert_boxed(&typed, class)?;
        Ok((if class.primitive.is_some() { self.class_of(&object)? } else { class }, object))
    }

    /// For an array type, the arguments are its dimensions.
    pub fn new_object(
        &mut self,
        loader: &ClassLoader,
        class: &str,
        arguments: Vec<Argument>,
    ) -> Result<Object> {
        let (class, arguments) = (self.find_class(class, loader)?, self.all_typed(arguments, loader)?);
        let object = if class.component.is_some() {
            self.new_arrays(class, &arguments)?
        } else {
            let (constructor, arguments) = self.resolve(class, CONSTRUCTOR, false, &arguments)?;
            self.initialise(class)?;
            let signature = RuntimeMethodSignature::from_str(&constructor.descriptor)?;
            self.env.new_object(&class.reference, signature.method_signature(), &borrowed(&arguments))?
        };
        self.hold(&object)
    }

    fn new_arrays(&mut self, class: &'static Class, dimensions: &[Typed]) -> Result<JObject<'l>> {
        let refusal = || Exception::no_such_method(format!("{} takes its dimensions, as ints", class.name));
        let element =
            dimensions.iter().try_fold(class, |class, _| class.component).filter(|_| !dimensions.is_empty());
        let (element, [int, _]) = (element.ok_or_else(refusal)?, self.primitive_classes(PrimitiveType::Int)?);
        let sizes = self.new_array(&int.reference, dimensions, |jvm, dimension| {
            jvm.assignable(dimension, int)?.ok_or_else(|| refusal().into())
        })?;
        let arguments = [JValue::Object(&element.reference), (&sizes).into()];
        Ok(self
            .call_static(ARRAY, "newInstance", "(Ljava/lang/Class;[I)Ljava/lang/Object;", &arguments)?
            .l()?)
    }

    /// A value as an assignment to this type takes it, if it does.
    fn assignable(&mut self, value: &Typed, class: &Class) -> Result<Option<JObject<'l>>> {
        self.fits(value, class, Conversion::Narrowing)?.then(|| self.convert_boxed(value, class)).transpose()
    }

    pub fn invoke(
        &mut self,
        loader: &ClassLoader,
        target: Target,
        method: &str,
        arguments: Vec<Argument>,
        wants_result: bool,
    ) -> Result<Value> {
        let ((class, object), arguments) = (self.locate(target, loader)?, self.all_typed(arguments, loader)?);
        if method == CONSTRUCTOR {
            return Err(Exception::no_such_method(method).into());
        }
        let (member, arguments) = self.resolve(class, method, object.is_null(), &arguments)?;
        if object.is_null() {
            self.initialise(class)?;
        }
        let returned = if member.is_static {
            let signature = RuntimeMethodSignature::from_str(&member.descriptor)?;
            self.env.call_static_method(
                &class.reference,
                JNIString::from(method),
                signature.method_signature(),
                &borrowed(&arguments),
            )?
        } else {
            self.call(&object, method, &member.descriptor, &borrowed(&arguments))?
        };
        if wants_result { self.value(returned) } else { Ok(Value::Null) }
    }

    /// A public field, and the object that has it.
    fn field(&mut self, loader: &ClassLoader, target: Target, name: &str) -> Result<[JObject<'l>; 2]> {
        let ((class, object), name) = (self.locate(target, loader)?, self.string(name)?);
        let field = self
            .call(
                &class.reference,
                "getField",
                "(Ljava/lang/String;)Ljava/lang/reflect/Field;",
                &[(&name).into()],
            )?
            .l()?;
        // A public field of a class that is not public needs this. If it is refused, the access says why.
        self.if_possible(|jvm| jvm.call(&field, "setAccessible", "(Z)V", &[true.into()]));
        Ok([field, object])
    }

    pub fn get_field(&mut self, loader: &ClassLoader, target: Target, name: &str) -> Result<Value> {
        let [field, object] = self.field(loader, target, name)?;
        let found =
            self.call(&field, "get", "(Ljava/lang/Object;)Ljava/lang/Object;", &[(&object).into()])?;
        self.value(found)
    }

    pub fn set_field(
        &mut self,
        loader: &ClassLoader,
        target: Target,
        name: &str,
        value: Argument,
    ) -> Result<()> {
        const FINAL: i32 = 16;
        let [field, object] = self.field(loader, target, name)?;
        if self.call(&field, "getModifiers", "()I", &[])?.i()? & FINAL != 0 {
            return Err(Exception::new("java.lang.IllegalAccessException", format!("{name} is final")).into());
        }
        let class = self.get(&field, "getType", "Ljava/lang/Class;")?;
        let class = self.class(&class)?;
        let value = self.stored_as(value, class, loader)?;
        self.call(
            &field,
            "set",
            "(Ljava/lang/Object;Ljava/lang/Object;)V",
            &[(&object).into(), (&value).into()],
        )
        .map(drop)
    }

    fn stored_as(&mut self, value: Argument, class: &Class, loader: &ClassLoader) -> Result<JObject<'l>> {
        let value = self.typed(value, loader)?;
        let refusal = || {
            Exception::illegal_argument(format!("{} cannot be stored as {}", value.type_name(), class.name))
        };
        Ok(self.assignable(&value, class)?.ok_or_else(refusal)?)
    }

    pub fn array_length(&mut self, array: &Object) -> Result<i32> {
        component_of(array)?;
        self.length(array.reference())
    }

    fn index(&mut self, array: &Object, index: i64) -> Result<i32> {
        let length = self.array_length(array)?;
        let valid = i32::try_from(index).ok().filter(|index| (0..length).contains(index));
        Ok(valid.ok_or_else(|| {
            Exception::illegal_argument(format!("index {index} is out of bounds for length {length}"))
        })?)
    }

    pub fn array_get(&mut self, array: &Object, index: i64) -> Result<Value> {
        let index = self.index(array, index)?;
        let element = self.element(array.reference(), index)?;
        self.value(element.into())
    }

    pub fn array_set(
        &mut self,
        loader: &ClassLoader,
        array: &Object,
        index: i64,
        value: Argument,
    ) -> Result<()> {
        let (index, value) =
            (self.index(array, index)?, self.stored_as(value, component_of(array)?, loader)?);
        self.set_element(array.reference(), index, &value)
    }
}

fn component_of(array: &Object) -> Result<&'static Class> {
    Ok(array
        .class()
        .component
        .ok_or_else(|| Exception::illegal_argument(format!("{} is not an array", array.class().name)))?)
}

fn borrowed<'a>(values: &'a [JValueOwned]) -> Vec<JValue<'a>> {
    values.iter().map(JValueOwned::borrow).collect()
}
