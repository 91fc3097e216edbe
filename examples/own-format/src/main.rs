fn main() -> std::process::ExitCode {
    plugspec_cli::run("themecheck", "1.0.0", &[&themecheck::theme::FORMAT])
}
