//! The same as `quadlink emit`.

fn main() -> std::process::ExitCode {
    quadlink::cli::emit()
}
