//! `cargo xtask dist`: all that a release uploads, checked, in `target/dist`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use super::downstream::CRATES;
use super::install_c::{Places, install};

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// The least versions that `pyproject.toml` allows.
const OLDEST_PYTHON: u32 = 10;
const OLDEST_NUMPY: &str = "numpy==1.25.0";
const NUMPY_TESTS: [&str; 4] = ["resources", "stored_bits", "transform", "uses"];

pub fn run(shell: &Shell) -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "a release is made on Linux");
    let (bin, dist) = (super::python::environment(shell)?, super::target_dir().join("dist"));
    shell.remove_path(&dist)?;
    shell.create_dir(&dist)?;
    check_pages(shell)?;

    let packages = CRATES.map(|name| format!("--package={name}"));
    cmd!(shell, "cargo package --quiet --allow-dirty --no-verify {packages...}").run()?;
    for name in CRATES {
        shell.copy_file(
            super::target_dir().join(format!("package/{name}-{VERSION}.crate")),
            &dist,
        )?;
    }
    source_distribution(shell, &bin, &dist)?;
    let wheel = super::python::wheel(shell)?;
    check_wheel(shell, &bin, &wheel)?;
    shell.copy_file(wheel, &dist)?;
    c_archive(shell, &dist)?;
    shell.read_dir(dist)?.iter().for_each(|file| println!("{}", file.display()));
    Ok(())
}

/// A registry cannot resolve a relative link without the repository's address.
fn check_pages(shell: &Shell) -> Result<()> {
    for name in CRATES.into_iter().chain(["wht-python"]) {
        let page = shell.read_file(format!("crates/{name}/README.md"))?;
        let prose = page.split("```").step_by(2).flat_map(|text| text.split("](").skip(1));
        for target in prose {
            ensure!(
                target.starts_with("https://"),
                "{name}'s page has a relative link: {target:.40}"
            );
        }
    }
    Ok(())
}

fn source_distribution(shell: &Shell, bin: &Path, dist: &Path) -> Result<()> {
    cmd!(shell, "{bin}/maturin sdist --out {dist}").ignore_stdout().run()?;
    let outside = shell.create_temp_dir()?;
    let _inside = shell.push_dir(outside.path());
    cmd!(shell, "tar -xzf {dist}/wht-{VERSION}.tar.gz --strip-components=1").run()?;
    // This finds a missing file in a tenth of the time of a build.
    cmd!(shell, "cargo check --quiet --package wht-python --target-dir target").run()?;
    Ok(())
}

fn check_wheel(shell: &Shell, bin: &Path, wheel: &Path) -> Result<()> {
    let report = cmd!(shell, "{bin}/auditwheel show {wheel}").read()?;
    let verdict = report.split('"').nth(1).unwrap_or_default();
    ensure!(verdict.starts_with("manylinux_2_17_"), "the wheel is not manylinux2014: {report}");

    let pythons = pythons(shell);
    let ends = pythons.first().zip(pythons.last()).context("there is no Python 3.10 or later")?;
    for ((minor, python), is_oldest) in [(ends.0, true), (ends.1, false)] {
        // NumPy 1.25 has wheels up to Python 3.11.
        let numpy = if is_oldest && *minor <= 11 { OLDEST_NUMPY } else { "numpy" };
        let root = shell.create_temp_dir()?;
        let (root, tests) = (
            root.path(),
            NUMPY_TESTS.map(|name| format!("crates/wht-python/tests/test_{name}.py")),
        );
        cmd!(shell, "{python} -m venv {root}").run()?;
        cmd!(shell, "{root}/bin/pip install --quiet --no-compile {wheel} {numpy} hypothesis ml_dtypes pytest scipy").run()?;
        cmd!(shell, "{root}/bin/python -m pytest --quiet -p no:cacheprovider {tests...}").run()?;
        println!("checked: the wheel on Python 3.{minor} with {numpy}");
    }
    Ok(())
}

/// The interpreters on the path and in pyenv that the wheel serves, oldest first.
fn pythons(shell: &Shell) -> Vec<(u32, PathBuf)> {
    let pyenv = cmd!(shell, "pyenv root").quiet().ignore_stderr().read().unwrap_or_default();
    let versions = shell.read_dir(Path::new(&pyenv).join("versions")).unwrap_or_default();
    let named = (OLDEST_PYTHON..20).map(|minor| PathBuf::from(format!("python3.{minor}")));
    let with_minor = |python: PathBuf| {
        let script = "import ensurepip, sys; print(sys.version_info.minor)";
        let minor = cmd!(shell, "{python} -c {script}").quiet().ignore_stderr().read().ok()?;
        Some((minor.parse().ok().filter(|&minor| minor >= OLDEST_PYTHON)?, python))
    };
    let candidates = versions.into_iter().map(|folder| folder.join("bin/python3")).chain(named);
    let mut found: Vec<_> = candidates.chain(["python3".into()]).filter_map(with_minor).collect();
    found.sort();
    found
}

pub fn c_archive(shell: &Shell, dist: &Path) -> Result<()> {
    let (work, name) =
        (shell.create_temp_dir()?, format!("libwht-{VERSION}-{}-linux", std::env::consts::ARCH));
    let (work, prefix) = (work.path(), work.path().join(&name));
    install(shell, &Places::under(&prefix))?;
    ["LICENSE-MIT", "LICENSE-APACHE"].iter().try_for_each(|file| shell.copy_file(file, &prefix))?;
    let floor = oldest_glibc(shell, &prefix.join("lib/libwht.so"))?;
    shell
        .write_file(prefix.join("REQUIREMENTS"), format!("Linux with glibc {floor} or later.\n"))?;
    // It may be unpacked anywhere.
    let description = prefix.join("lib/pkgconfig/wht.pc");
    let text = shell.read_file(&description)?;
    let (_, rest) = text.split_once('\n').context("wht.pc starts with its prefix")?;
    shell.write_file(description, format!("prefix=${{pcfiledir}}/../..\n{rest}"))?;
    Ok(cmd!(shell, "tar -czf {dist}/{name}.tar.gz --owner=0 --group=0 -C {work} {name}").run()?)
}

/// The newest version of glibc that a symbol of this library asks for.
fn oldest_glibc(shell: &Shell, library: &Path) -> Result<String> {
    let needs = cmd!(shell, "readelf --version-info {library}").read()?;
    let minor = |text: &str| text.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u32>().ok();
    let newest = needs.split("GLIBC_2.").skip(1).filter_map(minor).max();
    Ok(format!("2.{}", newest.context("the library names no version of glibc")?))
}
