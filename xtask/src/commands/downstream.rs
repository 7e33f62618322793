//! `cargo xtask downstream`: the crates as a dependency, from outside the checkout.

use std::path::Path;

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

pub const CRATES: [&str; 4] = ["wht-algebra", "wht-codegen", "wht-macros", "wht"];
const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn run(shell: &Shell, macro_sizes: bool) -> Result<()> {
    let outside = shell.create_temp_dir()?;
    let outside = outside.path();
    let packaged = unpack(shell, outside)?;
    let _moved = shell.push_dir(outside);
    shell.set_var("CARGO_TARGET_DIR", outside.join("target"));

    shell.write_file("facade/src/lib.rs", include_str!("../../downstream/facade.rs"))?;
    shell.write_file(
        "facade/Cargo.toml",
        manifest("facade", &format!("walsh = {{ package = 'wht', version = '{VERSION}' }}")),
    )?;
    shell.write_file("strict/src/main.rs", include_str!("../../downstream/strict.rs"))?;
    shell.write_file(
        "strict/Cargo.toml",
        manifest("strict", "facade.path = '../facade'") + &packaged,
    )?;
    cmd!(shell, "cargo clippy --quiet --manifest-path strict/Cargo.toml").run()?;
    cmd!(shell, "cargo run --quiet --manifest-path strict/Cargo.toml").run()?;
    println!("checked: the packages, renamed, through a re-export, under clippy::pedantic");
    super::weight::compare(shell, outside, macro_sizes)
}

/// Unpacks what `cargo package` makes, and gives the table that points a manifest at it.
fn unpack(shell: &Shell, into: &Path) -> Result<String> {
    let packages = CRATES.map(|name| format!("--package={name}"));
    cmd!(shell, "cargo package --quiet --allow-dirty --no-verify {packages...}").run()?;
    let (target, mut patches) = (super::target_dir(), "\n[patch.crates-io]\n".to_owned());
    for name in CRATES {
        cmd!(shell, "tar -xzf {target}/package/{name}-{VERSION}.crate -C {into}").quiet().run()?;
        let folder = into.join(format!("{name}-{VERSION}"));
        for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
            ensure!(shell.read_file(folder.join(file))?.len() > 100, "{name} has no real {file}");
        }
        let manifest = shell.read_file(folder.join("Cargo.toml"))?;
        for key in ["description", "license", "rust-version", "keywords", "categories"] {
            ensure!(manifest.contains(&format!("\n{key} = ")), "{name} has no {key}");
        }
        patches += &format!("{name}.path = '{}'\n", folder.display());
    }
    Ok(patches)
}

pub fn manifest(name: &str, dependency: &str) -> String {
    format!(
        "[package]\nname = '{name}'\nversion = '0.0.0'\nedition = '2021'\n\n[dependencies]\n{dependency}\n"
    )
}
