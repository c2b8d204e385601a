//! The languages of SICStus, Ciao and ECLiPSe, and a user's own.

mod files;
mod programs;
mod recorded;
