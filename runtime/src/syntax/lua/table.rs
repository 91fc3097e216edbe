//! Lua values as a document's values, the same way for literal and computed manifests.

use std::borrow::Cow;
use std::ops::Range;

use crate::diagnostics::{Finding, builtin};
use crate::syntax::tree::{Data, Member, Tree};
use crate::text::quoted;

/// A table is a list or a record, by which kind of entry it has more of.
pub(super) fn table<'a>(
    mut items: Vec<Tree<'a>>,
    members: Vec<Member<'a>>,
    mut note: impl FnMut(Finding),
) -> Data<'a> {
    let mut ignored = |span: &Range<usize>, message: String| {
        note(Finding::at_span(&builtin::LUA_IGNORED, span.clone(), message));
    };
    let is_nil = |tree: &Tree| matches!(tree.data, Data::Nil);
    if let Some(gap) = items.iter().position(is_nil) {
        if !items[gap..].iter().all(is_nil) {
            ignored(
                &items[gap].span,
                "the list ends at this `nil`; later items are ignored".into(),
            );
        }
        items.truncate(gap);
    }
    let present = members.iter().filter(|member| !is_nil(&member.value)).count();
    if items.len() > present {
        if let Some(member) = members.iter().find(|member| !is_nil(&member.value)) {
            ignored(
                &member.key_span,
                format!("the key {} is ignored in a list", quoted(&member.key)),
            );
        }
        return Data::Array(items);
    }
    if let Some(item) = items.first() {
        ignored(&item.span, "a value without a key is ignored in a record".into());
    }
    if present == 0 { Data::EmptyTable } else { Data::Object(members) }
}

/// Lua has only doubles, so `1.0` is the integer 1.
pub(super) fn number(value: f64, span: Range<usize>) -> Result<Data<'static>, Finding> {
    if !value.is_finite() {
        return Err(Finding::at_span(
            &builtin::NUMBER_RANGE,
            span,
            format!("`{value}` is not a finite number"),
        ));
    }
    let is_integer = value.fract() == 0.0 && value.abs() < 9e18;
    let text = if is_integer { (value as i64).to_string() } else { format!("{value:?}") };
    Ok(Data::Number(text.into()))
}

pub(super) fn string(bytes: Vec<u8>, span: Range<usize>) -> Result<Cow<'static, str>, Finding> {
    String::from_utf8(bytes).map(Cow::Owned).map_err(|_| {
        Finding::at_span(&builtin::ENCODING, span, "the bytes of a string are not UTF-8")
            .with_help("write the characters themselves instead of byte escapes")
    })
}
