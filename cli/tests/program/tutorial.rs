//! The commands of `docs/tutorial.md` print what it shows.

use crate::project::{Project, Run};

const TUTORIAL: &str = include_str!("../../../docs/tutorial.md");

/// Words, where double quotes hold spaces.
fn words(command: &str) -> Vec<&str> {
    let pieces = command.split('"').enumerate();
    let split = |(position, piece)| {
        if position % 2 == 1 { vec![piece] } else { Vec::from_iter(str::split_whitespace(piece)) }
    };
    pieces.flat_map(split).collect()
}

/// A `…` stands for the rest of its line.
fn is_as_shown(printed: &str, shown: &str) -> bool {
    let fits = |(printed, shown): (&str, &str)| match shown.split_once('…') {
        Some((start, _)) => printed.starts_with(start),
        None => printed == shown,
    };
    printed.trim_end().lines().count() == shown.trim_end().lines().count()
        && printed.lines().zip(shown.lines()).all(fits)
}

/// A block of the kind `diff` names a file, and changes or adds lines in it.
fn apply(project: &Project, block: &str) {
    let path = block.lines().find_map(|line| line.strip_prefix("+++ ")).unwrap();
    let side = |sign| {
        String::from_iter(
            block
                .lines()
                .skip(1)
                .filter_map(|line| Some(line.strip_prefix(sign)?.to_owned() + "\n")),
        )
    };
    match side('-') {
        old if old.is_empty() => project.write(path, side('+')),
        old => project.edit(path, &old, &side('+')),
    }
}

#[test]
fn each_command_prints_what_the_page_shows() {
    let (project, mut commands) = (Project::new(&[]), Vec::new());
    for (kind, block) in
        TUTORIAL.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
    {
        if kind == "diff" {
            apply(&project, block);
            continue;
        }
        assert_eq!(kind, "console");
        for (command, shown) in
            block.split("$ plugspec ").skip(1).filter_map(|session| session.split_once('\n'))
        {
            let words = words(command);
            let run = Run::from(project.command(words[0]).args(&words[1..]).output().unwrap());
            assert!(
                is_as_shown(&[&*run.out, &run.err].concat(), shown),
                "{command}\n{}{}",
                run.out,
                run.err
            );
            assert_eq!(
                run.code != 0,
                ["error[", "breaking:"].iter().any(|sign| shown.contains(sign)),
                "{command}"
            );
            commands.push(words[0]);
        }
    }
    assert!(commands.starts_with(&["init"]) && commands.contains(&"catalog"), "{commands:?}");
}
