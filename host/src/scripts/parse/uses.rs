//! How a script uses the names that it does not keep to itself, and the variables that stand for them.

use foldhash::HashMap;
use oxc_ast::AstKind;
use oxc_ast::ast::{
    BindingPattern, CallExpression, Expression, FormalParameters, IdentifierReference,
    NewExpression, UnaryOperator,
};
use oxc_semantic::{Scoping, SymbolId};
use oxc_span::{GetSpan, Span};

use super::context::Trail;
use super::names::may_be_global;
use crate::scripts::outline::{
    Binding, Certainty, Declaration, Failure, Outline, Path, Role, Root, Use,
};

/// No host's function has a longer name.
const MOST_MEMBERS: usize = 4;
/// Each use of a variable repeats the names that it stands for, so those must be short.
const MOST_ALIASED_BYTES: usize = 256;

pub(super) struct Uses<'w> {
    scoping: &'w Scoping,
    text: &'w str,
    found: Vec<Use>,
    /// How many `typeof` have asked for a global.
    pub probes: usize,
    symbols: Vec<Symbol>,
    /// The function that each name holds, by the name's offset.
    functions: HashMap<u32, u32>,
}

/// What the walk has learnt of a variable.
#[derive(Clone, Default)]
struct Symbol {
    /// The offset from which it has its value.
    ready: Option<u32>,
    /// The function that declares it.
    function: Option<u32>,
    /// What it stands for, and how surely.
    alias: Option<Box<(Path, Certainty)>>,
    /// Whether its value is a literal, which cannot be called.
    is_data: bool,
    /// Uses that came before its declaration, and whether they need its value.
    early: Vec<(Use, bool)>,
}

impl<'w> Uses<'w> {
    pub fn new(scoping: &'w Scoping, text: &'w str) -> Self {
        let symbols = vec![Symbol::default(); scoping.symbols_len()];
        Self { scoping, text, found: Vec::new(), probes: 0, symbols, functions: HashMap::default() }
    }

    pub fn count(&self) -> u32 {
        self.found.len() as u32
    }

    #[inline]
    pub fn note(&mut self, trail: Trail) {
        match trail.kind() {
            AstKind::IdentifierReference(identifier) => self.note_reference(identifier, trail),
            AstKind::ThisExpression(_) if may_be_global(trail) => {
                self.note_global_object(trail, true)
            }
            AstKind::BindingIdentifier(identifier) => {
                self.note_declaration(identifier.symbol_id(), trail)
            }
            AstKind::ThrowStatement(statement) => {
                self.fail(Failure::Throw, Span::sized(statement.span.start, 5), trail)
            }
            AstKind::CallExpression(CallExpression { callee, optional: false, .. })
            | AstKind::NewExpression(NewExpression { callee, .. })
                if is_data(callee) =>
            {
                self.fail(Failure::NotAFunction, callee.span(), trail)
            }
            AstKind::TaggedTemplateExpression(tagged) if is_data(&tagged.tag) => {
                self.fail(Failure::NotAFunction, tagged.tag.span(), trail)
            }
            _ => {}
        }
    }

    pub fn declare_function(
        &mut self,
        function: u32,
        name: Span,
        parameters: &FormalParameters,
        trail: Trail,
    ) {
        self.functions.insert(name.start, function);
        for (position, parameter) in (0..=u8::MAX).zip(&parameters.items) {
            let path =
                path(Root::Parameter { function, position }, Span::empty(parameter.span.start));
            self.bind(&parameter.pattern, path, Certainty::Sure, trail);
        }
    }

    fn note_declaration(&mut self, symbol: SymbolId, name: Trail) {
        let mut holder = name.parent();
        while let AstKind::BindingProperty(_)
        | AstKind::ObjectPattern(_)
        | AstKind::ArrayPattern(_)
        | AstKind::AssignmentPattern(_)
        | AstKind::BindingRestElement(_) = holder.kind()
        {
            holder = holder.parent();
        }
        let is_plain = holder.0.len() + 1 == name.0.len();
        let (ready, is_data) = match holder.kind() {
            // A pattern's own defaults may read its earlier names.
            AstKind::VariableDeclarator(declarator) if is_plain => {
                (declarator.span.end, declarator.init.as_ref().is_some_and(is_data))
            }
            AstKind::VariableDeclarator(_) => (name.span().end, false),
            AstKind::Class(class) => (class.body.span.start, false),
            _ => (0, false),
        };
        let is_steady = self.is_steady(symbol);
        let known = &mut self.symbols[symbol.index()];
        known.ready.get_or_insert(ready);
        (known.function, known.is_data) = (name.context().function, is_data && is_steady);
        for (used, needs_a_value) in std::mem::take(&mut known.early) {
            if used.function == name.context().function
                && self.fails_early(symbol, needs_a_value)
                && ready > 0
            {
                self.found.push(used);
            }
        }
    }

    /// Whether a variable keeps the value that it is declared with.
    fn is_steady(&self, symbol: SymbolId) -> bool {
        !self.scoping.symbol_is_mutated(symbol)
            && self.scoping.symbol_redeclarations(symbol).is_empty()
    }

    fn fails_early(&self, symbol: SymbolId, needs_a_value: bool) -> bool {
        match self.binding(symbol) {
            Binding::Let | Binding::Const => true,
            Binding::Var => needs_a_value && self.is_steady(symbol),
            Binding::Hoisted => false,
        }
    }

    fn binding(&self, symbol: SymbolId) -> Binding {
        match self.scoping.symbol_flags(symbol) {
            flags if flags.is_function() || flags.is_import() => Binding::Hoisted,
            flags if flags.is_function_scoped_declaration() => Binding::Var,
            flags if flags.is_const_variable() => Binding::Const,
            _ => Binding::Let,
        }
    }

    fn note_reference(&mut self, identifier: &IdentifierReference, trail: Trail) {
        let (reference, name) =
            (self.scoping.get_reference(identifier.reference_id()), identifier.name.as_str());
        // Names are compared as they are written, and this one has an escape. An export reads nothing.
        if identifier.span.size() as usize != name.len()
            || matches!(trail.parent().kind(), AstKind::ExportSpecifier(_))
        {
            return;
        }
        let Some(symbol) = reference.symbol_id() else {
            if name == "arguments" && trail.context().is_enclosed {
                return;
            }
            self.follow(path(Root::Outer, identifier.span), Certainty::Sure, trail);
            if super::names::GLOBAL_OBJECT.contains(&name) {
                self.note_global_object(trail, name != "globalThis");
            }
            if name == "require" {
                self.note_required(trail);
            }
            return;
        };
        if self.scoping.symbol_scope_id(symbol) == self.scoping.root_scope_id() {
            self.follow(path(Root::Outer, identifier.span), Certainty::Sure, trail);
        } else {
            self.note_inner(symbol, trail);
        }
        let known = &self.symbols[symbol.index()];
        let (is_data, alias) = (known.is_data, known.alias.as_deref().cloned());
        if is_data && matches!(role(trail), Role::Call(_)) {
            self.fail(Failure::NotAFunction, identifier.span, trail);
        }
        if reference.is_write() && self.binding(symbol) == Binding::Const {
            self.fail(Failure::ConstantAssigned, identifier.span, trail);
        }
        if let Some((path, certainty)) = alias {
            self.follow(path, certainty, trail);
        }
    }

    fn note_inner(&mut self, symbol: SymbolId, trail: Trail) {
        let known = &self.symbols[symbol.index()];
        if known.ready.is_some_and(|ready| ready <= trail.span().start) {
            return;
        }
        let needs_a_value = trail.member().is_some() || role(trail).needs_a_value();
        // A loop may come round again, and by then a `var` has its value.
        let needs_a_value = needs_a_value && trail.context().certainty == Certainty::Sure;
        let used = used(
            path(Root::Inner, trail.span()),
            Role::Fails(Failure::ReadEarly),
            Certainty::Sure,
            trail,
        );
        if known.ready.is_none() {
            self.symbols[symbol.index()].early.push((used, needs_a_value));
        } else if used.function == known.function && self.fails_early(symbol, needs_a_value) {
            self.found.push(used);
        }
    }

    /// `object` may be another, if `is_doubtful`. Then only what is added to it counts.
    fn note_global_object(&mut self, object: Trail, is_doubtful: bool) {
        let Some((member, _)) = object.member_span() else { return };
        let certainty = if is_doubtful { Certainty::Guarded } else { Certainty::Sure };
        self.follow(path(Root::GlobalMember, member), certainty, object.parent());
    }

    fn note_required(&mut self, require: Trail) {
        if let Role::Call(Some((specifier, span))) = role(require) {
            let inner = Span::new(span.start + 1, span.end - 1);
            if inner.source_text(self.text) == specifier {
                self.follow(
                    path(Root::Required, inner),
                    Certainty::Sure,
                    require.unwrapped().parent(),
                );
            }
        }
    }

    /// Records the use of `path`, which is the value of the node at `trail`, with the members taken of it.
    fn follow(&mut self, mut path: Path, certainty: Certainty, mut trail: Trail) {
        trail = trail.unwrapped();
        while let Some((member, false)) =
            trail.member_span().filter(|_| path.members.len() < MOST_MEMBERS)
        {
            path.members.push(member.into());
            trail = trail.parent().unwrapped();
        }
        let role = role(trail);
        let is_global = matches!(path.root, Root::Outer | Root::GlobalMember);
        self.probes += usize::from(is_global && role == Role::TypeOf && !self.is_declared(&path));
        // In `const a = b || {}`, `a` stands for `b` if there is one.
        let (value, own) = match trail.parent().kind() {
            AstKind::LogicalExpression(logical)
                if role == Role::Test && !logical.operator.is_and() =>
            {
                (trail.parent().unwrapped(), Certainty::Maybe)
            }
            _ => (trail, Certainty::Sure),
        };
        let kept = match value.parent().kind() {
            AstKind::VariableDeclarator(declarator) => Some((&declarator.id, path.clone())),
            _ => None,
        };
        // After `a?.b`, the members are still those of `a`.
        let optional = trail.member_span().filter(|_| path.members.len() < MOST_MEMBERS);
        let onward = optional.map(|(member, _)| inherited(path.clone(), Some(member)));
        self.found.push(used(path, role, certainty, trail));
        if let Some((pattern, path)) = kept {
            self.bind(pattern, path, certainty.max(own).max(value.context().certainty), value);
        }
        if let Some(path) = onward {
            self.follow(path, certainty.max(Certainty::Maybe), trail.parent());
        }
    }

    fn is_declared(&self, path: &Path) -> bool {
        self.scoping.get_root_binding(self.text[path.name.range()].into()).is_some()
    }

    /// Lets the variables of a pattern stand for `path` and its members.
    fn bind(&mut self, pattern: &BindingPattern, path: Path, certainty: Certainty, trail: Trail) {
        let names = std::iter::once(&path.name).chain(&path.members);
        if names.map(|name| name.range().len()).sum::<usize>() > MOST_ALIASED_BYTES {
            return;
        }
        match pattern {
            BindingPattern::BindingIdentifier(identifier)
                if self.is_steady(identifier.symbol_id()) =>
            {
                let alias = (inherited(path, None), certainty);
                self.symbols[identifier.symbol_id().index()].alias = Some(Box::new(alias));
            }
            BindingPattern::AssignmentPattern(with_default) => {
                self.bind(&with_default.left, path, certainty.max(Certainty::Maybe), trail)
            }
            BindingPattern::ObjectPattern(object) if path.members.len() < MOST_MEMBERS => {
                for property in
                    object.properties.iter().filter(|one| !one.computed && one.key.is_identifier())
                {
                    let member = inherited(path.clone(), Some(property.key.span()));
                    let role = if property.value.is_assignment_pattern() {
                        Role::Test
                    } else {
                        Role::Read
                    };
                    self.found.push(used(member.clone(), role, certainty, trail));
                    self.bind(&property.value, member, certainty, trail);
                }
            }
            _ => {}
        }
    }

    fn fail(&mut self, failure: Failure, span: Span, trail: Trail) {
        self.found.push(used(
            path(Root::Inner, span),
            Role::Fails(failure),
            Certainty::Sure,
            trail,
        ));
    }

    pub fn finish(self, outline: &mut Outline) {
        for symbol in self.scoping.iter_bindings_in(self.scoping.root_scope_id()) {
            let span = self.scoping.symbol_span(symbol);
            outline.declarations.push(Declaration {
                name: self.scoping.symbol_name(symbol).to_owned(),
                span: span.into(),
                binding: self.binding(symbol),
                ready: self.symbols[symbol.index()].ready.unwrap_or_default(),
                is_mutated: !self.is_steady(symbol),
                function: self.functions.get(&span.start).copied(),
            });
        }
        outline.declarations.sort_by_key(|declaration| declaration.span.start);
        outline.uses = self.found;
    }
}

fn path(root: Root, name: Span) -> Path {
    Path { root, name: name.into(), members: Vec::new(), inherited: 0 }
}

/// `path` as another use goes on with it.
fn inherited(mut path: Path, member: Option<Span>) -> Path {
    path.inherited = path.members.len() as u8 + 1;
    path.members.extend(member.map(crate::scripts::outline::Span::from));
    path
}

fn used(path: Path, role: Role, certainty: Certainty, trail: Trail) -> Use {
    let context = trail.context();
    let fallback = context.fallback.filter(|_| certainty < Certainty::Guarded);
    let certainty = certainty.max(context.certainty);
    Use { path, role, function: context.function, certainty, fallback }
}

fn is_data(value: &Expression) -> bool {
    let value = value.without_parentheses();
    value.is_literal()
        || matches!(
            value,
            Expression::TemplateLiteral(_)
                | Expression::ObjectExpression(_)
                | Expression::ArrayExpression(_)
        )
}

/// What becomes of the value of the node at `trail`.
fn role(trail: Trail) -> Role {
    let trail = trail.unwrapped();
    let is = |part: &Expression| part.span() == trail.span();
    let write = Role::Write { is_strict: trail.context().is_strict };
    match trail.parent().kind() {
        AstKind::CallExpression(call) if is(&call.callee) && call.optional => Role::Test,
        AstKind::CallExpression(call) if is(&call.callee) => Role::Call(
            call.arguments.first().and_then(|first| plain_string(first.as_expression()?)),
        ),
        AstKind::CallExpression(CallExpression {
            callee: Expression::Identifier(callee),
            arguments,
            ..
        }) => {
            let position = (0..=u8::MAX).zip(arguments).find(|(_, one)| one.span() == trail.span());
            position.map_or(Role::Read, |(position, _)| Role::Passed {
                callee: callee.span.into(),
                position,
            })
        }
        AstKind::NewExpression(new) if is(&new.callee) => Role::Call(None),
        AstKind::TaggedTemplateExpression(tagged) if is(&tagged.tag) => Role::Call(None),
        AstKind::StaticMemberExpression(access) if access.optional => Role::Test,
        AstKind::StaticMemberExpression(_) => Role::Indexed,
        AstKind::ComputedMemberExpression(access) if is(&access.object) => {
            if access.optional {
                Role::Test
            } else {
                Role::Indexed
            }
        }
        AstKind::UnaryExpression(unary) => match unary.operator {
            UnaryOperator::Typeof | UnaryOperator::Delete => Role::TypeOf,
            UnaryOperator::LogicalNot => Role::Test,
            _ => Role::Read,
        },
        AstKind::BinaryExpression(binary) if binary.operator.is_equality() => {
            let sides = [&binary.left, &binary.right];
            let has_boolean =
                sides.iter().any(|side| matches!(side, Expression::BooleanLiteral(_)));
            // `a === true || a === "true"` takes either.
            let has_alternative =
                matches!(trail.parent().unwrapped().parent().kind(), AstKind::LogicalExpression(_));
            if has_boolean && !has_alternative { Role::TestForBoolean } else { Role::Test }
        }
        AstKind::LogicalExpression(logical) if is(&logical.left) => Role::Test,
        AstKind::LogicalExpression(_) if is_condition(trail.parent()) => Role::Test,
        AstKind::IfStatement(_) | AstKind::WhileStatement(_) => Role::Test,
        AstKind::ConditionalExpression(choice) if is(&choice.test) => Role::Test,
        AstKind::AssignmentExpression(assignment) if !is(&assignment.right) => {
            let is_member = !matches!(trail.kind(), AstKind::IdentifierReference(_));
            if assignment.operator.is_assign() || is_member { write } else { Role::Read }
        }
        AstKind::ForInStatement(each) if each.left.span() == trail.span() => write,
        AstKind::ForOfStatement(each) if each.left.span() == trail.span() => write,
        AstKind::AssignmentTargetWithDefault(target) if !is(&target.init) => write,
        AstKind::AssignmentTargetPropertyIdentifier(target)
            if target.binding.span == trail.span() =>
        {
            write
        }
        AstKind::AssignmentTargetPropertyProperty(target)
            if target.binding.span() == trail.span() =>
        {
            write
        }
        AstKind::ArrayAssignmentTarget(_) | AstKind::AssignmentTargetRest(_) => write,
        _ => Role::Read,
    }
}

/// Whether the value of a `&&`, `||` or `??` only decides something.
fn is_condition(logical: Trail) -> bool {
    let logical = logical.unwrapped();
    match logical.parent().kind() {
        AstKind::LogicalExpression(outer) => outer.left.span() == logical.span(),
        AstKind::ConditionalExpression(choice) => choice.test.span() == logical.span(),
        kind => matches!(
            kind,
            AstKind::IfStatement(_) | AstKind::WhileStatement(_) | AstKind::UnaryExpression(_)
        ),
    }
}

fn plain_string(value: &Expression) -> Option<(String, crate::scripts::outline::Span)> {
    let text = match value {
        Expression::StringLiteral(literal) => literal.value,
        Expression::TemplateLiteral(template) => template.single_quasi()?,
        _ => return None,
    };
    Some((text.to_string(), value.span().into()))
}
