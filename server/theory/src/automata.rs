//! Builds the automata that are equivalent to a grammar.

mod finite;
mod predictive;
mod pushdown;
mod shift_reduce;

pub use finite::{Arrow, FiniteAutomaton, FiniteState};
pub use predictive::{Ll1Ending, Ll1Trace};
pub use pushdown::{Configuration, Move, Pushdown, StackSymbol, Transition};
pub use shift_reduce::LrConfiguration;
