//! `cargo xtask cross`: the same bits on other targets, and each feature on its own.

use anyhow::{Context, Result, ensure};
use xshell::{Cmd, Shell, cmd};

use super::targets::{self, WASM, built};
use super::{bochs, wine};

const PACKAGES: &str = "qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross \
    gcc-powerpc-linux-gnu libc6-dev-powerpc-cross gcc-i686-linux-gnu libc6-dev-i386-cross";
const FEATURES: [&str; 9] = [
    "",
    "alloc",
    "prebuilt-f32,prebuilt-f64,prebuilt-integers",
    "std",
    "half",
    "ndarray",
    "num-complex",
    "rayon",
    "serde",
];

pub fn run(shell: &Shell) -> Result<()> {
    install(shell)?;
    let snapshot = shell.read_file("snapshots/golden_bits.snap")?;
    let golden = snapshot.rsplit_once("---\n").context("the snapshot has no header")?.1.trim_end();
    let output = |program: Cmd| Ok(program.ignore_stderr().read()?);
    let check = |level: &str, report: Result<String>| {
        let report = report.with_context(|| format!("the run for {level} failed"))?;
        let (used, digests) = report.split_once('\n').unwrap_or((&report, ""));
        ensure!(used == level, "expected the level {level}, but the run says: {used}");
        let differing: Vec<&str> = digests.lines().filter(|line| !golden.contains(line)).collect();
        ensure!(digests == golden, "{level} gives other bits: {differing:#?}");
        println!("checked: {} golden digests on {level}", golden.lines().count());
        Ok(())
    };

    let target = super::target_dir();
    // With the features of `wht-stack`, this shares the build of `wht` that `verify` has.
    cmd!(shell, "cargo build --release --package wht-conformance --package wht-stack").run()?;
    let native = target.join("release/wht-conformance");
    for (cpu, level) in [("qemu64", "SSE2"), ("Nehalem", "SSE4.2"), ("Haswell", "AVX2")] {
        check(level, output(cmd!(shell, "qemu-x86_64 -cpu {cpu} {native}")))?;
    }

    check(
        "AVX-512",
        bochs::run(shell, &native, &targets::folder().join("bochs")).map(bochs::corrected),
    )?;

    let cargo = |command, triple, library| targets::cargo(shell, command, triple, library);
    // PowerPC is big-endian, and it and i686 have 32 bits.
    for (triple, tools, emulator, level) in [
        ("aarch64-unknown-linux-gnu", "aarch64-linux-gnu", "qemu-aarch64", "NEON"),
        ("powerpc-unknown-linux-gnu", "powerpc-linux-gnu", "qemu-ppc", "scalar"),
        ("i686-unknown-linux-gnu", "i686-linux-gnu", "qemu-i386", "AVX2"),
    ] {
        let linker = format!("CARGO_TARGET_{}_LINKER", triple.to_uppercase().replace('-', "_"));
        cargo("build", triple, "std")
            .args(["--package", "wht-conformance"])
            .args((level == "NEON").then_some("--features=compare"))
            .env(linker, format!("{tools}-gcc"))
            // QEMU has no AVX-512.
            .envs((level == "AVX2").then_some(("RUSTFLAGS", "--cfg disable_dispatch_avx512")))
            .run()?;
        print!("{triple} ");
        let program = built(triple).join("wht-conformance");
        check(level, output(cmd!(shell, "{emulator} -L /usr/{tools} {program}")))?;
    }

    cargo("build", WASM, "std,panic_abort")
        .args(["--package", "wht-conformance", "--features=compare", "--example", "wasm"])
        .run()?;
    check("SIMD128", output(targets::run_wasm(shell, "examples/wasm.wasm", "digests", "0")))?;

    let seed = super::seed(shell, None)?;
    let neon = built("aarch64-unknown-linux-gnu").join("compare");
    for comparison in [
        cmd!(shell, "qemu-aarch64 -L /usr/aarch64-linux-gnu {neon}"),
        targets::run_wasm(shell, "examples/wasm.wasm", "compare", &seed),
    ] {
        comparison.run().with_context(|| format!("replay it with WHT_SEED={seed}"))?;
    }

    // A main thread on Windows has 1 MiB of stack, and frames are largest in a debug build.
    let unoptimised =
        ["wht", "wht-algebra", "wht-conformance", "wht-stack", "fearless_simd", "ndarray", "half"]
            .map(|name| format!("--config=profile.release.package.{name}.opt-level=0"));
    let packages = ["--package=wht-conformance", "--package=wht-stack"];
    cargo("build", wine::TRIPLE, "std").args(unoptimised).args(packages).run()?;
    wine::command(shell, &built(wine::TRIPLE).join("wht-stack.exe"))?.run()?;
    // Wine runs on this processor, and so at the level that a native program does.
    let own_level = output(cmd!(shell, "{native}"))?.lines().next().unwrap_or_default().to_owned();
    let report = output(wine::command(shell, &built(wine::TRIPLE).join("wht-conformance.exe"))?);
    print!("{} ", wine::TRIPLE);
    check(&own_level, report)?;

    for triple in ["thumbv7em-none-eabihf", "x86_64-unknown-none", "aarch64-unknown-none-softfloat"]
    {
        let build = cargo("rustc", triple, "core").args([
            "--package",
            "wht-bare-metal",
            "--crate-type",
            "staticlib",
        ]);
        let messages = build.ignore_status().output()?;
        let (is_built, messages) = (messages.status.success(), String::from_utf8(messages.stderr)?);
        ensure!(is_built && !messages.contains("warning: `wht"), "on {triple}:\n{messages}");
        println!("checked: the macro and a plan build for {triple} with no allocator");
    }

    for features in FEATURES.map(str::to_owned).into_iter().chain([FEATURES[1..].join(",")]) {
        cmd!(shell, "cargo clippy --quiet --package wht --no-default-features --features={features} -- -D warnings").run()?;
    }
    println!("checked: each feature alone, and all together");
    Ok(())
}

fn install(shell: &Shell) -> Result<()> {
    targets::install(shell)?;
    let packages = [PACKAGES, bochs::PACKAGES, wine::PACKAGES].join(" ");
    super::install_packages(shell, &packages.split(' ').collect::<Vec<_>>())
}
