//! The branches that a script takes when the globals that it tests for are missing.

use oxc_ast::AstKind;
use oxc_ast::ast::{BinaryExpression, BinaryOperator, Expression, LogicalOperator, UnaryOperator};
use oxc_semantic::Scoping;

use super::context::condition;
use crate::scripts::outline::Span;

/// How deep a test is read. Each operand of a long chain would otherwise read all before it.
const MOST_LEVELS: usize = 4;

/// The globals whose absence is enough for `child` to run, if `parent` chooses by `typeof`.
pub(super) fn missing_for(parent: AstKind, child: AstKind, scoping: &Scoping) -> Option<Vec<Span>> {
    let (test, runs_if) = condition(parent, child)?;
    let mut probes = Probes { scoping, names: Vec::new() };
    (probes.outcome(test, MOST_LEVELS)? == runs_if?).then_some(probes.names)
}

/// Works out a test as if every global that it names were missing.
struct Probes<'p> {
    scoping: &'p Scoping,
    names: Vec<Span>,
}

impl Probes<'_> {
    /// `None` if it depends on anything else.
    fn outcome(&mut self, test: &Expression, levels: usize) -> Option<bool> {
        let levels = levels.checked_sub(1)?;
        match test.without_parentheses() {
            Expression::UnaryExpression(not) if not.operator.is_not() => {
                self.outcome(&not.argument, levels).map(|outcome| !outcome)
            }
            Expression::LogicalExpression(logical) if !logical.operator.is_coalesce() => {
                let decisive = logical.operator == LogicalOperator::Or;
                let left = self.outcome(&logical.left, levels);
                if left == Some(decisive) {
                    return left;
                }
                let right = self.outcome(&logical.right, levels)?;
                (right == decisive || left.is_some()).then_some(right)
            }
            Expression::BinaryExpression(comparison) => self.compared(comparison),
            _ => None,
        }
    }

    fn compared(&mut self, comparison: &BinaryExpression) -> Option<bool> {
        let is_negated = match comparison.operator {
            BinaryOperator::Equality | BinaryOperator::StrictEquality => false,
            BinaryOperator::Inequality | BinaryOperator::StrictInequality => true,
            _ => return None,
        };
        let ((Expression::UnaryExpression(probe), Expression::StringLiteral(kind))
        | (Expression::StringLiteral(kind), Expression::UnaryExpression(probe))) =
            (&comparison.left, &comparison.right)
        else {
            return None;
        };
        let name = probe.argument.without_parentheses().get_identifier_reference()?;
        let is_global = self.scoping.get_reference(name.reference_id()).symbol_id().is_none();
        if probe.operator != UnaryOperator::Typeof || !is_global {
            return None;
        }
        self.names.push(name.span.into());
        Some((kind.value == "undefined") != is_negated)
    }
}
