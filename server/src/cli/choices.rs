//! The flags that choose between the textbooks' ways: to transform a grammar, and to build an LR table.

use cfg_ide::transformations::{self, Choice, NamedTransformation};
use cfg_syntax::{Source, Target};
use cfg_theory::lr::Method;
use cfg_theory::transform::Choices;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use indexmap::IndexMap;

use super::input;
use super::output::Failure;

#[derive(clap::Args)]
pub(super) struct Flags {
    /// Remove left recursion from these nonterminals first, in this order
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    order: Vec<String>,
    /// Start Chomsky normal form by adding a new start symbol, as Sipser does
    #[arg(long)]
    new_start: bool,
    /// Give a grammar for the language without ε
    #[arg(long)]
    without_empty: bool,
}

impl Flags {
    /// A flag that would have no effect is an error.
    pub(super) fn choices(
        &self,
        transformation: Option<&NamedTransformation>,
        source: &Source,
    ) -> Result<Choices, Failure> {
        let order = self.order.iter().map(|it| input::nonterminal(source, it.trim()));
        let (new_start, without_empty) = (self.new_start, self.without_empty);
        let choices = Choices { order: order.collect::<Result<_, _>>()?, new_start, without_empty };
        let reason = match transformation.map(|it| it.ignored(&choices)) {
            None if choices != Choices::default() => "such a choice needs `--transform NAME`",
            None | Some(None) => return Ok(choices),
            Some(Some(Choice::Order)) => {
                "`--order` is for removing left recursion, `ll1` and `gnf`"
            }
            Some(Some(Choice::NewStart)) => "`--new-start` is for `cnf`",
            Some(Some(Choice::WithoutEmpty)) => {
                "`--without-empty` is for `remove-epsilon`, `proper`, `cnf`, `gnf` and `regular`"
            }
        };
        Err(Failure::Unusable(reason.to_owned()))
    }
}

pub(super) fn transformation_names() -> impl TypedValueParser<Value = &'static NamedTransformation>
{
    let values = transformations::ALL.iter().map(|it| PossibleValue::new(it.name).help(it.title));
    PossibleValuesParser::new(values)
        .try_map(|name| NamedTransformation::called(&name).ok_or("there is no such transformation"))
}

pub(super) fn table_names() -> impl TypedValueParser<Value = Method> {
    one_of(Target::ALL.into_iter().filter_map(|target| Some((target.name(), target.lr_method()?))))
}

/// Parses a flag that takes one of these names, and lists them in the help.
pub(super) fn one_of<T: Copy + Send + Sync + 'static>(
    values: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let values: IndexMap<_, _> = values.into_iter().collect();
    PossibleValuesParser::new(values.keys().copied()).map(move |name| values[name.as_str()])
}
