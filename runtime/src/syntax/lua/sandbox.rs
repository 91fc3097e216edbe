//! Runs a computed manifest in Lua 5.1, with bounded time and memory and no way out.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;
use std::sync::{OnceLock, mpsc};
use std::time::Instant;

use mlua::chunk::ChunkMode;
use mlua::{
    Error, Function, HookTriggers, Lua, LuaOptions, LuaString, StdLib, Table, Value, VmState,
};

use super::chunk::{self, Chunk};
use super::random::Random;
use super::{pattern_cost, snapshot};
use crate::diagnostics::{Finding, builtin};
use crate::limits;
use crate::syntax::tree::Parse;
use crate::text::{printable, size};

const CHUNK: &str = "manifest";
/// The name of our own Lua code in messages.
const OWN_CHUNK: &str = "sandbox";

static LIBRARY: OwnCode = OwnCode::new(include_str!("library.lua"));
static PRELUDE: OwnCode = OwnCode::new(include_str!("prelude.lua"));

/// Lua of ours. Compiling it takes longer than running most manifests, so that is done once.
struct OwnCode {
    text: &'static str,
    bytecode: OnceLock<Vec<u8>>,
}

impl OwnCode {
    const fn new(text: &'static str) -> Self {
        Self { text, bytecode: OnceLock::new() }
    }

    fn load(&self, lua: &Lua) -> mlua::Result<Function> {
        if let Some(bytecode) = self.bytecode.get() {
            return lua.load(&bytecode[..]).set_mode(ChunkMode::Binary).into_function();
        }
        let function = lua.load(self.text).set_name(format!("={OWN_CHUNK}")).into_function()?;
        self.bytecode.get_or_init(|| function.dump(false));
        Ok(function)
    }
}

/// What came of running a manifest.
struct Evaluation {
    /// The values live in it.
    _lua: Lua,
    value: Value,
    /// The set of undefined globals that the program read.
    undefined: Table,
    /// Whether it went through several names of a table.
    is_order_used: bool,
}

/// What a manifest used that LuaJIT may answer otherwise, each with its first line.
type Differences = Rc<RefCell<Vec<(String, Option<usize>)>>>;

/// The order in which a table's names come. LuaJIT's changes from run to run.
#[derive(Clone, Copy, PartialEq)]
enum Order {
    Forwards,
    Backwards,
}

pub(super) fn run(text: &str) -> Result<Parse<'static>, Finding> {
    let chunk = Chunk::new(text)?;
    let (sender, receiver) = mpsc::channel();
    let (text, last_return) = (text.to_owned(), chunk.last_return.clone());
    // The hook ends runaway code. The thread is for what no hook reaches, such as Lua's compiler.
    let worker = std::thread::Builder::new().stack_size(16 << 20).spawn(move || {
        sender.send(read(&chunk, &text)).ok();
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

fn read(
    Chunk { source, last_return, bare_values }: &Chunk,
    text: &str,
) -> Result<Parse<'static>, Finding> {
    let (deadline, differences) = (Instant::now() + limits::LUA_TIME, Differences::default());
    let evaluation =
        evaluate(source, deadline, Order::Forwards, &differences).map_err(|error| {
            match Instant::now() > deadline {
                true => out_of_time(last_return.clone()),
                false => explain(&error, text, last_return.clone(), &differences),
            }
        })?;
    let take = |evaluation: Evaluation| snapshot::take(&evaluation.value, last_return.clone());
    let was_undefined = |span: &&Range<usize>| {
        evaluation.undefined.raw_get(&text[(*span).clone()]).unwrap_or(false)
    };
    let slips = Vec::from_iter(bare_values.iter().filter(was_undefined));
    let is_order_used = evaluation.is_order_used;
    let mut parse = take(evaluation)?;
    parse.findings.extend(slips.into_iter().map(|span| chunk::undefined(text, span.clone())));

    let note = |cause: &str| differences.borrow_mut().push((cause.to_owned(), None));
    if is_order_used {
        let again = evaluate(source, deadline, Order::Backwards, &Differences::default());
        let other = again.ok().and_then(|again| take(again).ok());
        if other.is_none_or(|other| !snapshot::are_equal(&other.tree, &parse.tree)) {
            note("the order in which a table gives its names");
        }
    }
    // C writes a sign on what is not a number, and `..` cannot be told not to.
    if !text.contains("-nan") && snapshot::has_text(&parse.tree, "-nan") {
        note("the text of what is not a number");
    }
    parse.findings.extend(differences.take().into_iter().map(|(cause, line)| {
        let span = line.and_then(|line| line_span(text, line)).unwrap_or(last_return.clone());
        snapshot::differs(span, &cause)
    }));
    Ok(parse)
}

fn evaluate(
    source: &str,
    deadline: Instant,
    order: Order,
    differences: &Differences,
) -> mlua::Result<Evaluation> {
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
    let noted = differences.clone();
    let differs = lua.create_function(move |lua, cause: String| {
        if noted.borrow().iter().all(|(known, _)| *known != cause) {
            noted.borrow_mut().push((cause, current_line(lua)));
        }
        Ok(())
    })?;
    let mut random = Random::new(0.0);
    let draw = lua.create_function_mut(move |_, seed: Option<f64>| {
        let Some(seed) = seed else { return Ok(Some(random.fraction())) };
        random = Random::new(seed);
        Ok(None)
    })?;
    let log2 = lua.create_function(|_, number: f64| Ok(number.log2()))?;
    let (translated, length): (Value, Value) = LIBRARY.load(&lua)?.call((&differs, log2, draw))?;
    let tools = lua.create_table()?;
    tools.set("rehearse", lua.create_function(rehearse)?)?;
    tools.set("out_of_time", lua.create_function(move |_, ()| Ok(is_late()))?)?;
    tools.set("differs", differs)?;
    tools.set("translated", translated)?;
    tools.set("jit", jit(&lua)?)?;
    tools.set("length", length)?;
    tools.set("length_name", chunk::LENGTH)?;
    tools.set("is_backwards", order == Order::Backwards)?;
    let (globals, undefined): (Table, Table) = PRELUDE.load(&lua)?.call(&tools)?;

    lua.set_memory_limit(limits::LUA_BYTES)?;
    // Often, because one instruction can copy megabytes.
    lua.set_hook(HookTriggers::new().every_nth_instruction(32), move |_, _| {
        if is_late() { Err(Error::runtime("out of time")) } else { Ok(VmState::Continue) }
    })?;
    let chunk = lua.load(source).set_name(format!("={CHUNK}")).set_mode(ChunkMode::Text);
    let value = chunk.set_environment(globals).eval()?;
    let is_order_used = tools.get("is_order_used")?;
    Ok(Evaluation { _lua: lua, value, undefined, is_order_used })
}

/// The line of the manifest that is running.
fn current_line(lua: &Lua) -> Option<usize> {
    let line = |frame: &mlua::debug::Debug| {
        frame.current_line().filter(|_| frame.source().short_src.is_some_and(|name| name == CHUNK))
    };
    (0..16).map_while(|level| lua.inspect_stack(level, line)).flatten().next()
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

fn explain(
    error: &Error,
    text: &str,
    last_return: Range<usize>,
    differences: &Differences,
) -> Finding {
    let (rule, message) = match error {
        Error::CallbackError { cause, .. } => {
            return explain(cause, text, last_return, differences);
        }
        Error::SyntaxError { message, .. } => (&builtin::SYNTAX, message.clone()),
        Error::RuntimeError(message) | Error::MemoryError(message) => {
            (&builtin::LUA_EVALUATION, message.clone())
        }
        other => (&builtin::LUA_EVALUATION, other.to_string()),
    };
    let first_line = message.lines().next().unwrap_or_default();
    let cause = [CHUNK, OWN_CHUNK].iter().find_map(|name| located(first_line, name));
    let cause = cause.map_or(first_line, |(_, cause)| cause);
    // An error inside our own functions has the manifest's line only in its traceback.
    let line = message.lines().find_map(|line| located(line.trim_start(), CHUNK));
    let span = line.and_then(|(line, _)| line_span(text, line)).unwrap_or(last_return);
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
    let cause = chunk::as_written(&printable(&cause[..cause.floor_char_boundary(200)]));
    let message = match differences.borrow().last() {
        Some((used, _)) => {
            format!("the manifest sandbox cannot evaluate this, which uses {used}: {cause}")
        }
        None => format!("Lua cannot evaluate the manifest: {cause}"),
    };
    Finding::at_span(rule, span, message)
}

/// The line and the rest of a message that starts with a place in `chunk`.
fn located<'m>(message: &'m str, chunk: &str) -> Option<(usize, &'m str)> {
    let (line, rest) = message.strip_prefix(chunk)?.strip_prefix(':')?.split_once(": ")?;
    Some((line.parse().ok()?, rest))
}

fn line_span(text: &str, line: usize) -> Option<Range<usize>> {
    let mut lines = text.split_inclusive('\n');
    let start: usize = lines.by_ref().take(line.checked_sub(1)?).map(str::len).sum();
    let line = lines.next()?;
    let start = start + line.len() - line.trim_start().len();
    Some(start..start + line.trim().len())
}
