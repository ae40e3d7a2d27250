use super::output::{Failure, Outcome};

#[derive(clap::Args)]
pub(super) struct Arguments {}

pub(super) fn run(_arguments: Arguments) -> Outcome {
    Err(Failure::Unusable("this command is not available".to_owned()))
}
