//! Handler constructs, and the dialect file that describes them.

/// Each raiser, with its channel.
pub const RAISERS: [(&str, &str); 2] = [("throw", "throw"), ("signal", "signal")];

/// The properties other than the channel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mix {
    pub resumes: bool,
    pub matches_at_raise: bool,
    pub keeps_bindings: bool,
    pub keeps_choices: bool,
    pub sees_own_frame: bool,
    pub subsumes: bool,
}

impl Mix {
    pub fn all() -> impl Iterator<Item = Mix> {
        (0..16).map(|bits| Mix {
            resumes: bits & 8 != 0,
            matches_at_raise: bits & 4 != 0,
            keeps_bindings: bits & 2 != 0,
            keeps_choices: bits & 1 != 0,
            sees_own_frame: false,
            subsumes: false,
        })
    }

    pub fn valid() -> impl Iterator<Item = Mix> {
        Mix::all().filter(|mix| mix.is_valid())
    }

    /// Itself with each value of the two optional properties.
    pub fn variants(self) -> impl Iterator<Item = Mix> {
        let all =
            (0..4).map(move |bits| Mix { sees_own_frame: bits & 2 != 0, subsumes: bits & 1 != 0, ..self });
        all.filter(|mix| mix.resumes || !mix.sees_own_frame)
    }

    /// Resuming keeps the bindings. Unwinding can keep them only if it matches at the raise.
    pub fn is_valid(self) -> bool {
        if self.resumes { self.keeps_bindings } else { self.matches_at_raise || !self.keeps_bindings }
    }
}

pub type Order = [&'static str; 3];

pub const ORDERS: [Order; 6] = [
    ["goal", "pattern", "handler"],
    ["goal", "handler", "pattern"],
    ["pattern", "goal", "handler"],
    ["pattern", "handler", "goal"],
    ["handler", "goal", "pattern"],
    ["handler", "pattern", "goal"],
];

#[derive(Clone, Copy, Debug)]
pub struct Construct {
    pub name: &'static str,
    pub order: Order,
    pub channel: &'static str,
    pub mix: Mix,
}

impl Construct {
    pub fn trap(mix: Mix) -> Construct {
        Construct { name: "trap", order: ORDERS[0], channel: "throw", mix }
    }

    /// The text of a call.
    pub fn call(&self, goal: &str, pattern: &str, handler: &str) -> String {
        let arguments = self.order.map(|role| match role {
            "goal" => goal,
            "pattern" => pattern,
            _ => handler,
        });
        format!("{}({})", self.name, arguments.join(", "))
    }

    fn table(&self) -> String {
        let Construct { name, order, channel, mix } = self;
        let control = if mix.resumes { "resume" } else { "unwind" };
        let matching = if mix.matches_at_raise { "raise" } else { "entry" };
        let bindings = if mix.keeps_bindings { "keep" } else { "undo" };
        let choices = if mix.keeps_choices { "keep" } else { "drop" };
        let own_frame = if mix.sees_own_frame { "see" } else { "skip" };
        let test = if mix.subsumes { "subsume" } else { "unify" };
        format!(
            "[handlers.\"{name}/3\"]\narguments = {order:?}\nchannel = {channel:?}\ncontrol = {control:?}\n\
             match = {matching:?}\nbindings = {bindings:?}\nchoices = {choices:?}\n\
             own_frame = {own_frame:?}\ntest = {test:?}\n"
        )
    }
}

pub fn dialect_file(constructs: &[Construct]) -> String {
    let raisers = RAISERS.map(|(name, channel)| format!("[raises.\"{name}/1\"]\nchannel = {channel:?}\n"));
    format!(
        "name = \"mine\"\nextends = \"iso\"\n{}{}[[errors]]\nball = \"f(Formal)\"\n",
        raisers.concat(),
        constructs.iter().map(Construct::table).collect::<String>()
    )
}
