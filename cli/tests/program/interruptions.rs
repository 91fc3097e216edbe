//! `pack` and `catalog`, stopped at moments that are spread over a whole run.

use std::fs;
use std::process::Child;
use std::time::Instant;

use crate::project::{Project, SCRIPT, VALID};

const MOMENTS: u32 = 20;
const PACK: &str = "pack . --out dist";
const CATALOG: &str = "catalog dist --base-url . --out dist";

/// Gives the plugin other content, and returns what `arguments` then make of `output`.
fn release(project: &Project, number: u32, arguments: &str, output: &str) -> Vec<u8> {
    let data = (0..20_000u32)
        .flat_map(|position| (position + number).wrapping_mul(0x9e37_79b9).to_le_bytes());
    project.write("data.bin", Vec::from_iter(data));
    project.succeed(PACK);
    project.succeed(arguments);
    fs::read(project.path(output)).unwrap()
}

/// Calls `verify` after each stop.
fn stop_throughout(
    arguments: &str,
    output: &str,
    stop: impl Fn(&mut Child),
    verify: impl Fn(&Project),
) {
    let project = Project::new(&[("plugin.json", VALID), ("a.js", SCRIPT)]);
    let old = release(&project, 1, arguments, output);
    let old_checksum = project.read("dist/a.zip.sha256");
    let new = release(&project, 2, arguments, output);
    let new_checksum = project.read("dist/a.zip.sha256");
    let start = Instant::now();
    project.succeed(arguments);
    let (whole, names) = (start.elapsed(), project.names("dist"));
    for moment in 0..=MOMENTS {
        project.write(output, &old);
        project.write(
            "dist/a.zip.sha256",
            if arguments == PACK { &old_checksum } else { &new_checksum },
        );
        let mut child = project.command(arguments).spawn().unwrap();
        std::thread::sleep(whole * moment / MOMENTS);
        stop(&mut child);
        child.wait().unwrap();

        let found = fs::read(project.path(output)).unwrap();
        assert!(found == old || found == new, "at moment {moment}");
        let fitting = if found == old && arguments == PACK { &old_checksum } else { &new_checksum };
        assert!(
            fs::read_to_string(project.path("dist/a.zip.sha256"))
                .ok()
                .is_none_or(|line| line == *fitting)
        );
        verify(&project);
        project.run("pack . --list").assert(0, "would hold 3 files");
    }
    project.succeed(arguments);
    assert_eq!((fs::read(project.path(output)).unwrap(), project.names("dist")), (new, names));
}

#[test]
fn a_kill_leaves_the_old_output_or_the_new_and_the_next_run_tidies_up() {
    for (arguments, output) in [(PACK, "dist/a.zip"), (CATALOG, "dist/plugin-index.json")] {
        stop_throughout(arguments, output, |child| drop(child.kill()), |_| {});
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_nothing_behind() {
    for signal in ["INT", "TERM"] {
        let send = |child: &mut Child| {
            let script = format!("kill -s {signal} {}", child.id());
            assert!(
                std::process::Command::new("sh").args(["-c", &script]).status().unwrap().success()
            );
        };
        stop_throughout(PACK, "dist/a.zip", send, |project| {
            assert_eq!(project.names("dist"), ["a.zip", "a.zip.sha256"])
        });
    }
}

#[cfg(unix)]
#[test]
fn a_full_disk_gives_one_message_and_no_file() {
    let noise = String::from_iter(
        (0..40_000u32).map(|number| number.wrapping_mul(0x9e37_79b9).to_string()),
    );
    let project = Project::new(&[("plugin.json", VALID), ("a.js", SCRIPT), ("data.txt", &noise)]);
    let mut shell = std::process::Command::new("sh");
    shell.args([
        "-c",
        r#"trap "" XFSZ; ulimit -f 20; exec "$0" pack ."#,
        env!("CARGO_BIN_EXE_plugspec"),
    ]);
    let run = crate::project::Run::from(shell.current_dir(project.path(".")).output().unwrap());
    assert!(
        run.code == 2
            && run.err.starts_with("error: cannot write `a.zip`")
            && run.err.lines().count() == 2,
        "{run:?}"
    );
    assert_eq!(project.names("."), ["a.js", "data.txt", "plugin.json"]);
}

#[test]
fn runs_into_one_folder_leave_each_others_work_alone() {
    let project = Project::new(&[("p/plugin.json", VALID), ("p/a.js", SCRIPT)]);
    let children = [0, 1, 2, 3, 4, 5]
        .map(|number| project.command(&format!("pack p --out dist/{number}.zip")).spawn().unwrap());
    assert!(children.map(|mut child| child.wait().unwrap()).iter().all(|status| status.success()));
    assert_eq!(project.names("dist").len(), 12);
}
