//! `cargo xtask downstream`: the crates as a dependency, from outside the checkout.

use std::path::Path;
use std::time::Instant;

use anyhow::{Result, ensure};
use xshell::{Cmd, Shell, cmd};

const CRATES: [&str; 4] = ["wht-algebra", "wht-codegen", "wht-macros", "wht"];
const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn run(shell: &Shell, macro_sizes: bool) -> Result<()> {
    let (root, outside) = (super::root(), shell.create_temp_dir()?);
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

    shell.write_file(
        "user/Cargo.toml",
        manifest("user", &format!("wht.git = 'file://{}'", root.display())),
    )?;
    let _inside = shell.push_dir("user");
    let build = |source: &str, profile: &str| {
        shell.write_file("src/main.rs", source)?;
        seconds(cmd!(shell, "cargo build --quiet --profile {profile}"))
    };
    let binary = outside.join("target/release/user");
    let stripped_size = || -> Result<u64> {
        cmd!(shell, "strip -o stripped {binary}").quiet().run()?;
        Ok(shell.read_binary_file("stripped")?.len() as u64)
    };
    let user = include_str!("../../downstream/user.rs");
    shell.write_file("src/main.rs", user)?;
    cmd!(shell, "cargo fetch --quiet").run()?;
    let cold = build(user, "release")?;
    let rebuild = build(&user.replace("1024", "2048"), "release")?;
    cmd!(shell, "{binary}").run()?;
    let size = stripped_size()?;
    build("fn main() { println!(\"{}\", std::env::args().count()); }", "release")?;
    let added = (size - stripped_size()?) / 1024;
    println!("checked: the last commit by a git URL");
    println!("release build: {cold:.0} s cold, {rebuild:.1} s after an edit, {added} KiB added");

    if macro_sizes {
        build(user, "dev")?;
        for len in [8, 64, 256, 1024] {
            let source = format!(
                "fn main() {{ use std::hint::black_box as keep; keep(wht::wht!({len}, sequency)(keep([1_f32; {len}]))); }}"
            );
            println!(
                "wht!({len}): {:.1} s debug, {:.1} s release",
                build(&source, "dev")?,
                build(&source, "release")?
            );
        }
    }
    Ok(())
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

fn manifest(name: &str, dependency: &str) -> String {
    format!(
        "[package]\nname = '{name}'\nversion = '0.0.0'\nedition = '2021'\n\n[dependencies]\n{dependency}\n"
    )
}

fn seconds(command: Cmd) -> Result<f64> {
    let start = Instant::now();
    command.quiet().run()?;
    Ok(start.elapsed().as_secs_f64())
}
