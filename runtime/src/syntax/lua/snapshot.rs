//! Copies what a computed manifest returned out of Lua.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ffi::c_void;
use std::ops::Range;

use mlua::{Table, Value};

use super::table::{self, Item, Shape};
use crate::diagnostics::{Finding, builtin};
use crate::limits;
use crate::syntax::tree::{Data, Member, Parse, Tree, too_deep};
use crate::text::size;

/// What each value counts toward the size limit, besides its text.
const VALUE_COST: usize = 8;

/// Every node gets `span`, since none has a place of its own.
pub(super) fn take(value: &Value, span: Range<usize>) -> Result<Parse<'static>, Finding> {
    if !value.is_table() {
        let message = format!("the manifest returns {}, not a table", value.type_name());
        return Err(Finding::at_span(&builtin::LUA_EVALUATION, span, message)
            .with_help("end the file with `return { … }`"));
    }
    let mut snapshot = Snapshot { span, open: Vec::new(), findings: Vec::new(), spent: 0 };
    let tree = snapshot.tree(value)?;
    snapshot.findings.dedup_by(|a, b| a.message == b.message);
    Ok(Parse { computed: true, ..Parse::sound(tree, snapshot.findings.into_iter().collect()) })
}

/// The finding on what the sandbox cannot answer for. It is a warning outside a package, so that an
/// installed plugin still loads.
pub(super) fn differs(span: Range<usize>, cause: &str) -> Finding {
    let message =
        format!("LuaJIT may give another value than the manifest sandbox, since this uses {cause}");
    Finding::at_span(&builtin::LUA_DIALECT, span, message)
}

pub(super) fn are_equal(one: &Tree, other: &Tree) -> bool {
    match (&one.data, &other.data) {
        (Data::Array(one), Data::Array(other)) => {
            one.len() == other.len()
                && one.iter().zip(other).all(|(one, other)| are_equal(one, other))
        }
        (Data::Object(one), Data::Object(other)) => {
            let is_same = |(one, other): (&Member, &Member)| {
                one.key == other.key && are_equal(&one.value, &other.value)
            };
            one.len() == other.len() && one.iter().zip(other).all(is_same)
        }
        (Data::String(one), Data::String(other)) | (Data::Number(one), Data::Number(other)) => {
            one == other
        }
        (Data::Bool(one), Data::Bool(other)) => one == other,
        (one, other) => std::mem::discriminant(one) == std::mem::discriminant(other),
    }
}

/// Whether a string in `tree` contains `part`.
pub(super) fn has_text(tree: &Tree, part: &str) -> bool {
    match &tree.data {
        Data::String(text) => text.contains(part),
        Data::Array(items) => items.iter().any(|item| has_text(item, part)),
        Data::Object(members) => members.iter().any(|member| has_text(&member.value, part)),
        _ => false,
    }
}

struct Snapshot {
    span: Range<usize>,
    /// The tables being copied, outermost first.
    open: Vec<*const c_void>,
    findings: Vec<Finding>,
    spent: usize,
}

impl Snapshot {
    /// One table can stand at many places, so the copy may be far larger than Lua's memory.
    fn spend(&mut self, bytes: usize) -> Result<(), Finding> {
        self.spent += bytes + VALUE_COST;
        if self.spent <= limits::MANIFEST_BYTES {
            return Ok(());
        }
        let limit = size(limits::MANIFEST_BYTES as u64);
        let message = format!("the returned table is larger than the limit of {limit}");
        Err(Finding::at_span(&builtin::SIZE_LIMIT, self.span.clone(), message))
    }

    fn ignore(&mut self, message: String) {
        self.findings.push(Finding::at_span(&builtin::LUA_IGNORED, self.span.clone(), message));
    }

    fn string(&mut self, text: &mlua::LuaString) -> Result<Cow<'static, str>, Finding> {
        self.spend(text.as_bytes().len())?;
        let text = String::from_utf8(text.as_bytes().to_vec());
        text.map(Cow::Owned).map_err(|_| table::not_text(self.span.clone()))
    }

    fn number(&self, value: f64) -> Result<Data<'static>, Finding> {
        let text =
            table::number(value).ok_or_else(|| table::not_finite(value, self.span.clone()))?;
        Ok(Data::Number(text.into()))
    }

    fn tree(&mut self, value: &Value) -> Result<Tree<'static>, Finding> {
        self.spend(0)?;
        let span = self.span.clone();
        let data = match value {
            Value::Boolean(flag) => Data::Bool(*flag),
            Value::Integer(integer) => self.number(*integer as f64)?,
            Value::Number(number) => self.number(*number)?,
            Value::String(text) => Data::String(self.string(text)?),
            Value::Table(table) => self.table(table)?,
            other => {
                self.ignore(format!(
                    "a {} in the returned table is not data, and is ignored",
                    other.type_name()
                ));
                // It stands for `nil`, which the table around it leaves out.
                Data::Null
            }
        };
        Ok(Tree { span, data })
    }

    fn table(&mut self, table: &Table) -> Result<Data<'static>, Finding> {
        if self.open.contains(&table.to_pointer()) {
            let message =
                "the returned table is cyclic: it contains itself, so its nesting has no limit";
            return Err(Finding::at_span(&builtin::NESTING_LIMIT, self.span.clone(), message)
                .with_help("remove the cycle"));
        }
        if self.open.len() >= limits::NESTING {
            return Err(too_deep(self.span.clone()));
        }
        self.open.push(table.to_pointer());
        let mut items = Vec::new();
        while let Some(item) =
            table.raw_get::<Value>(items.len() + 1).ok().filter(|item| !item.is_nil())
        {
            items.push(self.tree(&item)?);
        }
        // Sorted, because Lua's own order may differ from run to run.
        let (mut members, mut unnamed) = (BTreeMap::new(), 0);
        for (level, layer) in
            std::iter::successors(Some(table.clone()), prototype).take(limits::NESTING).enumerate()
        {
            // The host asks for the keys that it knows, and the function may answer any.
            if index_of(&layer).is_some_and(|index| index.is_function()) {
                self.findings.push(differs(self.span.clone(), "a function as `__index`"));
            }
            for (key, value) in layer.pairs::<Value, Value>().flatten() {
                self.spend(0)?;
                let Value::String(key) = key else {
                    unnamed += usize::from(level == 0);
                    continue;
                };
                let key = self.string(&key)?;
                if !members.contains_key(&key) && (level == 0 || key != "__index") {
                    members.insert(key, self.tree(&value)?);
                }
            }
        }
        if unnamed > items.len() {
            self.ignore(
                "entries after a gap in a list, or under keys that are not names, are ignored"
                    .into(),
            );
        }
        self.open.pop();
        Ok(self.list_or_record(items, members))
    }

    fn list_or_record(
        &mut self,
        mut items: Vec<Tree<'static>>,
        mut members: BTreeMap<Cow<'static, str>, Tree<'static>>,
    ) -> Data<'static> {
        let is_nil = |tree: &Tree| matches!(tree.data, Data::Null);
        members.retain(|_, value| !is_nil(value));
        let shape = table::shape(
            items.iter().map(|item| Item { span: item.span.clone(), is_nil: is_nil(item) }),
            members.keys().map(|key| (&**key, self.span.clone())),
            |finding| self.findings.push(finding),
        );
        match shape {
            Shape::List { length } => {
                items.truncate(length);
                Data::Array(items)
            }
            Shape::Record => {
                let member = |(key, value)| Member { key, key_span: self.span.clone(), value };
                Data::Object(members.into_iter().map(member).collect())
            }
            Shape::Empty => Data::EmptyTable,
        }
    }
}

/// The table that `table` inherits named fields from.
fn prototype(table: &Table) -> Option<Table> {
    index_of(table)?.as_table().cloned()
}

fn index_of(table: &Table) -> Option<Value> {
    table.metatable()?.raw_get("__index").ok()
}
