//! `cargo xtask verify`.

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

pub fn run(shell: &Shell, seed: Option<&str>) -> Result<()> {
    let seed = super::seed(shell, seed)?;
    let excluded =
        ["benches", "python", "stack", "wasm-race"].map(|name| format!("--exclude=wht-{name}"));
    let listed = excluded.join(" ");
    let replay = format!(
        "Replay everything with `cargo xtask verify --seed {seed}`, or one test with\n  \
         WHT_SEED={seed} cargo test --workspace {listed} --all-features NAME"
    );
    shell.set_var("WHT_SEED", &seed);
    // Whatever the caller's environment says, a changed snapshot is a failure.
    shell.set_var("INSTA_UPDATE", "no");
    shell.set_var("INSTA_FORCE_PASS", "0");
    shell.set_var("INSTA_FORCE_UPDATE", "0");
    let steps = [
        (
            "Tests, doctests, diagnostics, snapshots, equivalence and the proof",
            cmd!(shell, "cargo test --workspace {excluded...} --all-features -- --quiet"),
        ),
        (
            "Every type, layout and map on the shape of every instruction set",
            cmd!(
                shell,
                "cargo run --quiet --package wht-conformance --features compare --bin compare --profile emulated"
            )
            .env("RUSTFLAGS", "--cfg wht_emulated")
            .env_remove("CARGO_ENCODED_RUSTFLAGS"),
        ),
        (
            "The largest macro, unoptimised, on a 2 MiB stack",
            cmd!(shell, "cargo test --package wht --test small_stack --profile dev"),
        ),
        (
            "The largest kernels, unoptimised, on a 1 MiB stack",
            cmd!(shell, "cargo run --package wht-stack"),
        ),
        (
            "The stack that each call takes in a release build",
            cmd!(shell, "cargo test --release --package wht-stack"),
        ),
    ];
    for (what, command) in steps {
        println!("\n== {what} (seed {seed})");
        command
            .env_remove("TRYBUILD")
            .env_remove("WHT_HEADER")
            .run()
            .with_context(|| format!("verification failed.\n{replay}\n"))?;
    }
    println!("Verified. {replay}");
    Ok(())
}
