//! One file for each command.

pub mod bench;
mod bochs;
pub mod check_c;
pub mod cross;
pub mod dist;
pub mod downstream;
pub mod install_c;
pub mod python;
pub mod show;
mod targets;
pub mod verify;
mod weight;
mod wine;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use xshell::{Cmd, Shell, cmd};

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the workspace")
}

pub fn target_dir() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// The seed of the random checks: the given one, or else that in `WHT_SEED`, or else 1.
fn seed(shell: &Shell, given: Option<&str>) -> Result<String> {
    let seed = given.map(str::to_owned).or(shell.var("WHT_SEED").ok()).unwrap_or("1".into());
    seed.parse::<u64>().with_context(|| format!("the seed `{seed}` is not a whole number"))?;
    Ok(seed)
}

fn succeeds(command: Cmd) -> bool {
    command.quiet().ignore_stdout().ignore_stderr().run().is_ok()
}

/// Installs those of these Debian packages that are missing.
fn install_packages(shell: &Shell, packages: &[&str]) -> Result<()> {
    let is_missing = |package: &&str| !succeeds(cmd!(shell, "dpkg --status {package}"));
    let missing: Vec<&str> = packages.iter().copied().filter(is_missing).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let advice = format!("this needs x86-64 Debian, and root to install: {}", missing.join(" "));
    shell.set_var("DEBIAN_FRONTEND", "noninteractive");
    cmd!(shell, "apt-get update -qq").run().context(advice.clone())?;
    cmd!(shell, "apt-get install -y -qq --no-install-recommends {missing...}").run().context(advice)
}
