//! Reads a script with oxc.

use std::ops::Range;

use oxc_allocator::Allocator;
use oxc_ast::AstKind;
use oxc_ast::ast::{Expression, ObjectPropertyKind};
use oxc_parser::Parser;
use oxc_semantic::{AstNode, AstNodes, Semantic, SemanticBuilder};
use oxc_span::{GetSpan, SourceType, Span};
use plugspec_runtime::internal::{Finding, builtin, printable};

use super::{Declaration, Dialect, Script, nesting};

/// In the units of [`nesting::depth`]: about 5,000 brackets, which is more than engines take.
const MAX_DEPTH: usize = 20_000;
const STACK_PER_UNIT: usize = if cfg!(debug_assertions) { 12 << 10 } else { 3 << 10 };
/// Names through which a script can make any name global.
const GLOBAL_ACCESS: [&str; 6] = ["globalThis", "self", "window", "global", "eval", "Function"];

fn range(span: Span) -> Range<usize> {
    span.start as usize..span.end as usize
}

pub(super) fn script(
    text: &str,
    path: &str,
    dialect: Dialect,
    wanted: &[&str],
) -> Result<Script, Box<Finding>> {
    if text.bytes().take(8).filter(|byte| *byte == 0).count() > 1 {
        return Err(Finding::at_span(
            &builtin::ENCODING,
            0..0,
            "the script is UTF-16 or binary, not UTF-8",
        )
        .into());
    }
    // No script is deeper than it is long.
    let (depth, place) = if text.len() < 64 { (4 * text.len(), 0) } else { nesting::depth(text) };
    if depth > MAX_DEPTH {
        let message = "the script is nested deeper than the limit of about 5,000 levels";
        return Err(Finding::at_span(
            &builtin::SCRIPT_LIMIT,
            place..text.ceil_char_boundary(place + 1),
            message,
        )
        .into());
    }
    let source_type = match dialect {
        Dialect::Global => SourceType::script(),
        Dialect::CommonJs => SourceType::cjs(),
        Dialect::Source => SourceType::from_path(path)
            .ok()
            .filter(|found| found.is_typescript())
            .unwrap_or(SourceType::jsx()),
    };
    let room = (depth + 64) * STACK_PER_UNIT;
    stacker::maybe_grow(room, 2 * room, || analyse(text, source_type, wanted))
}

fn analyse(text: &str, source_type: SourceType, wanted: &[&str]) -> Result<Script, Box<Finding>> {
    // A syntax tree takes about this much, and growing to it in steps takes time.
    let allocator = Allocator::with_capacity((16 * text.len()).min(1 << 20));
    let parsed = Parser::new(&allocator, text, source_type).parse();
    let mut statements = parsed.program.body.iter();
    if let Some(statement) = statements.find(|one| {
        one.is_module_declaration() && !source_type.is_module() && !source_type.is_typescript()
    }) {
        let (start, message) =
            (statement.span().start as usize, "the host does not load this script as an ES module");
        let help = if source_type.is_commonjs() {
            "use `require` and `module.exports`"
        } else {
            "remove `export` and `import`; a top-level `function` is global, and the host finds it there"
        };
        return Err(Finding::at_span(
            &builtin::SCRIPT_SYNTAX,
            start..text.ceil_char_boundary(start + "export".len()),
            message,
        )
        .with_help(help)
        .into());
    }
    let built = SemanticBuilder::new()
        .with_check_syntax_error(true)
        .with_build_nodes(true)
        .build(&parsed.program);
    let Some(error) = parsed.diagnostics.errors().chain(built.diagnostics.errors()).next() else {
        return Ok(facts(&built.semantic, wanted));
    };
    let label = error
        .labels
        .iter()
        .find(|label| label.primary())
        .or(error.labels.iter().max_by_key(|label| label.offset()));
    let span =
        label.map(|label| range(label.span())).filter(|span| text.get(span.clone()).is_some());
    let cause = printable(&error.message[..error.message.floor_char_boundary(300)]);
    Err(Finding::at_span(
        &builtin::SCRIPT_SYNTAX,
        span.unwrap_or_default(),
        format!("this is not valid JavaScript: {cause}"),
    )
    .into())
}

fn facts(semantic: &Semantic, wanted: &[&str]) -> Script {
    let (scoping, nodes) = (semantic.scoping(), semantic.nodes());
    let mut script = Script { exports: Some(Vec::new()), ..Script::default() };
    for symbol in scoping.iter_bindings_in(scoping.root_scope_id()) {
        let flags = scoping.symbol_flags(symbol);
        script.declarations.push(Declaration {
            name: scoping.symbol_name(symbol).to_owned(),
            span: range(scoping.symbol_span(symbol)),
            is_lexical: !flags.is_function() && !flags.is_function_scoped_declaration(),
            is_function: flags.is_function(),
        });
    }
    script.declarations.sort_by_key(|declaration| declaration.span.start);
    for node in nodes.iter() {
        let (kind, parent) = (node.kind(), || nodes.parent_kind(node.id()));
        let is_indexed = || {
            matches!(parent(), AstKind::ComputedMemberExpression(_) | AstKind::CallExpression(_))
        };
        let is_member_access = || matches!(parent(), AstKind::StaticMemberExpression(_));
        let name = match kind {
            AstKind::IdentifierReference(identifier) => identifier.name.as_str(),
            AstKind::BindingIdentifier(identifier) => identifier.name.as_str(),
            AstKind::IdentifierName(identifier) => identifier.name.as_str(),
            AstKind::StringLiteral(literal) => literal.value.as_str(),
            AstKind::ThisExpression(_) if is_indexed() || is_at_top(nodes, node) => {
                script.is_opaque |= !is_member_access();
                script.exports.take_if(|_| is_at_top(nodes, node));
                continue;
            }
            _ => continue,
        };
        let is_reference = matches!(kind, AstKind::IdentifierReference(_));
        script.is_opaque |= is_reference && GLOBAL_ACCESS.contains(&name) && !is_member_access();
        if is_reference && matches!(name, "module" | "exports" | "eval") {
            let added = exported(nodes, node, name);
            script.exports =
                script.exports.zip(added).map(|(known, added)| [known, added].concat());
        }
        let Some(name) = wanted.iter().copied().find(|known| *known == name) else { continue };
        if script.mention(name).is_none() {
            script.mentions.push((name.to_owned(), range(kind.span())));
        }
        let is_assigned = match kind {
            AstKind::IdentifierReference(identifier) => {
                let reference = scoping.get_reference(identifier.reference_id());
                reference.is_write() && reference.symbol_id().is_none()
            }
            // Outside strict mode, a function in a block is global too.
            AstKind::BindingIdentifier(_) => {
                matches!(parent(), AstKind::Function(function) if function.is_declaration())
                    && is_at_top(nodes, nodes.parent_node(node.id()))
            }
            AstKind::IdentifierName(_) => {
                is_member_access() && assigned_value(nodes, nodes.parent_node(node.id())).is_some()
            }
            _ => false,
        };
        script.assigned.extend(is_assigned.then(|| name.to_owned()));
        script.used.extend(is_reference.then(|| name.to_owned()));
    }
    script
}

fn is_at_top(nodes: &AstNodes, node: &AstNode) -> bool {
    !nodes
        .ancestor_kinds(node.id())
        .any(|kind| matches!(kind, AstKind::Function(_) | AstKind::Class(_)))
}

/// What is assigned to `target`, if it stands left of an `=`.
fn assigned_value<'a>(nodes: &AstNodes<'a>, target: &AstNode<'a>) -> Option<&'a Expression<'a>> {
    match nodes.parent_kind(target.id()) {
        AstKind::AssignmentExpression(assignment)
            if assignment.left.span() == target.kind().span() =>
        {
            Some(&assignment.right)
        }
        _ => None,
    }
}

/// The names that one use of `module` or `exports` may export. `None` if it may export any.
fn exported<'a>(nodes: &AstNodes<'a>, reference: &AstNode<'a>, name: &str) -> Option<Vec<String>> {
    let property = |object: &AstNode| match nodes.parent_kind(object.id()) {
        AstKind::StaticMemberExpression(access) => Some(access.property.name.as_str()),
        _ => None,
    };
    let exports = match name {
        "module" if property(reference)? != "exports" => return Some(Vec::new()),
        "module" => nodes.parent_node(reference.id()),
        _ => reference,
    };
    if let Some(name) = property(exports) {
        return Some(vec![name.to_owned()]);
    }
    let Expression::ObjectExpression(object) = assigned_value(nodes, exports)? else { return None };
    // The value of the assignment may be kept and added to.
    if !matches!(nodes.parent_kind(nodes.parent_id(exports.id())), AstKind::ExpressionStatement(_))
    {
        return None;
    }
    let key = |property: &ObjectPropertyKind| match property {
        ObjectPropertyKind::ObjectProperty(property) => {
            Some(property.key.static_name()?.into_owned())
        }
        ObjectPropertyKind::SpreadProperty(_) => None,
    };
    let keys: Vec<_> = object.properties.iter().map(key).collect::<Option<_>>()?;
    // Assigning to the variable `exports` exports nothing.
    Some(if name == "module" { keys } else { Vec::new() })
}
