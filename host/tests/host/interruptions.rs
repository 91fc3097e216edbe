//! Whatever stops an install, one release stays whole.

use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use plugspec_host::Store;
use tempfile::{TempDir, tempdir};

use crate::fixtures::{read, release, store, under, write, zip};

/// Version 1 is installed, and `2.zip` is at hand.
fn upgradable() -> TempDir {
    let home = tempdir().unwrap();
    write(home.path().join("plugins/org.a"), &release("org.a", 1));
    zip(home.path().join("2.zip"), &release("org.a", 2));
    home
}

/// Calls `interrupt` with the number of each step. Also returns their count so far.
fn numbered(
    home: &Path,
    interrupt: impl Fn(usize) -> io::Result<()> + Send + Sync + 'static,
) -> (Store, Arc<AtomicUsize>) {
    let count = Arc::new(AtomicUsize::new(0));
    let counter = count.clone();
    (
        store(home).before_each_step(move |_| interrupt(counter.fetch_add(1, Ordering::Relaxed))),
        count,
    )
}

fn step_count() -> usize {
    let home = upgradable();
    let (store, count) = numbered(home.path(), |_| Ok(()));
    store.install(home.path().join("2.zip")).unwrap();
    count.load(Ordering::Relaxed)
}

/// After the next operation, the folder holds exactly one release. Returns which.
fn whole_version(home: &TempDir) -> u32 {
    let listing = store(home).list().unwrap();
    assert!(listing.problems.is_empty(), "{:?}", listing.problems);
    let version = listing.plugins[0].version.as_ref().unwrap().parse().unwrap();
    assert_eq!(read(&home.path().join("plugins")), under("org.a", release("org.a", version)));
    version
}

#[test]
fn a_failure_at_any_step_leaves_the_release_that_the_result_names() {
    let mut outcomes = Vec::new();
    for failing in 0..step_count() {
        // Once, and from then on, so that the recovery fails too.
        for last in [failing, usize::MAX] {
            let home = upgradable();
            let fail = move |step| {
                if (failing..=last).contains(&step) {
                    Err(io::ErrorKind::StorageFull.into())
                } else {
                    Ok(())
                }
            };
            let is_installed =
                numbered(home.path(), fail).0.install(home.path().join("2.zip")).is_ok();
            assert_eq!(whole_version(&home), if is_installed { 2 } else { 1 }, "step {failing}");
            outcomes.push(is_installed);
        }
    }
    assert!(outcomes.contains(&true) && outcomes.contains(&false));
}

#[test]
fn a_kill_at_any_step_leaves_one_release_whole() {
    // The child is this test again. It stops at a step, and waits to be killed.
    if let (Some(home), Ok(fatal)) = (std::env::var_os("VICTIM_HOME"), std::env::var("VICTIM_STEP"))
    {
        let wait = move |step: usize| {
            if step.to_string() == fatal {
                eprintln!("waiting");
                io::stdin().read_line(&mut String::new())?;
            }
            Ok(())
        };
        numbered(home.as_ref(), wait).0.install(Path::new(&home).join("2.zip")).unwrap();
        return;
    }
    let kill_at = |step: usize| {
        let home = upgradable();
        let mut child = Command::new(std::env::current_exe().unwrap())
            .args(["a_kill_at_any_step", "--no-capture"])
            .env("VICTIM_HOME", home.path())
            .env("VICTIM_STEP", step.to_string())
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let said = BufReader::new(child.stderr.as_mut().unwrap()).lines().next();
        child.kill().unwrap();
        assert!(!child.wait().unwrap().success());
        assert_eq!(said.unwrap().unwrap(), "waiting");
        whole_version(&home)
    };
    let versions: Vec<_> = (0..step_count()).map(kill_at).collect();
    assert!(
        versions.is_sorted() && versions.starts_with(&[1]) && versions.ends_with(&[2]),
        "{versions:?}"
    );
}

#[test]
fn installs_at_once_do_not_mix() {
    let home = upgradable();
    let sources = [2, 3]
        .map(|version| write(home.path().join(version.to_string()), &release("org.a", version)));
    for _ in 0..10 {
        std::thread::scope(|scope| {
            for source in &sources {
                // Pausing at each step invites the other one in.
                let pause = |_| {
                    std::thread::sleep(std::time::Duration::from_millis(1));
                    Ok(())
                };
                let store = numbered(home.path(), pause).0.allow_downgrade(true);
                scope.spawn(move || store.install(source).unwrap());
            }
        });
        assert!(whole_version(&home) >= 2);
    }
}
