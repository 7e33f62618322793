//! `cargo xtask bench` and `cargo xtask scale`.

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

pub fn criterion(shell: &Shell, filter: &[&str]) -> Result<()> {
    Ok(cmd!(shell, "cargo bench --package wht-benches --bench transforms -- {filter...}").run()?)
}

pub fn peers(shell: &Shell, sections: &[&str]) -> Result<()> {
    let environment = super::target_dir().join("peers-venv");
    let python = environment.join("bin/python");
    if !python.exists() {
        cmd!(shell, "python3 -m venv {environment}")
            .run()
            .context("the peers need Python 3.10 or later")?;
    }
    cmd!(shell, "{python} -m pip install --quiet --requirement benches/requirements.txt").run()?;
    let build = "run --release --package wht-benches --features peers --bin peers".split(' ');
    Ok(cmd!(shell, "cargo {build...} -- {python} {sections...}").run()?)
}

pub fn scale(shell: &Shell) -> Result<()> {
    Ok(cmd!(shell, "cargo run --release --package wht-benches --bin scale").run()?)
}
