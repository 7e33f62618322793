//! Just enough SVG for the pictures in the docs.

/// The colour of lines and text.
pub const INK: &str = "#24292f";
/// The colour of guides.
pub const FAINT: &str = "#d0d7de";
/// Colours that stay apart for colour-blind readers.
pub const COLOURS: [&str; 4] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7"];

/// A picture on a white ground.
pub struct Svg(String);

impl Svg {
    /// An empty picture.
    pub fn new(width: f64, height: f64) -> Self {
        Self(format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' \
             font-family='sans-serif' font-size='13'>\n\
             <rect width='100%' height='100%' fill='white'/>\n"
        ))
    }

    /// A line through the points.
    pub fn line(&mut self, points: &[[f64; 2]], colour: &str, dashed: bool) {
        let points: Vec<String> = points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
        let dashes = if dashed { " stroke-dasharray='5 3'" } else { "" };
        let points = points.join(" ");
        self.0 += &format!(
            "<polyline points='{points}' fill='none' stroke='{colour}' stroke-width='1.5'{dashes}/>\n"
        );
    }

    /// A small disc.
    pub fn dot(&mut self, [x, y]: [f64; 2], colour: &str) {
        self.0 += &format!("<circle cx='{x:.1}' cy='{y:.1}' r='3' fill='{colour}'/>\n");
    }

    /// Text whose `start`, `middle` or `end` is at the point.
    pub fn text(&mut self, [x, y]: [f64; 2], anchor: &str, colour: &str, text: &str) {
        let (y, text) = (y + 4.5, text.replace('&', "&amp;").replace('<', "&lt;"));
        self.0 += &format!(
            "<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}' fill='{colour}'>{text}</text>\n"
        );
    }

    /// The file's text.
    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}
