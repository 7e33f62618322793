//! The project's commands.

mod commands;

use anyhow::{Result, bail};
use xshell::Shell;

const USAGE: &str = "\
cargo xtask verify [--seed N]            the Rust tests, the snapshots and the proof
      [--all]                            and the checks that need builds of their own
cargo xtask show SIZE ORDERING           the factorization, the matrix and the code
      [--via NAME] [--inverse]           of another algorithm, or of the transpose
      [--svg FILE]                       and draw the flow graph
cargo xtask pictures                     redraw the pictures of docs/orderings.md
cargo xtask bench [FILTER]               the criterion suite
cargo xtask bench --peers [SECTION...]   race other libraries, and update docs/performance.md
cargo xtask bench --cliffs               search for sizes and calls that are unusually slow
cargo xtask scale                        2^30 f32 and 2^32 i16; needs 9 GiB
cargo xtask python                       build the Python package, and run its tests and lints
cargo xtask install-c --prefix DIR       install the C library, under $DESTDIR if that is set
      [--libdir DIR]                     with the libraries there, and not in lib
cargo xtask check-c                      use the C library from C and C++
cargo xtask cross                        other targets, and each feature alone
cargo xtask downstream [--sizes]         use the crates from outside the checkout
cargo xtask dist                         build and check what a release uploads";

fn main() -> std::process::ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match run(&arguments.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(()) => std::process::ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            std::process::ExitCode::FAILURE
        }
    }
}

fn run(arguments: &[&str]) -> Result<()> {
    let shell = Shell::new()?;
    shell.change_dir(commands::root());
    match arguments {
        ["verify", options @ ..] => commands::verify::run(&shell, options),
        ["show", size, ordering, options @ ..] => commands::show::run(size, ordering, options),
        ["pictures"] => commands::show::pictures(&shell),
        ["bench", "--peers", sections @ ..] => commands::bench::peers(&shell, sections),
        ["bench", "--cliffs"] => commands::bench::cliffs(&shell),
        ["bench", filter @ ..] => commands::bench::criterion(&shell, filter),
        ["scale"] => commands::bench::scale(&shell),
        ["python"] => commands::python::run(&shell),
        ["install-c", options @ ..] => commands::install_c::run(&shell, options),
        ["check-c"] => commands::check_c::run(&shell),
        ["dist"] => commands::dist::run(&shell),
        ["cross"] => commands::cross::run(&shell),
        ["downstream"] => commands::downstream::run(&shell, false),
        ["downstream", "--sizes"] => commands::downstream::run(&shell, true),
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("`{}` is no command; the commands are:\n\n{USAGE}", arguments.join(" ")),
    }
}
