//! Proves invariants, most of them by which children an object has.

use super::remembered::Remembered;
use crate::engine::fast_path::invariant::{ByPresence, about_presence};
use crate::engine::instance::children::Present;
use crate::fhirpath::{self, Focus};
use crate::tables::{Element, Expression, Function, Term};

/// The invariants that one element states about an object.
pub(super) struct Invariants {
    expressions: Vec<&'static Expression>,
    /// The element whose children the object has.
    parent: &'static Element,
    /// For a set of children, a bit for each of the first eight expressions that it leaves open.
    open: Remembered,
}

impl Invariants {
    pub fn of(element: &Element, parent: &'static Element) -> Option<Box<Invariants>> {
        let mut expressions = Vec::new();
        for invariant in element.invariants {
            expressions.push(invariant.expression);
            expressions.extend(invariant.uncorrected);
        }
        let open = Remembered::default();
        (!expressions.is_empty()).then(|| {
            Box::new(Invariants {
                expressions,
                parent,
                open,
            })
        })
    }

    /// Whether the children that are `present` are enough to tell that all hold.
    #[inline(always)]
    pub fn are_settled_by(&self, present: u64) -> bool {
        self.open.get(present) == Some(0)
    }

    /// Whether all certainly hold of `this`, whose members are proved sound.
    #[inline(never)]
    pub fn hold(&self, present: u64, this: &Focus, resource: &Focus) -> bool {
        let open = self
            .open
            .get(present)
            .unwrap_or_else(|| self.left_open(present));
        (self.expressions.iter().enumerate())
            .filter(|(index, _)| open >> index.min(&7) & 1 == 1)
            .all(|(_, it)| {
                fhirpath::truth(it.term, this, resource) == Some(true)
                    || self.is_settled(it, present)
            })
    }

    #[cold]
    fn left_open(&self, present: u64) -> u8 {
        let mut open = 0;
        for (index, expression) in self.expressions.iter().enumerate() {
            // The last bit stands for all that follow it too.
            open |= u8::from(!self.is_settled(expression, present)) << index.min(7);
        }
        self.open.insert(present, open);
        open
    }

    fn is_settled(&self, expression: &Expression, present: u64) -> bool {
        let (parent, bits) = (self.parent, present.into());
        let present = Present { parent, bits };
        let answer =
            |it: &Term| about_presence(it, &present).or_else(|| is_local_reference(it, &present));
        ByPresence::new(&present).holds(expression)
            || fhirpath::truth_by(expression.term, &answer) == Some(true)
    }
}

/// Answers `reference.startsWith('#')`: the prover leaves a reference to a contained resource to the
/// walk.
fn is_local_reference(term: &Term, present: &Present) -> Option<bool> {
    let Term::Call(Term::Child(Term::This, name), Function::StartsWith, [Term::String("#")]) =
        *term
    else {
        return None;
    };
    let is_literal = |it: &&Element| it.name == *name && it.base_path == "Reference.reference";
    (present.has(name)? && present.parent.children.iter().any(is_literal)).then_some(false)
}
