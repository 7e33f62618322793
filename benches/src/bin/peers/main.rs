//! Races `wht` against its peers, and writes the figures and the plot of `docs/performance.md`.
//!
//! `cargo xtask bench --peers` runs it. Given the names of sections, it measures only those.

mod ffht;
mod jobs;
mod layouts;
mod limits;
mod macros;
mod python;
mod rabitq;
mod report;
mod setting;
mod shapes;

use anyhow::{Context, Result, ensure};

use crate::setting::Setting;

type Section = fn(&mut Setting) -> Result<String>;

const SECTIONS: [(&str, Section); 14] = [
    ("ffht", ffht::named_orderings),
    ("limits", limits::machine),
    ("orderings", ffht::other_orderings),
    ("integers", layouts::integers),
    ("loops", macros::plain_loops),
    ("macro", macros::macro_and_plan),
    ("calls", layouts::without_a_plan),
    ("threads", layouts::threads),
    ("layouts", layouts::layouts),
    ("shapes", shapes::shapes),
    ("grids", setting::grids),
    ("jobs", jobs::jobs),
    ("c", setting::c),
    ("python", setting::python),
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
