//! Evaluates parsed FHIRPath over a JSON tape that tables give types to.

mod host;

pub use host::{Environment, Focus, Host, Verdict};

use crate::tables::Expression;

/// Whether an invariant holds of `focus`.
pub fn check<'t>(
    _expression: &Expression,
    _focus: Focus<'t>,
    _environment: &Environment<'t>,
    _host: &mut dyn Host<'t>,
) -> Verdict {
    Verdict::NotChecked("there is no FHIRPath evaluator".into())
}

/// The elements that an extension's context selects from the resource, as the sorted byte offsets
/// of their values (of the `_field` object where there is no value).
pub fn select<'t>(
    _expression: &Expression,
    _environment: &Environment<'t>,
    _host: &mut dyn Host<'t>,
) -> Result<Vec<usize>, Verdict> {
    Err(Verdict::NotChecked("there is no FHIRPath evaluator".into()))
}

/// Results that evaluations on one tape share.
#[derive(Default)]
pub struct Memo<'t>(std::marker::PhantomData<Focus<'t>>);
