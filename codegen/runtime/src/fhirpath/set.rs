//! Membership in linear time: unions, `distinct`, `in`, and the memo of what a loop repeats.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hasher};
use std::rc::Rc;

use super::Decimal;
use super::comparison::object;
use super::evaluator::{Evaluator, Outcome, Scope, single};
use super::item::{Item, Items};
use super::memo::{Remembered, Set};
use crate::Release;
use crate::json::Node;
use crate::tables::{Anchor, Operator, Term};

impl<'t> Evaluator<'_, 't> {
    pub(super) fn once(
        &mut self,
        anchor: Anchor,
        term: &'static Term,
        scope: &Scope<'_, 't>,
    ) -> Outcome<Rc<Set<'t>>> {
        let anchor_identity = match anchor {
            Anchor::RootResource => self.environment.root_resource.identity(),
            Anchor::Resource => self.environment.resource.identity(),
            Anchor::Context => self.context.identity(),
        };
        let results = &self.host.memo().results;
        let slot = results.iter().position(|it| std::ptr::eq(it.term, term));
        if let Some(known) = slot
            .map(|it| &results[it])
            .filter(|it| it.anchor_identity == anchor_identity)
        {
            let (set, unresolved) = (Rc::clone(&known.set), known.unresolved.clone());
            // Ask again for the reference that did not resolve, so that the host knows that this
            // evaluation also lacks a resource.
            self.resolve(unresolved.as_slice())?;
            return Ok(set);
        }
        let earlier = self.unresolved.take();
        let items = self.evaluate(term, scope);
        let unresolved = self.unresolved.clone();
        self.unresolved = unresolved.clone().or(earlier);
        let set = Rc::new(self.index(items?)?);
        let known = Remembered {
            term,
            anchor_identity,
            set: Rc::clone(&set),
            unresolved,
        };
        let results = &mut self.host.memo().results;
        match slot {
            Some(slot) => results[slot] = known,
            None => results.push(known),
        }
        Ok(set)
    }

    /// `in` and `contains`. Before R5, core's invariants put several items on the left, and all
    /// must be members.
    pub(super) fn membership(
        &mut self,
        items: &'static Term,
        collection: &'static Term,
        scope: &Scope<'_, 't>,
    ) -> Outcome<Option<bool>> {
        let items = self.evaluate(items, scope)?;
        if items.len() > 1 && self.release() >= Release::R5 {
            single(&items)?;
        }
        for item in items.iter() {
            if !self.is_in(item, collection, scope)? {
                return Ok(Some(false));
            }
        }
        Ok((!items.is_empty()).then_some(true))
    }

    fn is_in(
        &mut self,
        item: &Item<'t>,
        term: &'static Term,
        scope: &Scope<'_, 't>,
    ) -> Outcome<bool> {
        match *term {
            Term::Binary(left, Operator::Union, right) => {
                Ok(self.is_in(item, left, scope)? || self.is_in(item, right, scope)?)
            }
            Term::String(text) => Ok(self.equal(item, &Item::borrowed(text))? == Some(true)),
            Term::Once(anchor, inner) => {
                let set = self.once(anchor, inner, scope)?;
                self.has(&set, item)
            }
            _ => {
                for member in self.evaluate(term, scope)?.iter() {
                    if self.same(item, member)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }

    /// The items of both collections, each once.
    pub(super) fn distinct(
        &mut self,
        first: &[Item<'t>],
        second: &[Item<'t>],
    ) -> Outcome<Items<'t>> {
        if let ([], only @ ([] | [_])) | (only @ [_], []) = (first, second) {
            return self.copy(only);
        }
        let mut set = Set::default();
        for item in first.iter().chain(second) {
            self.insert(&mut set, item)?;
        }
        Ok(set.items)
    }

    /// Indexes a collection, and keeps its repeats.
    pub(super) fn index(&mut self, items: Items<'t>) -> Outcome<Set<'t>> {
        let positions = HashMap::new();
        let mut set = Set { items, positions };
        for position in 0..set.items.len() {
            if let Some(free) = self.vacancy(&set, &set.items[position])? {
                set.positions.insert(free, position);
            }
        }
        Ok(set)
    }

    pub(super) fn insert(&mut self, set: &mut Set<'t>, item: &Item<'t>) -> Outcome<()> {
        if let Some(free) = self.vacancy(set, item)? {
            set.positions.insert(free, set.items.len());
            self.push(&mut set.items, item.clone())?;
        }
        Ok(())
    }

    pub(super) fn has(&mut self, set: &Set<'t>, item: &Item<'t>) -> Outcome<bool> {
        Ok(self.vacancy(set, item)?.is_none())
    }

    /// Where the index has room for an item; `None` if the set has it already.
    fn vacancy(&mut self, set: &Set<'t>, item: &Item<'t>) -> Outcome<Option<u64>> {
        let mut hash = self.hash(item)?;
        while let Some(&position) = set.positions.get(&hash) {
            if self.same(&set.items[position], item)? {
                return Ok(None);
            }
            hash = hash.wrapping_add(1);
        }
        Ok(Some(hash))
    }

    fn hash(&mut self, item: &Item<'t>) -> Outcome<u64> {
        if let Some(node) = object(item) {
            self.spend_bytes(node.span().len())?;
            return Ok(hash_json(node));
        }
        Ok(match self.value(item)? {
            Item::String(text) => mix(1, &text),
            Item::Boolean(value) => mix(value.into(), "boolean"),
            Item::Moment(moment) => mix(moment.fingerprint(), "moment"),
            Item::Node(focus) => match focus.value.or(focus.sibling) {
                Some(node) => self
                    .spend_bytes(node.span().len())
                    .map(|()| hash_json(node))?,
                None => 0,
            },
            // Quantities in different units may be equal, so they all hash alike.
            other => mix(other.as_decimal().map_or(0, Decimal::fingerprint), "number"),
        })
    }
}

fn hash_json(node: Node<'_>) -> u64 {
    let mut hash = match node.number().and_then(Decimal::parse) {
        Some(number) => number.fingerprint(),
        None => mix(0, node.scalar().unwrap_or_default()),
    };
    for item in node.items() {
        hash = mix(hash.rotate_left(1) ^ hash_json(item), "");
    }
    // A sum does not depend on the order of the keys.
    for (key, value) in node.members() {
        hash = hash.wrapping_add(mix(hash_json(value), key));
    }
    hash
}

fn mix(number: u64, text: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write_u64(number);
    hasher.write(text.as_bytes());
    hasher.finish()
}
