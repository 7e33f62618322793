//! Races `wht` against its peers, and writes the figures and the plots of `docs/performance.md`.
//!
//! `cargo xtask bench --peers` runs it. Given the names of sections, it measures only those.

mod ffht;
mod forms;
mod jobs;
mod layouts;
mod macros;
mod matrices;
mod python;
mod rabitq;
mod report;
mod setting;
mod shapes;

use anyhow::{Context, Result, ensure};

use crate::setting::Setting;

type Section = fn(&mut Setting) -> Result<String>;

const SECTIONS: [(&str, Section); 17] = [
    ("lengths", ffht::lengths),
    ("options", ffht::options),
    ("loops", macros::plain_loops),
    ("macro", macros::macro_and_plan),
    ("grids", setting::grids),
    ("rotations", jobs::rotations),
    ("kronecker", jobs::other_lengths),
    ("widths", setting::widths),
    ("matrices", matrices::matrices),
    ("threads", matrices::threads),
    ("shapes", shapes::shapes),
    ("forms", forms::forms),
    ("layouts", layouts::against_peers),
    ("jobs", jobs::jobs),
    ("c", setting::c),
    ("python", setting::python),
    ("wasm", setting::wasm),
];

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let mut path = || arguments.next().context("run `cargo xtask bench --peers`");
    let mut setting = Setting::new(path()?.into(), path()?.into())?;
    let chosen: Vec<String> = arguments.collect();
    let names = SECTIONS.map(|(name, _)| name);
    ensure!(chosen.iter().all(|name| names.contains(&name.as_str())), "the sections are {names:?}");
    report::update_page("hardware", &report::hardware()?)?;
    for (name, section) in SECTIONS {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            let table =
                section(&mut setting).with_context(|| format!("in the section `{name}`"))?;
            println!("{table}");
            report::update_page(name, &table)?;
        }
    }
    Ok(())
}
