//! Parses scripts in another process, which ends itself when it takes too much time or memory.
//!
//! A thread cannot be stopped, and an overflow of its stack ends the program. A process can be.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};
use std::{env, thread};

use plugspec_runtime::limits;

use super::budget::Budget;
use super::outline::{Flaw, Outline};
use super::parse::Job;

/// Tells a process that it is a worker.
const VARIABLE: &str = "PLUGSPEC_SCRIPT_WORKER";
/// A worker's first line. The program may have been replaced by another version since it started.
const GREETING: &str = concat!("plugspec script worker ", env!("CARGO_PKG_VERSION"));
/// More than the memory limit, so that a deep script meets that limit and never the stack's end.
const STACK: usize = 2 * limits::SCRIPT_MEMORY;
const WATCH_INTERVAL: Duration = Duration::from_millis(4);
/// A worker that has read a script of this length may hold much memory, and is not kept.
const LONG: usize = 256 << 10;

static CAN_START: AtomicBool = AtomicBool::new(false);
static IDLE: Mutex<Vec<Worker>> = Mutex::new(Vec::new());

/// Lets checks read large and intricate scripts, in worker processes that have limits of time and
/// memory. Without it such a script gets a warning, and TypeScript is only searched for names.
///
/// Call it first in `main`. A worker is this program, started again with the same arguments. There
/// this function serves its parent and never returns.
pub fn use_workers() {
    if env::var_os(VARIABLE).is_some() {
        std::process::exit(i32::from(serve().is_err()));
    }
    CAN_START.store(true, Ordering::Relaxed);
}

pub(super) fn run(job: &Job, budget: &Budget) -> Result<Outline, Flaw> {
    let time = budget.left()?;
    let idle = || IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    let known = idle().pop();
    let mut worker = known.or_else(Worker::start).ok_or(Flaw::NoWorker)?;
    let start = Instant::now();
    let reply = worker.ask(job, time).ok();
    // It ends first, so that the two processes do not both hold much.
    let worker = Some(worker).filter(|_| job.text.len() < LONG);
    let answer = reply.and_then(|bytes| postcard::from_bytes(&bytes).ok());
    let outcome = answer.unwrap_or(Err(Flaw::WorkerFailed));
    budget.charge(start.elapsed(), outcome.as_ref().err());
    if matches!(outcome, Ok(_) | Err(Flaw::Syntax { .. } | Flaw::ModuleSyntax(_))) {
        idle().extend(worker);
    }
    outcome
}

struct Worker {
    _process: Process,
    jobs: ChildStdin,
    replies: BufReader<ChildStdout>,
}

/// Ends with its owner. One that is idle when the program ends sees its input close.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

impl Worker {
    fn start() -> Option<Self> {
        const PATIENCE: Duration = Duration::from_secs(10);
        if !CAN_START.load(Ordering::Relaxed) {
            return None;
        }
        let mut command = Command::new(own_program().ok()?);
        command.args(env::args_os().skip(1)).env(VARIABLE, "1");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut process = Process(command.spawn().ok()?);
        let (jobs, mut replies) =
            (process.0.stdin.take()?, BufReader::new(process.0.stdout.take()?));
        // The program may print or wait before it gets to `use_workers`.
        let (sender, greeted) = mpsc::channel();
        let listen = move || {
            let mut lines = (&mut replies).lines().map_while(Result::ok);
            let is_greeted = lines.any(|line| line.ends_with(GREETING));
            sender.send(is_greeted.then_some(replies)).ok();
        };
        thread::Builder::new().spawn(listen).ok()?;
        let replies = greeted.recv_timeout(PATIENCE).ok().flatten();
        CAN_START.fetch_and(replies.is_some(), Ordering::Relaxed);
        Some(Self { _process: process, jobs, replies: replies? })
    }

    fn ask(&mut self, job: &Job, time: Duration) -> io::Result<Vec<u8>> {
        send(&mut self.jobs, &(job, time))?;
        receive(&mut self.replies)
    }
}

fn own_program() -> io::Result<PathBuf> {
    // On Linux this name holds even after an upgrade has replaced the file. Elsewhere it is anyone's.
    let link = PathBuf::from("/proc/self/exe");
    if cfg!(target_os = "linux") && link.exists() { Ok(link) } else { env::current_exe() }
}

fn send(output: &mut impl Write, message: &impl serde::Serialize) -> io::Result<()> {
    const HEAD: usize = size_of::<u32>();
    let mut bytes = postcard::to_extend(message, vec![0; HEAD]).map_err(io::Error::other)?;
    let length = u32::try_from(bytes.len() - HEAD).map_err(io::Error::other)?;
    bytes[..HEAD].copy_from_slice(&length.to_le_bytes());
    output.write_all(&bytes).and_then(|()| output.flush())
}

fn receive(input: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut length = [0; size_of::<u32>()];
    input.read_exact(&mut length)?;
    let mut bytes = Vec::new();
    input.take(u32::from_le_bytes(length).into()).read_to_end(&mut bytes).map(|_| bytes)
}

/// When the job in hand must be done.
static DEADLINE: Mutex<Option<Instant>> = Mutex::new(None);

fn deadline() -> MutexGuard<'static, Option<Instant>> {
    DEADLINE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn reply(outcome: &Result<Outline, Flaw>) -> io::Result<()> {
    send(&mut io::stdout().lock(), outcome)
}

/// One thread parses, and another watches it.
fn serve() -> io::Result<()> {
    let watcher = thread::Builder::new().spawn(watch)?;
    let work = move || -> io::Result<()> {
        writeln!(io::stdout(), "{GREETING}").and_then(|()| io::stdout().flush())?;
        loop {
            let request = receive(&mut io::stdin().lock())?;
            let (job, time): (Job, Duration) =
                postcard::from_bytes(&request).map_err(io::Error::other)?;
            *deadline() = Some(Instant::now() + time);
            watcher.thread().unpark();
            let outcome = job.run();
            // Past a limit, the watcher keeps the lock until the process ends.
            *deadline() = None;
            reply(&outcome)?;
        }
    };
    let parser = thread::Builder::new().stack_size(STACK).spawn(work)?;
    parser.join().unwrap_or_else(|_| Err(io::Error::other("the parser panicked")))
}

/// Answers for a job that has passed a limit, and ends the process. Between jobs it is parked.
fn watch() {
    loop {
        thread::sleep(WATCH_INTERVAL);
        let held = deadline();
        let Some(end) = *held else {
            drop(held);
            thread::park();
            continue;
        };
        let memory = memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem);
        let flaw = match (memory > limits::SCRIPT_MEMORY, Instant::now() > end) {
            (true, _) => Flaw::OutOfMemory,
            (_, true) => Flaw::OutOfTime,
            _ => continue,
        };
        std::process::exit(i32::from(reply(&Err(flaw)).is_err()));
    }
}
