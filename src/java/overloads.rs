//! Choosing among overloads as Java's compiler does (JLS 15.12.2), and converting the arguments for the one chosen.

use jni::JValueOwned;

use super::calls::FRAME_CAPACITY;
use super::classes::{CONSTRUCTOR, Class, Member};
use super::conversion::{Conversion, Typed};
use super::{Exception, Jvm, Result};

/// Java's three phases, and then two of our own. The flag says whether trailing arguments make an array.
const PHASES: [(Conversion, bool); 5] = [
    (Conversion::Widening, false),
    (Conversion::Boxing, false),
    (Conversion::Boxing, true),
    (Conversion::Narrowing, false),
    (Conversion::Narrowing, true),
];

impl Member {
    /// The type of each of so many arguments, if it can take that many.
    fn types(&self, count: usize, spreads: bool) -> Option<Vec<&'static Class>> {
        if !spreads {
            return (count == self.parameters.len()).then(|| self.parameters.clone());
        }
        let (last, fixed) =
            self.parameters.split_last().filter(|(_, fixed)| self.is_variadic && count >= fixed.len())?;
        Some(fixed.iter().copied().chain(std::iter::repeat(last.component?)).take(count).collect())
    }
}

impl<'l> Jvm<'_, 'l> {
    /// The member that a call means, and its arguments as that takes them.
    pub(super) fn resolve(
        &mut self,
        class: &'static Class,
        name: &str,
        needs_static: bool,
        arguments: &[Typed],
    ) -> Result<(&'static Member, Vec<JValueOwned<'l>>)> {
        let named = self
            .members(class)?
            .iter()
            .filter(|member| member.name == name && (member.is_static || !needs_static));
        let call = || {
            let types = Vec::from_iter(arguments.iter().map(Typed::type_name)).join(", ");
            if name == CONSTRUCTOR {
                format!("{}({types})", class.name)
            } else {
                format!("{}.{name}({types})", class.name)
            }
        };
        for (latitude, spreads) in PHASES {
            let mut applicable = Vec::new();
            for (member, types) in
                named.clone().filter_map(|member| Some((member, member.types(arguments.len(), spreads)?)))
            {
                if self.all(arguments.iter().zip(&types), |jvm, (argument, class)| {
                    jvm.fits(argument, class, latitude)
                })? {
                    applicable.push((member, types));
                }
            }
            for (member, types) in &applicable {
                let is_as_specific = |jvm: &mut Self, (_, other): &(_, Vec<&Class>)| {
                    jvm.all(types.iter().zip(other), |jvm, (own, other)| jvm.is_subtype(own, other))
                };
                if self.all(applicable.iter(), is_as_specific)? {
                    return Ok((member, self.arguments(member, spreads, arguments)?));
                }
            }
            if !applicable.is_empty() {
                return Err(
                    Exception::no_such_method(format!("{} is ambiguous; cast with as/2", call())).into()
                );
            }
        }
        Err(Exception::no_such_method(call()).into())
    }

    fn all<T>(
        &mut self,
        mut items: impl Iterator<Item = T>,
        test: impl Fn(&mut Self, T) -> Result<bool>,
    ) -> Result<bool> {
        items.try_fold(true, |so_far, item| Ok(so_far && test(self, item)?))
    }

    fn arguments(
        &mut self,
        member: &Member,
        spreads: bool,
        arguments: &[Typed],
    ) -> Result<Vec<JValueOwned<'l>>> {
        let (fixed, rest) = arguments.split_at(member.parameters.len() - usize::from(spreads));
        self.env.ensure_local_capacity(2 * (FRAME_CAPACITY + fixed.len()))?;
        let converted =
            fixed.iter().zip(&member.parameters).map(|(argument, class)| self.convert(argument, class));
        let mut converted = converted.collect::<Result<Vec<_>>>()?;
        if let Some(component) = member.parameters.last().and_then(|last| last.component).filter(|_| spreads)
        {
            converted.push(
                self.new_array(&component.reference, rest, |jvm, argument| {
                    jvm.convert_boxed(argument, component)
                })?
                .into(),
            );
        }
        Ok(converted)
    }
}
