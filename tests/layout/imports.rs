//! Reads from a crate's source which of its modules names which.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The segments of a path. That of a module starts below the crate's root.
pub type Segments = Vec<String>;

#[derive(Default)]
struct Module {
    /// The paths in its `use` items and in its code, as written.
    mentions: Vec<Segments>,
    /// The paths in its `use` items, each with the name that it binds, which is `*` for a glob.
    imports: Vec<(String, Segments)>,
    items: BTreeSet<String>,
}

/// The modules of one crate, without those that are only for tests.
#[derive(Default)]
pub struct Crate(BTreeMap<Segments, Module>);

impl Crate {
    /// `root` is its `lib.rs` or `main.rs`. Generated code that it `include!`s is not read.
    pub fn read(root: &Path) -> Crate {
        Crate::of(&|module| {
            let stem = match module {
                [] => root.to_owned(),
                _ => root.with_file_name(module.join("/")),
            };
            let files = [stem.with_extension("rs"), stem.join("mod.rs")];
            let text = files.iter().find_map(|it| std::fs::read_to_string(it).ok());
            text.unwrap_or_else(|| panic!("{} has no source", stem.display()))
        })
    }

    /// `source` gives the text of a module's file.
    pub fn of(source: &dyn Fn(&[String]) -> String) -> Crate {
        let mut modules = Crate::default();
        modules.scan(&[], source(&[]).parse().unwrap(), source);
        modules
    }

    /// Each module, with each module that defines something it names. Re-exports are followed.
    pub fn dependencies(&self) -> impl Iterator<Item = (&Segments, Segments)> {
        self.0.iter().flat_map(move |(name, module)| {
            let targets = module
                .mentions
                .iter()
                .filter_map(|it| self.resolve(name, it));
            targets.map(move |target| (name, target))
        })
    }

    fn scan(&mut self, name: &[String], code: TokenStream, source: &dyn Fn(&[String]) -> String) {
        self.0.entry(name.to_vec()).or_default();
        let tokens = Vec::from_iter(code);
        let (mut rest, mut is_for_tests) = (&tokens[..], false);
        while let [token, after @ ..] = rest {
            let module = self.0.get_mut(name).unwrap();
            rest = after;
            match (token, after) {
                (TokenTree::Group(group), _) => {
                    is_for_tests = group.to_string().replace(' ', "") == "[cfg(test)]";
                    // What a block defines, such as a method, is not an item of the module.
                    let items = std::mem::take(&mut module.items);
                    self.scan(name, group.stream(), source);
                    self.0.get_mut(name).unwrap().items = items;
                }
                // Quoted code belongs to the crate that it is written to.
                (
                    TokenTree::Ident(word),
                    [TokenTree::Punct(_), TokenTree::Group(_), after @ ..],
                ) if word == "quote" => rest = after,
                // The `static` of a lifetime defines nothing.
                (TokenTree::Punct(it), [_, after @ ..]) if it.as_char() == '\'' => rest = after,
                // `$crate::…` in a macro is a path of the crate that uses the macro.
                (TokenTree::Punct(it), _) if it.as_char() == '$' => _ = take_paths(&mut rest),
                (TokenTree::Ident(word), [TokenTree::Ident(child), body, after @ ..])
                    if word == "mod" =>
                {
                    let child = [name, &[child.to_string()]].concat();
                    match body {
                        _ if std::mem::take(&mut is_for_tests) => {}
                        TokenTree::Group(body) => self.scan(&child, body.stream(), source),
                        _ => self.scan(&child, source(&child).parse().unwrap(), source),
                    }
                    rest = after;
                }
                (TokenTree::Ident(word), _) if word == "use" => {
                    let imports = take_paths(&mut rest);
                    module
                        .mentions
                        .extend(imports.iter().map(|it| it.1.clone()));
                    module.imports.extend(imports);
                }
                (TokenTree::Ident(word), [TokenTree::Ident(item), ..])
                    if ["fn", "struct", "enum", "trait", "type", "const", "static"]
                        .iter()
                        .any(|it| word == it) =>
                {
                    module.items.insert(item.to_string());
                }
                (TokenTree::Ident(word), _)
                    if (word == "crate" || word == "super") && after_colons(after).is_some() =>
                {
                    rest = &tokens[tokens.len() - after.len() - 1..];
                    module
                        .mentions
                        .extend(take_paths(&mut rest).into_iter().map(|it| it.1));
                }
                // After `use super::*`, a type or a module may be the parent's.
                (TokenTree::Ident(word), _)
                    if module.imports.iter().any(|it| it.1 == ["super", "*"]) =>
                {
                    let word = word.to_string();
                    if word.starts_with(char::is_uppercase) || after_colons(after).is_some() {
                        module.mentions.push(vec!["super".into(), word]);
                    }
                }
                _ => {}
            }
        }
    }

    /// The module that defines what `path` names in `from`. `None` for an item of another crate.
    fn resolve(&self, from: &[String], path: &[String]) -> Option<Segments> {
        let Some((first, rest)) = path.split_first() else {
            return Some(from.to_vec());
        };
        let (module, child) = (&self.0[from], [from, &path[..1]].concat());
        let imported = |name: &'_ str| {
            let imports = module.imports.iter().filter(|it| it.0 == name);
            Vec::from_iter(imports.map(|it| &it.1))
        };
        match first.as_str() {
            "crate" => self.resolve(&[], rest),
            "super" => self.resolve(from.split_last()?.1, rest),
            "self" | "*" => self.resolve(from, rest),
            _ if self.0.contains_key(&child) => self.resolve(&child, rest),
            _ if module.items.contains(first) => Some(from.to_vec()),
            _ => match imported(first).into_iter().find(|it| it[0] != *first) {
                Some(import) => self.resolve(from, &[import, rest].concat()),
                None => imported("*").into_iter().find_map(|glob| {
                    let child = [from, &glob[..1]].concat();
                    self.0.get(&child)?.items.contains(first).then_some(child)
                }),
            },
        }
    }
}

fn after_colons(tokens: &[TokenTree]) -> Option<&[TokenTree]> {
    let is_colon = |it: &TokenTree| matches!(it, TokenTree::Punct(it) if it.as_char() == ':');
    let (colons, rest) = tokens.split_at_checked(2)?;
    colons.iter().all(is_colon).then_some(rest)
}

/// Takes a path or a `use` tree off `tokens`. Gives each of its paths with the name that it binds.
fn take_paths(tokens: &mut &[TokenTree]) -> Vec<(String, Segments)> {
    let (segment, rest) = match *tokens {
        [TokenTree::Ident(it), rest @ ..] => (it.to_string(), rest),
        [TokenTree::Punct(it), rest @ ..] if it.as_char() == '*' => ("*".to_owned(), rest),
        [TokenTree::Group(list), rest @ ..] if list.delimiter() == Delimiter::Brace => {
            *tokens = rest;
            let list = Vec::from_iter(list.stream());
            let trees = list.split(|it| matches!(it, TokenTree::Punct(it) if it.as_char() == ','));
            return trees.flat_map(|mut tree| take_paths(&mut tree)).collect();
        }
        _ => return Vec::new(),
    };
    *tokens = after_colons(rest).unwrap_or(rest);
    let tails = after_colons(rest).map_or(Vec::new(), |_| take_paths(tokens));
    if tails.is_empty() {
        let name = match rest {
            [TokenTree::Ident(word), alias, ..] if word == "as" => alias.to_string(),
            _ => segment.clone(),
        };
        return vec![(name, vec![segment])];
    }
    let whole = |(name, tail)| (name, [vec![segment.clone()], tail].concat());
    tails.into_iter().map(whole).collect()
}
