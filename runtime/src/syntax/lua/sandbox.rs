//! Runs a computed manifest in Lua 5.1, with bounded time and memory and no way out.

use std::ops::Range;
use std::sync::mpsc;
use std::time::Instant;

use mlua::chunk::ChunkMode;
use mlua::{Error, HookTriggers, Lua, LuaOptions, LuaString, StdLib, Table, Value, VmState};

use super::chunk::{self, Chunk};
use super::{pattern_cost, snapshot};
use crate::diagnostics::{Finding, builtin};
use crate::limits;
use crate::syntax::tree::Parse;
use crate::text::{printable, size};

const CHUNK: &str = "manifest";

pub(super) fn run(text: &str) -> Result<Parse<'static>, Finding> {
    let Chunk { source, last_return, bare_values } = Chunk::new(text)?;
    let (sender, receiver) = mpsc::channel();
    let (text, span) = (text.to_owned(), last_return.clone());
    // The hook ends runaway code. The thread is for what no hook reaches, such as Lua's compiler.
    let worker = std::thread::Builder::new().stack_size(16 << 20).spawn(move || {
        let deadline = Instant::now() + limits::LUA_TIME;
        let outcome = match evaluate(&source, deadline) {
            Ok((_lua, value, undefined)) => snapshot::take(&value, span).map(|mut reading| {
                let was_undefined =
                    |span: &Range<usize>| undefined.raw_get(&text[span.clone()]).unwrap_or(false);
                let slips = bare_values.into_iter().filter(was_undefined);
                reading.findings.extend(slips.map(|span| chunk::undefined(&text, span)));
                reading
            }),
            Err(_) if Instant::now() > deadline => Err(out_of_time(span)),
            Err(error) => Err(explain(&error, &text, span)),
        };
        sender.send(outcome).ok();
    });
    if let Err(error) = worker {
        return Err(Finding::at_span(
            &builtin::LUA_EVALUATION,
            last_return,
            format!("cannot start Lua: {error}"),
        ));
    }
    receiver
        .recv_timeout(limits::LUA_TIME * 9 / 5)
        .unwrap_or_else(|_| Err(out_of_time(last_return)))
}

/// Also returns the set of undefined globals that the program read.
fn evaluate(source: &str, deadline: Instant) -> mlua::Result<(Lua, Value, Table)> {
    let lua = Lua::new_with(StdLib::STRING | StdLib::TABLE | StdLib::MATH, LuaOptions::new())?;
    let rehearse =
        move |_: &Lua, (subject, pattern, start, every): (LuaString, LuaString, f64, bool)| {
            let subject = subject.as_bytes();
            let start = if start < 0.0 { subject.len() as f64 + start } else { start - 1.0 };
            pattern_cost::rehearse(
                &subject,
                &pattern.as_bytes(),
                (start as usize).min(subject.len()),
                every,
                deadline,
            )
            .map_err(|_| Error::runtime("a string pattern is too complex"))
        };
    let is_late = move || Instant::now() > deadline;
    let guards = (
        lua.create_function(rehearse)?,
        lua.create_function(move |_, ()| Ok(is_late()))?,
        jit(&lua)?,
    );
    let (globals, undefined): (Table, Table) =
        lua.load(include_str!("prelude.lua")).set_name("=sandbox").call(guards)?;

    lua.set_memory_limit(limits::LUA_BYTES)?;
    // Often, because one instruction can copy megabytes.
    lua.set_hook(HookTriggers::new().every_nth_instruction(32), move |_, _| {
        if is_late() { Err(Error::runtime("out of time")) } else { Ok(VmState::Continue) }
    })?;
    let chunk = lua.load(source).set_name(format!("={CHUNK}")).set_mode(ChunkMode::Text);
    let value = chunk.set_environment(globals).eval()?;
    Ok((lua, value, undefined))
}

/// What LuaJIT's table of this name says of the system that runs the check.
fn jit(lua: &Lua) -> mlua::Result<Table> {
    let os = match std::env::consts::OS {
        "windows" => "Windows",
        "macos" => "OSX",
        "linux" => "Linux",
        _ => "POSIX",
    };
    let arch = match std::env::consts::ARCH {
        "x86_64" => "x64",
        "aarch64" => "arm64",
        other => other,
    };
    let table = lua.create_table_from([("os", os), ("arch", arch), ("version", "LuaJIT 2.1")])?;
    table.set("version_num", 20199).map(|()| table)
}

fn out_of_time(span: Range<usize>) -> Finding {
    let message = format!(
        "the manifest runs longer than the time limit of {} ms",
        limits::LUA_TIME.as_millis()
    );
    Finding::at_span(&builtin::LUA_LIMIT, span, message)
}

fn explain(error: &Error, text: &str, last_return: Range<usize>) -> Finding {
    let (rule, message) = match error {
        Error::CallbackError { cause, .. } => return explain(cause, text, last_return),
        Error::SyntaxError { message, .. } => (&builtin::SYNTAX, message.clone()),
        Error::RuntimeError(message) | Error::MemoryError(message) => {
            (&builtin::LUA_EVALUATION, message.clone())
        }
        other => (&builtin::LUA_EVALUATION, other.to_string()),
    };
    let message = message.lines().next().unwrap_or_default();
    let located =
        message.strip_prefix(CHUNK).and_then(|rest| rest.strip_prefix(':')?.split_once(": "));
    let span =
        located.and_then(|(line, _)| line_span(text, line.parse().ok()?)).unwrap_or(last_return);
    let cause = located.map_or(message, |(_, cause)| cause);
    if cause.starts_with("not enough memory") {
        let limit = size(limits::LUA_BYTES as u64);
        return Finding::at_span(
            &builtin::LUA_LIMIT,
            span,
            format!("the manifest needs more than the memory limit of {limit}"),
        );
    }
    if cause.contains("too many syntax levels") {
        return crate::syntax::tree::too_deep(span);
    }
    let cause = printable(&cause[..cause.floor_char_boundary(200)]).into_owned();
    Finding::at_span(rule, span, format!("Lua cannot evaluate the manifest: {cause}"))
}

fn line_span(text: &str, line: usize) -> Option<Range<usize>> {
    let mut lines = text.split_inclusive('\n');
    let start: usize = lines.by_ref().take(line.checked_sub(1)?).map(str::len).sum();
    let line = lines.next()?;
    let start = start + line.len() - line.trim_start().len();
    Some(start..start + line.trim().len())
}
