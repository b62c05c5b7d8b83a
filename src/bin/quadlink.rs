//! The `quadlink` command.

fn main() -> std::process::ExitCode {
    quadlink::cli::quadlink()
}
