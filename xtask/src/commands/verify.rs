//! `cargo xtask verify`.

use anyhow::{Context, Result, bail};
use xshell::{Cmd, Shell, cmd};

/// The packages that have tests in the one build that a plain `verify` makes.
const PACKAGES: [&str; 6] =
    ["wht", "wht-algebra", "wht-codegen", "wht-macros", "wht-manual", "xtask"];

type Check<'a> = (&'static str, Cmd<'a>);

pub fn run(shell: &Shell, options: &[&str]) -> Result<()> {
    let (seed, all) = match *options {
        [] => (None, false),
        ["--all"] => (None, true),
        ["--seed", seed] => (Some(seed), false),
        ["--seed", seed, "--all"] | ["--all", "--seed", seed] => (Some(seed), true),
        _ => bail!("verify may take `--seed N` and `--all`"),
    };
    let (seed, packages) = (super::seed(shell, seed)?, PACKAGES.map(|name| format!("-p{name}")));
    let replay = format!(
        "Replay everything with `cargo xtask verify --seed {seed}{}`, or one test with\n  \
         WHT_SEED={seed} cargo test {} --all-features --tests NAME",
        if all { " --all" } else { "" },
        packages.join(" "),
    );
    shell.set_var("WHT_SEED", &seed);
    // Whatever the caller's environment says, a changed snapshot is a failure.
    shell.set_var("INSTA_UPDATE", "no");
    shell.set_var("INSTA_FORCE_PASS", "0");
    shell.set_var("INSTA_FORCE_UPDATE", "0");
    let tests = |kind: &str| {
        let packages = &packages;
        cmd!(shell, "cargo test {packages...} --all-features {kind} -- --quiet")
    };
    let mut checks = vec![
        ("Tests, diagnostics, snapshots, equivalence and the proof", tests("--tests")),
        ("The examples in the reference and in the manual", tests("--doc")),
    ];
    checks.extend(with_builds_of_their_own(shell).into_iter().filter(|_| all));
    for (what, command) in checks {
        println!("\n== {what} (seed {seed})");
        command
            .env_remove("WHT_HEADER")
            .run()
            .with_context(|| format!("verification failed.\n{replay}\n"))?;
    }
    println!("Verified. {replay}");
    if !all {
        println!("`--all` adds the other instruction sets, the stack's limits and the C header.");
    }
    Ok(())
}

fn with_builds_of_their_own(shell: &Shell) -> [Check<'_>; 5] {
    [
        (
            "Every map, type and layout on the shape of every instruction set, with small sizes",
            cmd!(
                shell,
                "cargo run --quiet --package wht-conformance --features compare --bin compare --profile emulated"
            )
            .env("RUSTFLAGS", "--cfg wht_emulated --cfg wht_small_sizes")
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
        ("The C header", cmd!(shell, "cargo test --package wht-c --profile dev")),
    ]
}
