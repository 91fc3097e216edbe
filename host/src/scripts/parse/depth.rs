//! Refuses a syntax tree that is deeper than engines take.

use oxc_ast::AstKind;
use oxc_ast::ast::Program;
use oxc_ast_visit::Visit;
use oxc_span::GetSpan;

use crate::scripts::outline::{Flaw, Span};

/// About 5,000 brackets.
const MOST: usize = 20_000;
/// What a bracket counts for, where an operator or a statement counts for one.
const BRACKET: usize = 4;

#[derive(Default)]
struct Gauge {
    depth: usize,
    too_deep: Option<u32>,
}

pub(super) fn bound(program: &Program) -> Result<(), Flaw> {
    let mut gauge = Gauge::default();
    if program.source_text.len() * BRACKET / 2 > MOST {
        gauge.visit_program(program);
    }
    gauge.too_deep.map_or(Ok(()), |start| {
        let end = program.source_text.ceil_char_boundary(start as usize + 1);
        Err(Flaw::TooDeep(Span::from(start as usize..end)))
    })
}

fn weight(kind: AstKind) -> usize {
    match kind {
        AstKind::ParenthesizedExpression(_)
        | AstKind::ArrayExpression(_)
        | AstKind::ObjectExpression(_)
        | AstKind::BlockStatement(_)
        | AstKind::TemplateLiteral(_) => BRACKET,
        _ => 1,
    }
}

impl<'a> Visit<'a> for Gauge {
    fn enter_node(&mut self, kind: AstKind<'a>) {
        self.depth += weight(kind);
        if self.depth > MOST {
            self.too_deep.get_or_insert(kind.span().start);
        }
    }

    fn leave_node(&mut self, kind: AstKind<'a>) {
        self.depth -= weight(kind);
    }
}
