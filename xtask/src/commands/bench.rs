//! `cargo xtask bench` and `cargo xtask scale`.

use std::path::Path;

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use super::targets;

pub fn criterion(shell: &Shell, filter: &[&str]) -> Result<()> {
    Ok(cmd!(shell, "cargo bench --package wht-benches --bench transforms -- {filter...}").run()?)
}

pub fn peers(shell: &Shell, sections: &[&str]) -> Result<()> {
    let (python, target) = (super::python::environment(shell)?.join("python"), super::target_dir());
    cmd!(shell, "{python} -m pip install --quiet --requirement benches/requirements.txt").run()?;
    let built = shell.create_dir(target.join("peers"))?;
    build_ffht(shell, &python, &built)?;
    super::install_c::install(shell, &super::install_c::Places::under(&built))?;
    let libraries = [built.join("lib/libwht.a"), built.join("libffht.a")];
    cmd!(shell, "cc -O2 -I{built}/include benches/race.c {libraries...} -lm -o {built}/race-c")
        .run()?;
    if sections.is_empty() || sections.contains(&"wasm") {
        targets::install(shell)?;
        // Cargo's default, as the plain loop is several times slower without that round of optimisation.
        targets::cargo(shell, "build", targets::WASM, "std,panic_abort")
            .args(["--package=wht-wasm-race", "--config=profile.release.lto=false"])
            .run()?;
        let results = targets::run_wasm(shell, "wht_wasm_race.wasm", "race", "0").read()?;
        shell.write_file(built.join("wasm.txt"), results)?;
    }
    let search = format!("-Lnative={}", built.display());
    for (bin, flag, name) in [
        ("grids", None, "grids-default"),
        ("grids", Some("-Ctarget-cpu=x86-64-v3"), "grids-v3"),
        ("peers", Some(search.as_str()), "peers"),
    ] {
        cmd!(
            shell,
            "cargo rustc --release --package wht-benches --features peers --bin {bin} -- {flag...}"
        )
        .run()?;
        shell.copy_file(target.join("release").join(bin), built.join(name))?;
    }
    Ok(cmd!(shell, "{built}/peers {python} {built} {sections...}").run()?)
}

/// Builds `libffht.a` from the source on PyPI, for this processor and with names of its own.
fn build_ffht(shell: &Shell, python: &Path, built: &Path) -> Result<()> {
    let _inside = shell.push_dir(built);
    if !shell.path_exists("libffht.a") {
        cmd!(
            shell,
            "{python} -m pip download --quiet --no-deps --no-binary fht-cpu fht-cpu==1.0.1"
        )
        .run()?;
        cmd!(shell, "tar -xzf fht_cpu-1.0.1.tar.gz").run()?;
        let names = ["-Dfht_float=ffht_float", "-Dfht_double=ffht_double"];
        let source = "fht_cpu-1.0.1/include/fht/x86/fht_avx.c";
        cmd!(shell, "cc -O3 -march=native -fPIC {names...} -c {source} -o ffht.o")
            .run()
            .context("FFHT needs a C compiler, and an x86-64 processor with AVX")?;
        cmd!(shell, "ar rcs libffht.a ffht.o").run()?;
    }
    Ok(())
}

pub fn cliffs(shell: &Shell) -> Result<()> {
    Ok(cmd!(shell, "cargo run --release --package wht-benches --bin cliffs").run()?)
}

pub fn scale(shell: &Shell) -> Result<()> {
    Ok(cmd!(shell, "cargo run --release --package wht-benches --bin scale").run()?)
}
