//! Races `wht` against its peers, and writes the figures and the plot of `docs/performance.md`.
//!
//! `cargo xtask bench --peers` runs it. Given the names of sections, it measures only those.

mod ffht;
mod jobs;
mod layouts;
mod limits;
mod python;
mod race;
mod report;
mod unrolled;

use anyhow::{Context, Result, ensure};

use crate::python::Python;

type Section = fn(&mut Python) -> Result<String>;

const SECTIONS: [(&str, Section); 10] = [
    ("ffht", ffht::named_orderings),
    ("limits", limits::machine),
    ("orderings", ffht::other_orderings),
    ("integers", layouts::integers),
    ("loops", unrolled::plain_loops),
    ("macro", unrolled::macro_and_plan),
    ("calls", layouts::without_a_plan),
    ("threads", layouts::threads),
    ("layouts", layouts::layouts),
    ("jobs", jobs::jobs),
];

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let mut python = Python::start(&arguments.next().context("run `cargo xtask bench --peers`")?)?;
    let chosen: Vec<String> = arguments.collect();
    let names = SECTIONS.map(|(name, _)| name);
    ensure!(chosen.iter().all(|name| names.contains(&name.as_str())), "the sections are {names:?}");
    let mut tables = vec![("hardware", report::hardware()?)];
    for (name, section) in SECTIONS {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            let table = section(&mut python).with_context(|| format!("in the section `{name}`"))?;
            println!("{table}");
            tables.push((name, table));
        }
    }
    report::update_page(&tables)
}
