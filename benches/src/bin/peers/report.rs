//! Tables, the plot, and their places in the docs.

use anyhow::{Context, Result};
use xtask::svg::{COLOURS, FAINT, INK, Svg};

const DOCS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs");

/// The head of a Markdown table, from its columns between bars.
pub fn table(columns: &str) -> String {
    format!("| {columns} |\n|{}\n", "---|".repeat(columns.split('|').count()))
}

pub fn list(values: &[f64]) -> String {
    values.iter().map(|value| format!("{value:.2}")).collect::<Vec<_>>().join(", ")
}

/// The least and the greatest value.
pub fn range(values: &[f64]) -> String {
    let [least, most] =
        [f64::min, f64::max].map(|pick| values.iter().copied().fold(f64::NAN, pick));
    format!("{least:.2} to {most:.2}")
}

pub fn time(nanoseconds: f64) -> String {
    let (value, unit) = match nanoseconds {
        ..1e3 => (nanoseconds, "ns"),
        ..1e6 => (nanoseconds / 1e3, "µs"),
        _ => (nanoseconds / 1e6, "ms"),
    };
    format!("{value:.*} {unit}", usize::from(value < 100.0) + usize::from(value < 10.0))
}

pub fn hardware() -> Result<String> {
    let read = |path: &str| std::fs::read_to_string(path).unwrap_or_default();
    let cpu = read("/proc/cpuinfo");
    let field = |name| {
        cpu.lines().find(|line| line.starts_with(name)).and_then(|line| line.split(": ").nth(1))
    };
    let [name, family, model] =
        ["model name", "cpu family", "model\t"].map(|name| field(name).unwrap_or("unknown"));
    let [l1, l2, l3] = [0, 2, 3].map(|index| {
        read(&format!("/sys/devices/system/cpu/cpu0/cache/index{index}/size")).trim().to_owned()
    });
    let rustc = std::process::Command::new("rustc").arg("-V").output()?.stdout;
    Ok(format!(
        "{name} (family {family}, model {model}), {} cores, best level {}; caches of {l1}, {l2} and {l3}; {}.\n",
        std::thread::available_parallelism()?,
        wht::Plan::<f32>::builder(1).build()?.simd(),
        String::from_utf8(rustc)?.split(" (").next().unwrap_or_default(),
    ))
}

/// Replaces what stands between `<!-- name -->` and the next such comment.
pub fn update_page(name: &str, text: &str) -> Result<()> {
    let (path, opening) = (format!("{DOCS}/performance.md"), format!("<!-- {name} -->\n"));
    let mut page = std::fs::read_to_string(&path)?;
    let start =
        page.find(&opening).with_context(|| format!("{path} lacks {opening}"))? + opening.len();
    let len = page[start..].find("<!-- ").context("a section has no end")?;
    page.replace_range(start..start + len, text);
    Ok(std::fs::write(path, page)?)
}

/// One line of the plot: the ratio at each `log2 N`.
pub struct Curve {
    pub name: String,
    pub colour: usize,
    pub dashed: bool,
    pub points: Vec<(u32, f64)>,
}

pub fn plot(title: &str, curves: &[Curve]) -> Result<()> {
    let top =
        curves.iter().flat_map(|curve| &curve.points).fold(2.0, |top: f64, point| top.max(point.1));
    let ticks = (2.0 * top).ceil();
    let place =
        |bits: u32, ratio: f64| [50.0 + 24.0 * f64::from(bits - 4), 300.0 - 520.0 * ratio / ticks];
    let mut svg = Svg::new(740.0, 350.0);
    svg.text([50.0, 16.0], "start", INK, title);
    for ratio in (0..=ticks as u32).map(|tick| f64::from(tick) / 2.0) {
        svg.line(
            &[place(4, ratio), place(26, ratio)],
            if ratio == 1.0 { INK } else { FAINT },
            false,
        );
        svg.text([42.0, place(4, ratio)[1]], "end", INK, &format!("{ratio:.1}"));
    }
    for bits in (4..=26).step_by(2) {
        svg.text([place(bits, 0.0)[0], 314.0], "middle", INK, &bits.to_string());
    }
    svg.text([place(15, 0.0)[0], 336.0], "middle", INK, "log2 N");
    for (index, Curve { name, colour, dashed, points }) in curves.iter().enumerate() {
        let points: Vec<_> = points.iter().map(|&(bits, ratio)| place(bits, ratio)).collect();
        let y = 50.0 + 22.0 * index as f64;
        svg.line(&points, COLOURS[*colour], *dashed);
        svg.line(&[[596.0, y], [622.0, y]], COLOURS[*colour], *dashed);
        svg.text([628.0, y], "start", INK, name);
    }
    Ok(std::fs::write(format!("{DOCS}/img/ffht.svg"), svg.finish())?)
}
