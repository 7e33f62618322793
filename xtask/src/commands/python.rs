//! `cargo xtask python`: the package as it is installed, with its tests, lints and types.

use std::path::PathBuf;

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

const PACKAGE: &str = "crates/wht-python";

/// An environment that has the development tools and the wheel of this checkout. Gives its `bin`.
pub fn environment(shell: &Shell) -> Result<PathBuf> {
    let (root, wheels) =
        (super::target_dir().join("python-venv"), super::target_dir().join("wheels"));
    let bin = root.join("bin");
    if !bin.join("python").exists() {
        cmd!(shell, "python3 -m venv {root}").run().context("this needs Python 3.11 or later")?;
    }
    // Only the modules that are imported get compiled, and that once rather than in each process.
    shell.set_var("PYTHONDONTWRITEBYTECODE", "");
    let tools = format!("--requirement={PACKAGE}/requirements-dev.txt");
    cmd!(shell, "{bin}/python -m pip install --quiet --no-compile {tools}").run()?;
    shell.remove_path(&wheels)?;
    // Zig links against an old glibc, so that the wheel runs on any Linux since 2014.
    let portable = ["--zig", "--compatibility=manylinux2014"]
        .into_iter()
        .filter(|_| cfg!(target_os = "linux"));
    cmd!(
        shell,
        "{bin}/maturin build --release {portable...} --interpreter {bin}/python --out {wheels}"
    )
    .env("CARGO_ZIGBUILD_PYTHON_PATH", bin.join("python"))
    .run()?;
    let wheel = wheel(shell)?;
    cmd!(shell, "{bin}/python -m pip install --quiet --force-reinstall --no-deps {wheel}").run()?;
    Ok(bin)
}

/// The wheel that [`environment`] has built.
pub fn wheel(shell: &Shell) -> Result<PathBuf> {
    shell.read_dir(super::target_dir().join("wheels"))?.pop().context("maturin has built no wheel")
}

pub fn run(shell: &Shell) -> Result<()> {
    let (bin, cache) = (environment(shell)?, super::target_dir().join("mypy"));
    cmd!(shell, "{bin}/ruff check --no-cache {PACKAGE} benches").run()?;
    cmd!(shell, "{bin}/ruff format --no-cache --check {PACKAGE} benches").run()?;
    cmd!(
        shell,
        "{bin}/mypy --strict --cache-dir {cache} {PACKAGE}/python {PACKAGE}/examples benches"
    )
    .run()?;
    cmd!(shell, "{bin}/python -m mypy.stubtest --mypy-config-file pyproject.toml wht").run()?;
    Ok(cmd!(shell, "{bin}/python -m pytest --quiet -p no:cacheprovider").run()?)
}
