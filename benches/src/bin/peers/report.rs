//! Tables, plots, and their places in the docs.

use anyhow::{Context, Result};
use xtask::svg::{COLOURS, FAINT, INK, Svg};

const DOCS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs");

/// A Markdown table, which is also printed with more digits than the page should have.
pub struct Table(pub String);

impl Table {
    /// From its columns between bars.
    pub fn new(columns: &str) -> Self {
        Self(format!("| {columns} |\n|{}\n", "---|".repeat(columns.split('|').count())))
    }

    /// The label may be several cells.
    pub fn row(&mut self, label: impl std::fmt::Display, ratios: &[f64]) {
        println!("{label}: {ratios:.2?}");
        // Noise leaves two digits, and one where a ratio is near 1.
        let digits = |ratio: f64| usize::from(ratio < 9.95) + usize::from(ratio < 0.3);
        let cell = |&ratio: &f64| format!(" {ratio:.*} |", digits(ratio));
        self.0 += &format!("| {label} |{}\n", ratios.iter().map(cell).collect::<String>());
    }
}

pub fn time(nanoseconds: f64) -> String {
    let (value, unit) = match nanoseconds {
        ..1e3 => (nanoseconds, "ns"),
        ..1e6 => (nanoseconds / 1e3, "µs"),
        _ => (nanoseconds / 1e6, "ms"),
    };
    let value = if value < 100.0 { value } else { (value / 10.0).round() * 10.0 };
    format!("{value:.*} {unit}", usize::from(value < 10.0))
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

pub fn plot(file: &str, title: &str, curves: &[Curve]) -> Result<()> {
    let points = || curves.iter().flat_map(|curve| &curve.points);
    let ticks = (2.0 * points().fold(2.0, |top: f64, point| top.max(point.1))).ceil();
    let (first, last) =
        points().fold((u32::MAX, 0), |(a, b), &(bits, _)| (a.min(bits), b.max(bits)));
    let place = |bits: u32, ratio: f64| {
        [
            60.0 + 500.0 * f64::from(bits - first) / f64::from(last - first),
            280.0 - 480.0 * ratio / ticks,
        ]
    };
    let mut svg = Svg::new(760.0, 330.0);
    svg.text([60.0, 16.0], "start", INK, title);
    for ratio in (0..=ticks as u32).map(|tick| f64::from(tick) / 2.0) {
        let colour = if ratio == 1.0 { INK } else { FAINT };
        svg.line(&[place(first, ratio), place(last, ratio)], colour, false);
        svg.text([50.0, place(first, ratio)[1]], "end", INK, &format!("{ratio:.1}×"));
    }
    for bits in (first..=last).step_by(if last - first > 14 { 2 } else { 1 }) {
        let label = if last <= 12 { 1 << bits } else { bits };
        svg.text([place(bits, 0.0)[0], 294.0], "middle", INK, &label.to_string());
    }
    svg.text(
        [310.0, 316.0],
        "middle",
        INK,
        if last <= 12 { "length" } else { "log2 of the length" },
    );
    for (index, Curve { name, colour, dashed, points }) in curves.iter().enumerate() {
        let points: Vec<_> = points.iter().map(|&(bits, ratio)| place(bits, ratio)).collect();
        let y = 50.0 + 22.0 * index as f64;
        svg.line(&points, COLOURS[*colour], *dashed);
        svg.line(&[[580.0, y], [606.0, y]], COLOURS[*colour], *dashed);
        svg.text([612.0, y], "start", INK, name);
    }
    Ok(std::fs::write(format!("{DOCS}/img/{file}"), svg.finish())?)
}
