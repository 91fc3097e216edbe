//! Syntax that oxc takes, and that some engines or all of them refuse.

use oxc_ast::AstKind;
use oxc_ast::ast::{RegExpFlags, RegExpLiteral};
use oxc_regular_expression::ast::{
    CapturingGroup, CharacterClass, CharacterClassContents, CharacterClassContentsKind, IgnoreGroup,
};
use oxc_regular_expression::visit::{Visit, walk};
use plugspec_runtime::internal::Construct;

/// The constructs that a node is, given whether a function holds it.
pub(super) fn of(kind: AstKind, is_in_function: bool, found: &mut impl FnMut(Construct)) {
    match kind {
        AstKind::Hashbang(_) => found(Construct::Hashbang),
        AstKind::Decorator(_) => found(Construct::Decorators),
        AstKind::AccessorProperty(_) => found(Construct::Accessors),
        AstKind::VariableDeclaration(declaration) if declaration.kind.is_using() => {
            found(Construct::Using)
        }
        AstKind::ImportExpression(import) if import.phase.is_some() => {
            found(Construct::ImportPhases)
        }
        AstKind::ImportDeclaration(import) if import.phase.is_some() => {
            found(Construct::ImportPhases)
        }
        AstKind::AwaitExpression(_) if !is_in_function => found(Construct::TopLevelAwait),
        AstKind::ForOfStatement(each) if each.r#await && !is_in_function => {
            found(Construct::TopLevelAwait)
        }
        AstKind::RegExpLiteral(literal) => of_pattern(literal, found),
        _ => {}
    }
}

fn of_pattern(literal: &RegExpLiteral, found: &mut impl FnMut(Construct)) {
    let mut parts = Parts::default();
    if let Some(pattern) = &literal.regex.pattern.pattern {
        parts.visit_pattern(pattern);
    }
    parts.names.sort_unstable();
    if parts.names.windows(2).any(|pair| pair[0] == pair[1]) {
        found(Construct::RegexpDuplicateNames);
    }
    if parts.has_modifiers {
        found(Construct::RegexpModifiers);
    }
    if literal.regex.flags.contains(RegExpFlags::V) {
        found(Construct::RegexpVFlag);
    }
    if parts.has_sets {
        found(Construct::RegexpSets);
    }
}

#[derive(Default)]
struct Parts<'a> {
    names: Vec<&'a str>,
    has_modifiers: bool,
    has_sets: bool,
}

impl<'a> Visit<'a> for Parts<'a> {
    fn visit_capturing_group(&mut self, group: &CapturingGroup<'a>) {
        self.names.extend(group.name.map(|name| name.as_str()));
        walk::walk_capturing_group(self, group);
    }

    fn visit_character_class(&mut self, class: &CharacterClass<'a>) {
        let is_set = |part: &CharacterClassContents| {
            matches!(
                part,
                CharacterClassContents::NestedCharacterClass(_)
                    | CharacterClassContents::ClassStringDisjunction(_)
            )
        };
        self.has_sets |=
            class.kind == CharacterClassContentsKind::Subtraction || class.body.iter().any(is_set);
    }

    fn visit_ignore_group(&mut self, group: &IgnoreGroup<'a>) {
        self.has_modifiers |= group.modifiers.is_some();
        walk::walk_ignore_group(self, group);
    }
}

/// Whether a node has a part of TypeScript that oxc lets pass in JavaScript.
pub(super) fn is_typescript(kind: AstKind) -> bool {
    match kind {
        AstKind::PropertyDefinition(field) => {
            let is_marked = field.declare || field.r#override || field.readonly;
            is_marked
                || field.optional
                || field.definite
                || field.accessibility.is_some()
                || field.r#type.is_abstract()
        }
        AstKind::MethodDefinition(method) => {
            method.r#override
                || method.optional
                || method.accessibility.is_some()
                || method.r#type.is_abstract()
        }
        AstKind::FormalParameter(parameter) => parameter.has_modifier(),
        AstKind::Function(function) => function.body.is_none(),
        AstKind::TSIndexSignature(_)
        | AstKind::TSTypeAnnotation(_)
        | AstKind::TSTypeParameterDeclaration(_)
        | AstKind::TSTypeParameterInstantiation(_) => true,
        _ => false,
    }
}
