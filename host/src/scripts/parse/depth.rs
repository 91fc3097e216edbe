//! Refuses a syntax tree that is deeper than engines take, or than the passes after the parser bear.

use std::cell::Cell;

use oxc_ast::AstKind;
use oxc_ast::ast::Program;
use oxc_ast_visit::Visit;
use oxc_span::GetSpan;
use oxc_syntax::scope::{ScopeFlags, ScopeId};

use crate::scripts::outline::{Flaw, Span};

/// About 5,000 brackets.
const MOST: usize = 20_000;
/// What a bracket counts for, where an operator or a statement counts for one.
const BRACKET: usize = 4;
/// oxc notes a `var` in every block between it and its function. A long text may have more notes than this.
const MOST_NOTES: usize = 500_000;
/// For a name that is not declared, oxc looks for a similar one, and compares each letter with each.
const MOST_COMPARISONS: usize = 100_000_000;

#[derive(Default)]
struct Gauge {
    depth: usize,
    too_deep: Option<u32>,
    /// For each open scope, how many lie between it and its function.
    blocks: Vec<usize>,
    notes: usize,
    /// The bytes of labels and private names, which are compared only with their like.
    labels_and_private: usize,
    /// The bytes in lists of exports, which are compared with any name.
    exported: usize,
}

pub(super) fn bound(program: &Program, is_in_worker: bool) -> Result<(), Flaw> {
    let text = program.source_text;
    // Each scope takes a bracket, and each further name three bytes.
    let most_notes =
        || text.bytes().filter(|byte| matches!(byte, b'{' | b'(')).count() * text.len() / 3;
    if text.len() * BRACKET / 2 <= MOST && most_notes() <= MOST_NOTES {
        return Ok(());
    }
    let mut gauge = Gauge::default();
    gauge.visit_program(program);
    let comparisons = (gauge.labels_and_private.saturating_pow(2))
        .saturating_add(gauge.exported.saturating_mul(text.len()));
    match gauge.too_deep.map(|start| start as usize) {
        Some(start) => Err(Flaw::TooDeep(Span::from(start..text.ceil_char_boundary(start + 1)))),
        None if gauge.notes > MOST_NOTES + text.len() / 4 => Err(Flaw::TooIntricate),
        None if comparisons > MOST_COMPARISONS && !is_in_worker => Err(Flaw::NoWorker),
        None => Ok(()),
    }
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
        match kind {
            AstKind::BindingIdentifier(_) => self.notes += self.blocks.last().unwrap_or(&0),
            AstKind::LabelIdentifier(label) => self.labels_and_private += label.name.len(),
            AstKind::PrivateIdentifier(private) => self.labels_and_private += private.name.len(),
            AstKind::ExportSpecifier(export) => self.exported += export.local.name().len(),
            _ => {}
        }
    }

    fn leave_node(&mut self, kind: AstKind<'a>) {
        self.depth -= weight(kind);
    }

    fn enter_scope(&mut self, flags: ScopeFlags, _: &Cell<Option<ScopeId>>) {
        let outer = self.blocks.last().filter(|_| !flags.is_var());
        self.blocks.push(outer.map_or(0, |outer| outer + 1));
    }

    fn leave_scope(&mut self) {
        self.blocks.pop();
    }
}

#[cfg(test)]
mod tests {
    use crate::scripts::outline::{Dialect, Flaw};
    use crate::scripts::parse::Job;

    #[test]
    fn a_long_search_for_a_similar_name_is_left_to_a_worker() {
        for template in ["var a¶; export { b¶ };", "class A { #a¶; b = this.#b¶ }", "a¶: break b¶;"]
        {
            let flaw = |letters: usize| {
                let text = &template.replace('¶', &"a".repeat(letters));
                let dialect = Dialect::Module;
                Job { text, path: "a.js", dialect, wanted: vec![], is_in_worker: false }.run().err()
            };
            assert!(matches!(flaw(10), Some(Flaw::Syntax { .. })), "{template}");
            assert!(matches!(flaw(10_000), Some(Flaw::NoWorker)), "{template}");
        }
    }
}
