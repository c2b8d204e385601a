//! The Prolog systems that can be run.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum RealSystem {
    /// SWI-Prolog
    Swipl,
    /// GNU Prolog
    Gprolog,
}

impl RealSystem {
    pub fn name(self) -> &'static str {
        match self {
            RealSystem::Swipl => "swipl",
            RealSystem::Gprolog => "gprolog",
        }
    }
}
