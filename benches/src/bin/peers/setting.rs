//! The peers that `cargo xtask bench --peers` has fetched and built, and those that are programs.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use wht::{Plan, SimdLevel};

use crate::python::{ONE_THREAD, Python};
use crate::report::Table;

pub struct Setting {
    pub python: Python,
    interpreter: PathBuf,
    /// Where the programs are.
    built: PathBuf,
}

impl Setting {
    pub fn new(interpreter: PathBuf, built: PathBuf) -> Result<Self> {
        Ok(Self { python: Python::start(&interpreter)?, interpreter, built })
    }

    pub fn interpret(&self, arguments: &[&str]) -> Result<String> {
        output(Command::new(&self.interpreter).args(arguments).envs(ONE_THREAD))
    }

    fn run(&self, program: &str) -> Result<String> {
        output(&mut Command::new(self.built.join(program)))
    }
}

/// The best instruction set and, if that is AVX-512, also AVX2, which more processors have.
pub fn levels() -> Result<Vec<SimdLevel>> {
    Ok(match Plan::<f32>::builder(1).build()?.simd() {
        SimdLevel::Avx512 => vec![SimdLevel::Avx512, SimdLevel::Avx2],
        best => vec![best],
    })
}

fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

pub fn c(setting: &mut Setting) -> Result<String> {
    setting.run("race-c")
}

pub fn python(setting: &mut Setting) -> Result<String> {
    setting.interpret(&[concat!(env!("CARGO_MANIFEST_DIR"), "/race.py")])
}

pub fn widths(setting: &mut Setting) -> Result<String> {
    setting.interpret(&[concat!(env!("CARGO_MANIFEST_DIR"), "/race.py"), "widths"])
}

pub fn grids(setting: &mut Setting) -> Result<String> {
    let (default, v3) = (setting.run("grids-default")?, setting.run("grids-v3")?);
    let mut table = Table::new("Grid | Default flags | `-Ctarget-cpu=x86-64-v3`");
    for lines in default.lines().zip(v3.lines()) {
        let [(name, default), (_, v3)] =
            [lines.0, lines.1].map(|line| line.split_once(':').unwrap_or_default());
        table.row(name, &[default.parse()?, v3.parse()?]);
    }
    Ok(table.0)
}

/// `cargo xtask bench --peers` has run this race in Node.js already.
pub fn wasm(setting: &mut Setting) -> Result<String> {
    let mut table = Table::new("Times as fast as the plain loop | 16 | 128 | 4096 | 65536");
    for line in std::fs::read_to_string(setting.built.join("wasm.txt"))?.lines() {
        let (name, ratios) = line.split_once(": ").unwrap_or_default();
        table.row(name, &ratios.split(' ').map(str::parse).collect::<Result<Vec<_>, _>>()?);
    }
    Ok(table.0)
}
