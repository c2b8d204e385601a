//! What reflection says about classes. Each is asked once, and remembered for good.

use std::sync::{LazyLock, OnceLock};

use jni::objects::{JClass, JObject};
use jni::refs::Global;
use jni::strings::JNIString;
use jni::{jni_sig, jni_str};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::{Jvm, Result};

/// In the order in which the numbers widen.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum PrimitiveType {
    Boolean,
    Byte,
    Short,
    Char,
    Int,
    Long,
    Float,
    Double,
}

/// Each with its keyword, its descriptor and its box.
const PRIMITIVES: [(PrimitiveType, &str, &str, &str); 8] = [
    (PrimitiveType::Boolean, "boolean", "Z", "java.lang.Boolean"),
    (PrimitiveType::Byte, "byte", "B", "java.lang.Byte"),
    (PrimitiveType::Short, "short", "S", "java.lang.Short"),
    (PrimitiveType::Char, "char", "C", "java.lang.Character"),
    (PrimitiveType::Int, "int", "I", "java.lang.Integer"),
    (PrimitiveType::Long, "long", "J", "java.lang.Long"),
    (PrimitiveType::Float, "float", "F", "java.lang.Float"),
    (PrimitiveType::Double, "double", "D", "java.lang.Double"),
];

impl PrimitiveType {
    pub fn named(name: &str) -> Option<PrimitiveType> {
        PRIMITIVES.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
    }

    pub fn keyword(self) -> &'static str {
        PRIMITIVES[self as usize].1
    }

    pub fn descriptor(self) -> &'static str {
        PRIMITIVES[self as usize].2
    }

    /// The class of its box, as a descriptor spells it.
    pub fn box_path(self) -> String {
        PRIMITIVES[self as usize].3.replace('.', "/")
    }

    /// JLS 5.1.2.
    pub fn widens_to(self, other: PrimitiveType) -> bool {
        self == other || (self != PrimitiveType::Boolean && other != PrimitiveType::Char && self < other)
    }
}

/// A class, an interface, an array type or a primitive type.
pub struct Class {
    pub reference: Global<JClass<'static>>,
    pub name: String,
    pub primitive: Option<PrimitiveType>,
    /// What it is the box of.
    pub boxes: Option<PrimitiveType>,
    /// The type of an array's elements.
    pub component: Option<&'static Class>,
    members: OnceLock<Vec<Member>>,
    initialised: OnceLock<()>,
}

/// A public method or constructor.
pub struct Member {
    pub name: String,
    pub descriptor: String,
    pub parameters: Vec<&'static Class>,
    pub is_static: bool,
    pub is_variadic: bool,
}

pub const CONSTRUCTOR: &str = "<init>";

impl Class {
    pub fn is_string(&self) -> bool {
        self.name == "java.lang.String"
    }

    fn descriptor(&self) -> String {
        match (self.primitive, self.component) {
            (Some(primitive), _) => primitive.descriptor().to_owned(),
            (_, Some(component)) => format!("[{}", component.descriptor()),
            _ if self.name == "void" => "V".to_owned(),
            _ => format!("L{};", self.name.replace('.', "/")),
        }
    }
}

impl Jvm<'_, '_> {
    /// The class that a `java.lang.Class` stands for.
    pub(super) fn class(&mut self, reflected: &JObject) -> Result<&'static Class> {
        static KNOWN: LazyLock<Mutex<FxHashMap<i32, Vec<&Class>>>> = LazyLock::new(Mutex::default);
        let hash = self.identity_hash(reflected)?;
        for &known in KNOWN.lock().get(&hash).into_iter().flatten() {
            if self.env.is_same_object(&known.reference, reflected)? {
                return Ok(known);
            }
        }
        let (name, component) = self.in_frame(|jvm| {
            let component = jvm.get(reflected, "getComponentType", "Ljava/lang/Class;")?;
            let component = (!component.is_null()).then(|| jvm.class(&component)).transpose()?;
            Ok((jvm.get_text(reflected, "getTypeName")?.unwrap_or_default(), component))
        })?;
        let class = Box::leak(Box::new(Class {
            reference: self.env.new_cast_global_ref::<JClass>(reflected)?,
            primitive: PrimitiveType::named(&name),
            boxes: PRIMITIVES.iter().find(|entry| entry.3 == name).map(|entry| entry.0),
            component,
            members: OnceLock::new(),
            initialised: OnceLock::new(),
            name,
        }));
        KNOWN.lock().entry(hash).or_default().push(class);
        Ok(class)
    }

    pub(super) fn class_of(&mut self, object: &JObject) -> Result<&'static Class> {
        let reflected = self.env.get_object_class(object)?;
        self.class(&reflected)
    }

    /// A class of the platform, by its path.
    pub(super) fn platform_class(&mut self, path: &str) -> Result<&'static Class> {
        let reflected = self.env.find_class(JNIString::from(path))?;
        self.class(&reflected)
    }

    pub(super) fn string_class(&mut self) -> Result<&'static Class> {
        static STRING: OnceLock<&Class> = OnceLock::new();
        remembered(&STRING, || self.platform_class("java/lang/String")).copied()
    }

    /// The primitive type itself, and its box.
    pub(super) fn primitive_classes(&mut self, primitive: PrimitiveType) -> Result<[&'static Class; 2]> {
        static CLASSES: [OnceLock<[&Class; 2]>; 8] = [const { OnceLock::new() }; 8];
        let find = |jvm: &mut Jvm| {
            let boxed = jvm.platform_class(&primitive.box_path())?;
            let own = jvm
                .env
                .get_static_field(&boxed.reference, jni_str!("TYPE"), jni_sig!("Ljava/lang/Class;"))?
                .l()?;
            Ok([jvm.class(&own)?, boxed])
        };
        remembered(&CLASSES[primitive as usize], || self.in_frame(find)).copied()
    }

    /// Runs the static initialisers. Looking a method up would too, but `jni` swallows what they throw there.
    pub(super) fn initialise(&mut self, class: &Class) -> Result<()> {
        let run = || {
            let name = self.string(&class.name)?;
            let loader = self.get(&class.reference, "getClassLoader", "Ljava/lang/ClassLoader;")?;
            let descriptor = "(Ljava/lang/String;ZLjava/lang/ClassLoader;)Ljava/lang/Class;";
            let arguments = [(&name).into(), true.into(), (&loader).into()];
            self.call_static("java/lang/Class", "forName", descriptor, &arguments).map(drop)
        };
        remembered(&class.initialised, run).copied()
    }

    /// JLS 4.10.
    pub(super) fn is_subtype(&mut self, class: &Class, of: &Class) -> Result<bool> {
        Ok(match (class.primitive, of.primitive) {
            (Some(narrow), Some(wide)) => narrow.widens_to(wide),
            (None, None) => self.env.is_assignable_from(&class.reference, &of.reference)?,
            _ => false,
        })
    }

    pub(super) fn members(&mut self, class: &'static Class) -> Result<&'static [Member]> {
        let find = || {
            let mut members = Vec::new();
            for (list, kind) in [("getConstructors", "Constructor"), ("getMethods", "Method")] {
                let reflected = self.get(&class.reference, list, &format!("[Ljava/lang/reflect/{kind};"))?;
                members.extend(
                    self.map_elements(&reflected, |jvm, member| jvm.member(member, kind == "Method"))?,
                );
            }
            // Reflection promises no order.
            members.sort_by(|left, right| left.descriptor.cmp(&right.descriptor));
            Ok(members)
        };
        Ok(remembered(&class.members, find)?)
    }

    fn member(&mut self, reflected: &JObject, is_method: bool) -> Result<Member> {
        const STATIC: i32 = 8;
        let types = self.get(reflected, "getParameterTypes", "[Ljava/lang/Class;")?;
        let parameters = self.map_elements(&types, |jvm, each| jvm.class(each))?;
        let (name, returns) = if is_method {
            let returns = self.get(reflected, "getReturnType", "Ljava/lang/Class;")?;
            (self.get_text(reflected, "getName")?.unwrap_or_default(), self.class(&returns)?.descriptor())
        } else {
            (CONSTRUCTOR.to_owned(), "V".to_owned())
        };
        Ok(Member {
            name,
            descriptor: format!(
                "({}){returns}",
                String::from_iter(parameters.iter().map(|class| class.descriptor()))
            ),
            parameters,
            is_static: self.call(reflected, "getModifiers", "()I", &[])?.i()? & STATIC != 0,
            is_variadic: self.call(reflected, "isVarArgs", "()Z", &[])?.z()?,
        })
    }
}

pub(super) fn remembered<T>(place: &OnceLock<T>, find: impl FnOnce() -> Result<T>) -> Result<&T> {
    place.get().map_or_else(|| find().map(|found| place.get_or_init(|| found)), Ok)
}
