//! The names that keywords ask about, and whether a script may make others global.

use oxc_ast::AstKind;
use oxc_semantic::Scoping;

use super::context::Trail;
use crate::scripts::outline::Outline;

/// Names of the global object.
pub(super) const GLOBAL_OBJECT: [&str; 4] = ["globalThis", "self", "window", "global"];

#[inline]
pub(super) fn note(trail: Trail, scoping: &Scoping, wanted: &[&str], outline: &mut Outline) {
    let name = match trail.kind() {
        AstKind::IdentifierReference(identifier) => {
            let name = identifier.name.as_str();
            let reaches_globals =
                GLOBAL_OBJECT.contains(&name) || matches!(name, "eval" | "Function");
            outline.is_opaque |= reaches_globals && is_passed_on(trail);
            name
        }
        AstKind::BindingIdentifier(identifier) => identifier.name.as_str(),
        AstKind::IdentifierName(identifier) => identifier.name.as_str(),
        AstKind::StringLiteral(literal) => literal.value.as_str(),
        AstKind::ThisExpression(_) => {
            let is_indexed = matches!(
                trail.parent().kind(),
                AstKind::ComputedMemberExpression(_) | AstKind::CallExpression(_)
            );
            outline.is_opaque |= may_be_global(trail)
                && (is_indexed || !trail.context().is_enclosed)
                && is_passed_on(trail);
            return;
        }
        _ => return,
    };
    if !wanted.contains(&name) {
        return;
    }
    if outline.mention(name).is_none() {
        outline.mentions.push((name.to_owned(), trail.span().into()));
    }
    let is_used = matches!(trail.kind(), AstKind::IdentifierReference(_));
    for (names, holds) in
        [(&mut outline.assigned, is_made_global(trail, scoping)), (&mut outline.used, is_used)]
    {
        if holds && names.iter().all(|known| known != name) {
            names.push(name.to_owned());
        }
    }
}

/// Whether an object gets where any member may be set.
fn is_passed_on(object: Trail) -> bool {
    object.member().is_none() && !matches!(object.parent().kind(), AstKind::UnaryExpression(_))
}

/// Outside strict mode, `this` is the global object in a function that is called plainly.
pub(super) fn may_be_global(this: Trail) -> bool {
    let context = this.context();
    !context.is_enclosed || !context.is_strict || context.function.is_none()
}

fn is_made_global(name: Trail, scoping: &Scoping) -> bool {
    match (name.kind(), name.parent().kind()) {
        (AstKind::IdentifierReference(identifier), _) => {
            let reference = scoping.get_reference(identifier.reference_id());
            reference.is_write() && reference.symbol_id().is_none()
        }
        // Outside strict mode, a function in a block is global too.
        (AstKind::BindingIdentifier(_), AstKind::Function(function)) => {
            function.is_declaration() && !name.parent().parent().context().is_enclosed
        }
        (AstKind::IdentifierName(_), AstKind::StaticMemberExpression(access)) => {
            let object = access.object.without_parentheses();
            let is_global = matches!(object, oxc_ast::ast::Expression::ThisExpression(_))
                || GLOBAL_OBJECT.iter().any(|global| object.is_specific_id(global));
            is_global && name.parent().assigned_value().is_some()
        }
        _ => false,
    }
}
