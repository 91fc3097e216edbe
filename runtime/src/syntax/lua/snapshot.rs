//! Copies what a computed manifest returned out of Lua.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ffi::c_void;
use std::ops::Range;

use mlua::{Table, Value};

use super::table;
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
    Ok(Parse {
        tree,
        findings: snapshot.findings.into_iter().collect(),
        broken: false,
        computed: true,
    })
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
        table::string(text.as_bytes().to_vec(), self.span.clone())
    }

    fn tree(&mut self, value: &Value) -> Result<Tree<'static>, Finding> {
        self.spend(0)?;
        let span = self.span.clone();
        let data = match value {
            Value::Boolean(flag) => Data::Bool(*flag),
            Value::Integer(integer) => table::number(*integer as f64, span.clone())?,
            Value::Number(number) => table::number(*number, span.clone())?,
            Value::String(text) => Data::String(self.string(text)?),
            Value::Table(table) => self.table(table)?,
            other => {
                self.ignore(format!(
                    "a {} in the returned table is not data, and is ignored",
                    other.type_name()
                ));
                Data::Nil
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
        let member = |(key, value)| Member { key, key_span: self.span.clone(), value };
        let members = members.into_iter().map(member).collect();
        Ok(table::table(items, members, |finding| self.findings.push(finding)))
    }
}

/// The table that `table` inherits named fields from.
fn prototype(table: &Table) -> Option<Table> {
    table.metatable()?.raw_get("__index").ok()
}
