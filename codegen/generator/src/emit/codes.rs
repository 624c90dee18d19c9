//! The enum of a value set, listed for `rt::codes!`.

use proc_macro2::{Literal, TokenStream};

use super::docs;
use super::scope::{Scope, identifier};
use crate::model::{Code, TypeId};

pub(super) fn codes(scope: &Scope, id: TypeId, codes: &[Code]) -> TokenStream {
    let def = &scope.model[id];
    let (origin, summary) = (docs::code(&def.origin), docs::sentence(&def.summary));
    let mut text = String::from("rt::codes! {\n");
    text += &docs::comment(1, &format!("The value set {origin}. {summary}"));
    text += &format!("    pub enum {};\n", scope.name(id));
    for run in codes.chunk_by(|left, right| left.system == right.system) {
        text += &format!("    {} {{\n", Literal::string(&run[0].system));
        for Code {
            name,
            code,
            display,
            ..
        } in run
        {
            text += &docs::comment(
                2,
                &format!("{}: {}", docs::code(code), docs::prose(display)),
            );
            let [code, display] = [code, display].map(|it| Literal::string(it));
            text += &format!("        {} = {code} {display},\n", identifier(name));
        }
        text += "    }\n";
    }
    scope.listings.borrow_mut().add(text + "}")
}
