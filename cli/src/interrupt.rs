//! An interrupted command leaves no temporary file.

use plugspec_host::internal::abandon_staging;

/// From now on, a signal first removes what is staged, and then ends the process as it would have.
#[cfg(unix)]
pub(crate) fn tidy_up_first() {
    use std::io::IsTerminal;

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    // `nohup` takes the terminal away, and then a hang-up must stay ignored.
    let hang_up = std::io::stderr().is_terminal().then_some(SIGHUP);
    // Without a handler, the next run removes what is left.
    let Ok(mut signals) =
        signal_hook::iterator::Signals::new([SIGINT, SIGTERM].into_iter().chain(hang_up))
    else {
        return;
    };
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().next() {
            abandon_staging();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
            std::process::exit(128 + signal);
        }
    });
}

/// From now on, Ctrl-C first removes what is staged.
#[cfg(windows)]
pub(crate) fn tidy_up_first() {
    const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;
    // Without a handler, the next run removes what is left.
    let _ = ctrlc::set_handler(|| {
        abandon_staging();
        std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed());
    });
}
