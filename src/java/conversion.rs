//! Values into Java's types and back (Iuliani's thesis, 7.1).

use jni::JValueOwned;
use jni::objects::JObject;

use super::classes::{Class, PrimitiveType};
use super::{Argument, ClassLoader, Exception, Jvm, Result, Value};

/// A value with the type that Java's compiler would give it. `null` has none.
pub struct Typed {
    pub value: Value,
    pub class: Option<&'static Class>,
}

/// How far a value may be converted to fit a type. Overloads are sought in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Conversion {
    /// JLS 15.12.2.2.
    Widening,
    /// JLS 15.12.2.3.
    Boxing,
    /// To the types that Prolog has no way to write, such as `byte`, `float` and `char`.
    Narrowing,
}

fn only_unit(text: &str) -> Option<u16> {
    let mut units = text.encode_utf16();
    units.next().filter(|_| units.next().is_none())
}

impl Value {
    fn narrows_to(&self, primitive: PrimitiveType) -> bool {
        match (self, primitive) {
            (&Value::Integer(value), PrimitiveType::Byte) => i8::try_from(value).is_ok(),
            (&Value::Integer(value), PrimitiveType::Short) => i16::try_from(value).is_ok(),
            (Value::Integer(_), _) => primitive > PrimitiveType::Int,
            (Value::Real(_), _) => primitive == PrimitiveType::Float,
            (Value::Text(text), _) => primitive == PrimitiveType::Char && only_unit(text).is_some(),
            _ => false,
        }
    }

    /// As a cast in Java would convert it.
    fn to_primitive<'l>(&self, primitive: PrimitiveType) -> Option<JValueOwned<'l>> {
        let (whole, real) = match *self {
            Value::Boolean(value) => {
                return (primitive == PrimitiveType::Boolean).then_some(JValueOwned::Bool(value));
            }
            Value::Integer(value) => (value, value as f64),
            Value::Real(value) if primitive == PrimitiveType::Long => (value as i64, value),
            Value::Real(value) => ((value as i32).into(), value),
            Value::Text(ref text) => only_unit(text).map(|unit| (unit.into(), unit.into()))?,
            Value::Null | Value::Object(_) => return None,
        };
        Some(match primitive {
            PrimitiveType::Boolean => return None,
            PrimitiveType::Byte => JValueOwned::Byte(whole as i8),
            PrimitiveType::Short => JValueOwned::Short(whole as i16),
            PrimitiveType::Char => JValueOwned::Char(whole as u16),
            PrimitiveType::Int => JValueOwned::Int(whole as i32),
            PrimitiveType::Long => JValueOwned::Long(whole),
            // By way of a double, an integer would be rounded twice.
            PrimitiveType::Float if matches!(self, Value::Integer(_)) => JValueOwned::Float(whole as f32),
            PrimitiveType::Float => JValueOwned::Float(real as f32),
            PrimitiveType::Double => JValueOwned::Double(real),
        })
    }
}

impl Typed {
    pub fn type_name(&self) -> &str {
        self.class.map_or("null", |class| &class.name)
    }

    fn cannot_be(&self, class: &Class) -> Exception {
        Exception::new(
            "java.lang.ClassCastException",
            format!("{} cannot be cast to {}", self.type_name(), class.name),
        )
    }
}

impl<'l> Jvm<'_, 'l> {
    pub(super) fn typed(
        &mut self,
        Argument { value, cast }: Argument,
        loader: &ClassLoader,
    ) -> Result<Typed> {
        let mut primitive = |primitive| self.primitive_classes(primitive).map(|[class, _]| Some(class));
        let class = match value {
            Value::Null => None,
            Value::Boolean(_) => primitive(PrimitiveType::Boolean)?,
            Value::Integer(value) => primitive(if i32::try_from(value).is_ok() {
                PrimitiveType::Int
            } else {
                PrimitiveType::Long
            })?,
            Value::Real(_) => primitive(PrimitiveType::Double)?,
            Value::Text(_) => Some(self.string_class()?),
            Value::Object(ref object) => Some(object.class()),
        };
        let own = Typed { value, class };
        let Some(cast) = cast else { return Ok(own) };
        let class = self.find_class(&cast, loader)?;
        let value = match self.convert(&own, class)? {
            JValueOwned::Object(object) if !object.is_null() => Value::Object(self.hold(&object)?),
            converted => self.value(converted)?,
        };
        Ok(Typed { value, class: Some(class) })
    }

    pub(super) fn fits(&mut self, argument: &Typed, parameter: &Class, latitude: Conversion) -> Result<bool> {
        let Some(own) = argument.class else { return Ok(parameter.primitive.is_none()) };
        let boxes = |jvm: &mut Self| match (own.primitive, own.boxes.zip(parameter.primitive)) {
            (Some(primitive), _) => {
                let [_, boxed] = jvm.primitive_classes(primitive)?;
                jvm.is_subtype(boxed, parameter)
            }
            (None, unboxed) => Ok(unboxed.is_some_and(|(narrow, wide)| narrow.widens_to(wide))),
        };
        let narrows = match parameter.primitive.or(parameter.boxes) {
            Some(primitive) => argument.value.narrows_to(primitive),
            None => parameter.is_string() && matches!(argument.value, Value::Boolean(_)),
        };
        Ok(self.is_subtype(own, parameter)?
            || (latitude >= Conversion::Boxing && boxes(self)?)
            || (latitude == Conversion::Narrowing && narrows))
    }

    /// Converts as a cast would. An object that it returns is sure to be of the class, which JNI does not check.
    pub(super) fn convert(&mut self, argument: &Typed, class: &Class) -> Result<JValueOwned<'l>> {
        let refusal = || argument.cannot_be(class);
        let object = match (&argument.value, class.primitive) {
            (Value::Object(boxed), Some(primitive)) if boxed.class().boxes.is_some() => {
                let boxed = self.env.new_local_ref(boxed.reference())?;
                return Ok(self.value(boxed.into())?.to_primitive(primitive).ok_or_else(refusal)?);
            }
            (value, Some(primitive)) => return Ok(value.to_primitive(primitive).ok_or_else(refusal)?),
            (Value::Null, None) => return Ok(JObject::null().into()),
            (Value::Object(object), None) => self.env.new_local_ref(object.reference())?,
            (Value::Boolean(value), None) if class.is_string() => self.string(&value.to_string())?,
            (value, None) => match (class.boxes.or(argument.class.and_then(|own| own.primitive)), value) {
                (Some(primitive), _) => {
                    self.boxed(value.to_primitive(primitive).ok_or_else(refusal)?, primitive)?
                }
                (None, Value::Text(text)) => self.string(text)?,
                (None, _) => return Err(refusal().into()),
            },
        };
        if self.env.is_instance_of(&object, &class.reference)? {
            Ok(object.into())
        } else {
            Err(refusal().into())
        }
    }

    /// The same, with a primitive value in its box.
    pub(super) fn convert_boxed(&mut self, argument: &Typed, class: &Class) -> Result<JObject<'l>> {
        let converted = self.convert(argument, class)?;
        match class.primitive {
            Some(primitive) => self.boxed(converted, primitive),
            None => Ok(converted.l()?),
        }
    }

    fn boxed(&mut self, value: JValueOwned, primitive: PrimitiveType) -> Result<JObject<'l>> {
        let path = primitive.box_path();
        Ok(self
            .call_static(
                &path,
                "valueOf",
                &format!("({})L{path};", primitive.descriptor()),
                &[value.borrow()],
            )?
            .l()?)
    }

    /// What Java returned. Strings and boxes are values too.
    pub(super) fn value(&mut self, returned: JValueOwned) -> Result<Value> {
        Ok(match returned {
            JValueOwned::Void => Value::Null,
            JValueOwned::Bool(value) => Value::Boolean(value),
            JValueOwned::Byte(value) => Value::Integer(value.into()),
            JValueOwned::Short(value) => Value::Integer(value.into()),
            JValueOwned::Int(value) => Value::Integer(value.into()),
            JValueOwned::Long(value) => Value::Integer(value),
            JValueOwned::Float(value) => Value::Real(value.into()),
            JValueOwned::Double(value) => Value::Real(value),
            // Half of a surrogate pair is no character.
            JValueOwned::Char(unit) => {
                char::from_u32(unit.into()).map_or(Value::Integer(unit.into()), |c| Value::Text(c.into()))
            }
            JValueOwned::Object(object) if object.is_null() => Value::Null,
            JValueOwned::Object(object) => match self.class_of(&object)? {
                class if class.is_string() => Value::Text(self.text(object)?),
                &Class { boxes: Some(primitive), .. } => {
                    let (name, descriptor) =
                        (format!("{}Value", primitive.keyword()), format!("(){}", primitive.descriptor()));
                    let unboxed = self.call(&object, &name, &descriptor, &[])?;
                    self.value(unboxed)?
                }
                _ => Value::Object(self.hold(&object)?),
            },
        })
    }
}
