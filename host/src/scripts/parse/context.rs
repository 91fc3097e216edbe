//! Where a node stands: in which function, and how surely it runs.

use oxc_ast::AstKind;
use oxc_ast::ast::{Expression, LogicalExpression, MethodDefinitionKind};
use oxc_span::{GetSpan, Span};

use crate::scripts::outline::Certainty;

#[derive(Clone, Copy)]
pub(super) struct Context {
    /// The function that must be called for it to run. One that is called on the spot does not count.
    pub function: Option<u32>,
    pub certainty: Certainty,
    /// The branch for missing globals that it stands in, if nothing else guards it.
    pub fallback: Option<u32>,
    pub is_strict: bool,
    /// Whether any function or class holds it, so that `this` and `await` are not the script's.
    pub is_enclosed: bool,
}

/// A node that the walk is inside.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub kind: AstKind<'a>,
    pub context: Context,
    /// How many tests for a global came before it.
    pub probes: usize,
}

/// The nodes around the current one, which is the last.
#[derive(Clone, Copy)]
pub(super) struct Trail<'t, 'a>(pub &'t [Frame<'a>]);

impl<'a> Trail<'_, 'a> {
    pub fn kind(self) -> AstKind<'a> {
        self.0[self.0.len() - 1].kind
    }

    pub fn span(self) -> Span {
        self.kind().span()
    }

    pub fn context(self) -> Context {
        self.0[self.0.len() - 1].context
    }

    /// The program is its own parent.
    pub fn parent(self) -> Self {
        Self(&self.0[..(self.0.len() - 1).max(1)])
    }

    /// The outermost node that has the same value.
    pub fn unwrapped(mut self) -> Self {
        while let AstKind::ParenthesizedExpression(_) | AstKind::ChainExpression(_) =
            self.parent().kind()
        {
            self = self.parent();
        }
        self
    }

    /// The name of the member that is taken of this node.
    pub fn member(self) -> Option<&'a str> {
        match self.parent().kind() {
            AstKind::StaticMemberExpression(access) => Some(access.property.name.as_str()),
            _ => None,
        }
    }

    /// Where the name of that member stands, also in `a["b"]`, and whether it is taken with `?.`.
    pub fn member_span(self) -> Option<(Span, bool)> {
        match self.parent().kind() {
            AstKind::StaticMemberExpression(access) => {
                Some((access.property.span, access.optional))
            }
            AstKind::ComputedMemberExpression(access) if access.object.span() == self.span() => {
                let Expression::StringLiteral(key) = &access.expression else { return None };
                let inner = key.span.shrink(1);
                (inner.size() as usize == key.value.len()).then_some((inner, access.optional))
            }
            _ => None,
        }
    }

    /// What is assigned to this node, if it stands left of an `=`.
    pub fn assigned_value(self) -> Option<&'a Expression<'a>> {
        match self.parent().kind() {
            AstKind::AssignmentExpression(assignment) if assignment.left.span() == self.span() => {
                Some(&assignment.right)
            }
            _ => None,
        }
    }

    /// Whether this function is called where it stands.
    pub fn is_called_here(self) -> bool {
        let function = self.unwrapped();
        let is_lent = matches!(function.member(), Some("call" | "apply"));
        let callee = if is_lent { function.parent() } else { function };
        matches!(callee.parent().kind(), AstKind::CallExpression(call) if call.callee.span() == callee.span())
    }

    /// The variable, property or class that holds this function.
    pub fn holder(self) -> Option<Span> {
        let function = self.unwrapped();
        match function.parent().kind() {
            AstKind::VariableDeclarator(declarator) => {
                Some(declarator.id.get_binding_identifier()?.span)
            }
            AstKind::ObjectProperty(property) if property.key.is_identifier() => {
                Some(property.key.span())
            }
            AstKind::AssignmentExpression(assignment) => {
                match assignment.left.as_member_expression() {
                    Some(member) => Some(member.static_property_info()?.0),
                    None => Some(assignment.left.span()),
                }
            }
            AstKind::MethodDefinition(method)
                if method.kind == MethodDefinitionKind::Constructor =>
            {
                let class = function.parent().parent().parent().kind().as_class()?;
                Some(class.id.as_ref()?.span)
            }
            _ => None,
        }
    }
}

/// How surely the child at `span` runs when its parent does. `probes` counts the tests for a global
/// up to the child.
#[inline]
pub(super) fn certainty(parent: &Frame, child: AstKind, probes: usize) -> Certainty {
    let is = |part: Span| part == child.span();
    if let Some((test, runs_if)) = condition(parent.kind, child) {
        // Bundlers write `0 && …` for tools to read.
        let is_dead = constant(test).zip(runs_if).is_some_and(|(value, wanted)| value != wanted);
        let is_guarded = is_dead || probes > parent.probes;
        return if is_guarded { Certainty::Guarded } else { Certainty::Maybe };
    }
    match parent.kind {
        AstKind::TryStatement(attempt) if attempt.handler.is_some() && is(attempt.block.span) => {
            Certainty::Guarded
        }
        // No engine runs one, which has its own finding.
        AstKind::Decorator(_) => Certainty::Guarded,
        // Any name may be a member of the object.
        AstKind::WithStatement(with) if !is(with.object.span()) => Certainty::Guarded,
        AstKind::AssignmentExpression(assignment)
            if assignment.operator.is_logical() && is(assignment.right.span()) =>
        {
            Certainty::Maybe
        }
        AstKind::CallExpression(call)
            if is_optional(&call.callee, call.optional) && !is(call.callee.span()) =>
        {
            Certainty::Maybe
        }
        AstKind::ComputedMemberExpression(access)
            if is_optional(&access.object, access.optional) && !is(access.object.span()) =>
        {
            Certainty::Maybe
        }
        AstKind::ForStatement(repeat)
            if repeat.init.as_ref().is_none_or(|init| !is(init.span())) =>
        {
            Certainty::Maybe
        }
        AstKind::ForInStatement(each) if !is(each.right.span()) => Certainty::Maybe,
        AstKind::ForOfStatement(each) if !is(each.right.span()) => Certainty::Maybe,
        AstKind::WhileStatement(repeat) if !is(repeat.test.span()) => Certainty::Maybe,
        AstKind::DoWhileStatement(_)
        | AstKind::SwitchCase(_)
        | AstKind::CatchClause(_)
        | AstKind::LabeledStatement(_)
        | AstKind::AssignmentPattern(_)
        | AstKind::AssignmentTargetWithDefault(_)
        | AstKind::AssignmentTargetPropertyIdentifier(_)
        | AstKind::FormalParameter(_) => Certainty::Maybe,
        _ => Certainty::Sure,
    }
}

/// The test that decides whether `child` runs, and whether it must then be true. After `??` it is neither.
#[inline]
pub(super) fn condition<'a>(
    parent: AstKind<'a>,
    child: AstKind,
) -> Option<(&'a Expression<'a>, Option<bool>)> {
    let (test, runs_if) = match parent {
        AstKind::IfStatement(choice) => {
            (&choice.test, Some(choice.consequent.span() == child.span()))
        }
        AstKind::ConditionalExpression(choice) => {
            (&choice.test, Some(choice.consequent.span() == child.span()))
        }
        AstKind::LogicalExpression(LogicalExpression { left, operator, .. }) => {
            (left, (!operator.is_coalesce()).then(|| operator.is_and()))
        }
        _ => return None,
    };
    (test.span() != child.span()).then_some((test, runs_if))
}

fn constant(test: &Expression) -> Option<bool> {
    match test {
        Expression::BooleanLiteral(literal) => Some(literal.value),
        Expression::NumericLiteral(literal) => Some(literal.value != 0.0),
        _ => None,
    }
}

/// Whether a `?.` may end the chain here or shortly before.
fn is_optional(mut before: &Expression, mut is_found: bool) -> bool {
    // Looking back all the way would be quadratic.
    for _ in 0..16 {
        let (inner, is_optional) = match (before, before.as_member_expression()) {
            (Expression::CallExpression(call), _) => (&call.callee, call.optional),
            (_, Some(member)) => (member.object(), member.optional()),
            _ => return is_found,
        };
        (before, is_found) = (inner, is_found || is_optional);
    }
    true
}
