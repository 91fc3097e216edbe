//! The one pass over a syntax tree that makes its outline.

use oxc_ast::AstKind;
use oxc_ast::ast::{FormalParameters, IdentifierName, Program, StringLiteral};
use oxc_ast_visit::{Visit, walk};
use oxc_semantic::Scoping;
use oxc_span::{GetSpan, Span};
use plugspec_runtime::internal::Construct;

use super::context::{self, Context, Frame, Trail};
use super::uses::Uses;
use super::{Job, constructs, exports, fallbacks, names};
use crate::scripts::outline::{Certainty, ConstructIndex, Dialect, Flaw, Function, Outline};

struct Walk<'w, 'a> {
    job: &'w Job<'w>,
    scoping: &'w Scoping,
    frames: Vec<Frame<'a>>,
    /// For the script and each function that the walk is inside, whether a `return` has been met.
    has_returned: Vec<bool>,
    uses: Uses<'w>,
    outline: Outline,
    typescript: Option<Span>,
}

pub(super) fn outline<'a>(
    job: &Job,
    program: &Program<'a>,
    scoping: &Scoping,
) -> Result<Outline, Flaw> {
    let mut walk = Walk {
        job,
        scoping,
        frames: Vec::with_capacity(64),
        has_returned: vec![false],
        uses: Uses::new(scoping, job.text),
        outline: Outline { exports: Some(Vec::new()), ..Outline::default() },
        typescript: None,
    };
    walk.visit_program(program);
    if let Some(span) = walk.typescript.filter(|_| job.dialect != Dialect::Source) {
        return Err(Flaw::Syntax {
            span: span.into(),
            cause: "TypeScript must be compiled first".to_owned(),
        });
    }
    walk.uses.finish(&mut walk.outline);
    Ok(walk.outline)
}

impl<'a> Walk<'_, 'a> {
    fn context_of(&mut self, kind: AstKind<'a>) -> Context {
        let Some(parent) = self.frames.last() else {
            let is_strict = matches!(kind, AstKind::Program(program)
                if program.source_type.is_module() || program.has_use_strict_directive());
            return Context {
                function: None,
                certainty: Certainty::Sure,
                fallback: None,
                is_strict,
                is_enclosed: false,
            };
        };
        let (mut context, own) =
            (parent.context, context::certainty(parent, kind, self.uses.probes));
        if own == Certainty::Guarded {
            context.fallback = self.begin_fallback(*parent, kind);
        }
        context.certainty = context.certainty.max(own);
        context
    }

    /// Records a guarded `child` that only needs some globals to be missing.
    #[cold]
    fn begin_fallback(&mut self, parent: Frame, child: AstKind) -> Option<u32> {
        const MOST_NAMES: usize = 16;
        let mut names = fallbacks::missing_for(parent.kind, child, self.scoping)?;
        if parent.context.certainty == Certainty::Guarded {
            names.extend(&self.outline.fallbacks[parent.context.fallback? as usize]);
        }
        let index = (names.len() <= MOST_NAMES).then_some(self.outline.fallbacks.len() as u32)?;
        self.outline.fallbacks.push(names);
        Some(index)
    }

    fn context(&mut self) -> &mut Context {
        let last = self.frames.len() - 1;
        &mut self.frames[last].context
    }

    fn enter_function(
        &mut self,
        name: Option<Span>,
        parameters: &FormalParameters,
        is_async: bool,
        is_generator: bool,
    ) {
        let trail = Trail(&self.frames);
        self.has_returned.push(false);
        if !is_async && !is_generator && trail.is_called_here() {
            self.context().is_enclosed = true;
            return;
        }
        let (start, name) = (trail.span().start, trail.holder().or(name));
        let keyword = Some(Span::sized(start, 5)).filter(|span| {
            self.job.text.get(span.start as usize..span.end as usize) == Some("async")
        });
        let index = self.begin_function(name, keyword.or(name).filter(|_| is_async));
        // A call need not run a generator, and an `async` function keeps its errors to itself.
        if is_async || is_generator {
            let context = self.context();
            context.certainty = context.certainty.max(Certainty::Maybe);
        }
        if let Some(name) = name {
            self.uses.declare_function(index, name, parameters, Trail(&self.frames));
        }
    }

    fn begin_function(&mut self, name: Option<Span>, asynchronous: Option<Span>) -> u32 {
        let (index, first) = (self.outline.functions.len() as u32, self.uses.count());
        let (name, asynchronous) = (name.map(Into::into), asynchronous.map(Into::into));
        self.outline.functions.push(Function { name, asynchronous, uses: first..first });
        let context = self.context();
        // What is defined behind a guard is only called where the guard holds.
        let is_guarded = context.certainty == Certainty::Guarded;
        context.certainty = if is_guarded { Certainty::Guarded } else { Certainty::Sure };
        (context.function, context.is_enclosed) = (Some(index), true);
        index
    }

    fn note_syntax(&mut self, kind: AstKind<'a>, is_enclosed: bool) {
        let known = &mut self.outline.constructs;
        constructs::of(kind, is_enclosed, &mut |construct: Construct| {
            if known.iter().all(|(index, _)| *index != construct as ConstructIndex) {
                known.push((construct as ConstructIndex, kind.span().into()));
            }
        });
        if constructs::is_typescript(kind) {
            self.typescript.get_or_insert(kind.span());
        }
    }
}

impl<'a> Visit<'a> for Walk<'_, 'a> {
    // Members, keys and strings are many, and only a wanted one matters by itself.
    fn visit_identifier_name(&mut self, name: &IdentifierName<'a>) {
        if self.job.wanted.contains(&name.name.as_str()) {
            walk::walk_identifier_name(self, name);
        }
    }

    fn visit_string_literal(&mut self, literal: &StringLiteral<'a>) {
        if self.job.wanted.contains(&literal.value.as_str()) {
            walk::walk_string_literal(self, literal);
        }
    }

    fn enter_node(&mut self, kind: AstKind<'a>) {
        let mut context = self.context_of(kind);
        if self.has_returned.last() == Some(&true) {
            context.certainty = context.certainty.max(Certainty::Maybe);
        }
        self.frames.push(Frame { kind, context, probes: self.uses.probes });
        self.note_syntax(kind, context.is_enclosed);
        match kind {
            AstKind::Function(function) => {
                self.context().is_strict |= function.has_use_strict_directive();
                let name = function.id.as_ref().map(|id| id.span);
                self.enter_function(name, &function.params, function.r#async, function.generator);
            }
            AstKind::ArrowFunctionExpression(arrow) => {
                self.context().is_strict |= arrow.has_use_strict_directive();
                self.enter_function(None, &arrow.params, arrow.r#async, false);
            }
            AstKind::ClassBody(_) => {
                let context = self.context();
                (context.is_strict, context.is_enclosed) = (true, true);
            }
            // Its value is worked out for each instance.
            AstKind::PropertyDefinition(field) if !field.r#static => {
                self.begin_function(None, None);
            }
            _ => {}
        }
        let trail = Trail(&self.frames);
        names::note(trail, self.scoping, &self.job.wanted, &mut self.outline);
        if matches!(self.job.dialect, Dialect::CommonJs | Dialect::Module) {
            exports::note(trail, self.scoping, &mut self.outline.exports);
        }
        if !matches!(self.job.dialect, Dialect::Source | Dialect::Bundle) {
            self.uses.note(trail);
        }
    }

    fn leave_node(&mut self, kind: AstKind<'a>) {
        let Some(Frame { context, .. }) = self.frames.pop() else { return };
        match kind {
            AstKind::Function(_) | AstKind::ArrowFunctionExpression(_) => {
                self.has_returned.pop();
            }
            AstKind::ReturnStatement(_) => {
                self.has_returned.pop();
                self.has_returned.push(true);
            }
            _ => {}
        }
        let outer = self.frames.last().and_then(|frame| frame.context.function);
        if let Some(function) = context.function.filter(|own| Some(*own) != outer) {
            self.outline.functions[function as usize].uses.end = self.uses.count();
        }
    }
}
