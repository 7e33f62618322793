//! `cargo xtask install-c`.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use xshell::{Shell, cmd};

const VERSION: &str = env!("CARGO_PKG_VERSION");
const CRATE: &str = "crates/wht-c";
/// The same as in the crate's build script and its CMake files.
pub const SONAME: &str = "libwht.so.0";

/// Where the files go.
pub struct Places {
    pub prefix: PathBuf,
    /// Absolute, or relative to the prefix.
    pub libdir: PathBuf,
    /// A folder that stands for the root while a package is put together.
    pub destdir: Option<PathBuf>,
}

impl Places {
    pub fn under(prefix: &Path) -> Self {
        Self { prefix: prefix.into(), libdir: "lib".into(), destdir: None }
    }

    fn staged(&self, path: &Path) -> Result<PathBuf> {
        match &self.destdir {
            Some(root) => Ok(std::path::absolute(root)?.join(path.strip_prefix("/")?)),
            None => Ok(path.into()),
        }
    }
}

pub fn run(shell: &Shell, options: &[&str]) -> Result<()> {
    let places = match *options {
        ["--prefix", prefix] => Places::under(prefix.as_ref()),
        ["--prefix", prefix, "--libdir", libdir] | ["--libdir", libdir, "--prefix", prefix] => {
            Places { libdir: libdir.into(), ..Places::under(prefix.as_ref()) }
        }
        _ => bail!("install-c takes `--prefix DIR`, and may take `--libdir DIR`"),
    };
    let destdir = shell.var_os("DESTDIR").filter(|root| !root.is_empty()).map(PathBuf::from);
    install(shell, &Places { destdir, ..places })
}

pub fn install(shell: &Shell, places: &Places) -> Result<()> {
    ensure!(
        cfg!(all(target_os = "linux", target_env = "gnu")),
        "this installs on Linux with glibc only; docs/c.md says what to copy elsewhere"
    );
    let prefix = std::path::absolute(&places.prefix).context("the prefix is no path")?;
    let libdir = prefix.join(&places.libdir);
    let (include, lib) = (places.staged(&prefix.join("include"))?, places.staged(&libdir)?);
    let (work, [rusts_archive, built]) = (shell.create_temp_dir()?, build(shell)?);
    let archive = sealed(shell, &rusts_archive, work.path())
        .context("the static library needs ld, objcopy and ar, from GNU binutils")?;

    // `install` replaces a file, where a copy would change one that a program has mapped.
    let (headers, shared) =
        (shell.read_dir(format!("{CRATE}/include"))?, format!("libwht.so.{VERSION}"));
    cmd!(shell, "install -D -m 644 -t {include} {headers...}").quiet().run()?;
    cmd!(shell, "install -D -m 644 -t {lib} {archive}").quiet().run()?;
    cmd!(shell, "install -m 755 {built} {lib}/{shared}").quiet().run()?;
    cmd!(shell, "ln -sf {shared} {lib}/{SONAME}").quiet().run()?;
    cmd!(shell, "ln -sf {SONAME} {lib}/libwht.so").quiet().run()?;
    describe(shell, &prefix, &libdir, &lib, work.path())?;
    println!("installed in {}", places.staged(&prefix)?.display());
    Ok(())
}

/// Builds the static and the shared library. Cargo says where, as many settings can move them.
fn build(shell: &Shell) -> Result<[PathBuf; 2]> {
    let report = cmd!(
        shell,
        "cargo build --release --package wht-c --message-format=json-render-diagnostics"
    )
    .read()?;
    let mut files = Vec::new();
    for line in report.lines() {
        let message: serde_json::Value = serde_json::from_str(line)?;
        let names = message["filenames"].as_array().into_iter().flatten();
        files.extend(names.filter_map(|name| name.as_str()).map(PathBuf::from));
    }
    let find = |name: &str| {
        let file = files.iter().find(|file| file.ends_with(name)).cloned();
        file.with_context(|| {
            format!("Cargo has built no {name}; the target must be Linux with glibc")
        })
    };
    Ok([find("libwht_c.a")?, find("libwht_c.so")?])
}

/// The functions that the headers in this folder declare.
pub fn declared(shell: &Shell, include: &Path) -> Result<BTreeSet<String>> {
    let headers =
        shell.read_file(include.join("wht.h"))? + &shell.read_file(include.join("fht.h"))?;
    let names = headers.split('(').filter_map(|before| before.rsplit([' ', '*', '\n']).next());
    Ok(names
        .filter(|name| name.starts_with("wht_") || name.starts_with("fht_"))
        .map(Into::into)
        .collect())
}

/// An archive of one object that defines the headers' functions and nothing else.
///
/// Rust's own also exports its `sqrt`, `cbrt` and thousands more, which would replace a program's.
fn sealed(shell: &Shell, rusts: &Path, folder: &Path) -> Result<PathBuf> {
    let names = declared(shell, &Path::new(CRATE).join("include"))?;
    let flags = |flag: &'static str| names.iter().map(move |name| format!("--{flag}={name}"));
    let (roots, kept) = (flags("undefined"), flags("keep-global-symbol"));
    // A program that has FFHT's own functions keeps them.
    let weak = flags("weaken-symbol").filter(|flag| flag.contains("=fht_"));
    // A group would be merged with its namesake in another Rust archive, and take a local name along.
    let removed = [".llvmbc", ".llvmcmd", ".group"].map(|name| format!("--remove-section={name}"));
    let (object, archive) = (folder.join("wht.o"), folder.join("libwht.a"));
    cmd!(shell, "ld --relocatable --gc-sections {roots...} {rusts} -o {object}").quiet().run()?;
    cmd!(shell, "objcopy {kept...} {weak...} {removed...} --strip-unneeded {object}")
        .quiet()
        .run()?;
    cmd!(shell, "ar rcsD {archive} {object}").quiet().run()?;
    Ok(archive)
}

/// Writes the files of pkg-config and of CMake into `lib`, which is where `libdir` is staged.
fn describe(shell: &Shell, prefix: &Path, libdir: &Path, lib: &Path, work: &Path) -> Result<()> {
    let is_plain =
        |inner: &&Path| inner.components().all(|part| matches!(part, Component::Normal(_)));
    let (include, libdir): (PathBuf, _) = match libdir.strip_prefix(prefix).ok().filter(is_plain) {
        Some(inner) => (
            inner.iter().map(|_| "..").chain(["include"]).collect(),
            Path::new("${prefix}").join(inner),
        ),
        None => (prefix.join("include"), libdir.into()),
    };
    let escaped = |path: &Path| path.display().to_string().replace(' ', "\\ ");
    for (template, folder) in [
        ("wht.pc.in", "pkgconfig"),
        ("cmake/wht-config.cmake.in", "cmake/wht"),
        ("cmake/wht-config-version.cmake.in", "cmake/wht"),
        ("cmake/wht-targets.cmake", "cmake/wht"),
    ] {
        let text = shell
            .read_file(format!("{CRATE}/{template}"))?
            .replace("@VERSION@", VERSION)
            .replace("@PREFIX@", &escaped(prefix))
            .replace("@LIBDIR@", &escaped(&libdir))
            .replace("@INCLUDE@", &include.display().to_string());
        let name = template.trim_start_matches("cmake/").trim_end_matches(".in");
        // `install` sets the modes of a file and of new folders, whatever the umask.
        let file = lib.join(folder).join(name);
        shell.write_file(work.join(name), text)?;
        cmd!(shell, "install -D -m 644 {work}/{name} {file}").quiet().run()?;
    }
    Ok(())
}
