//! What the HTML and the SVG have in common.

use std::fmt::{self, Write};

pub(crate) const FONT: &str = "system-ui,-apple-system,'Segoe UI',Helvetica,Arial,sans-serif";
pub(crate) const INK: &str = "#1d2733";
pub(crate) const MUTED: &str = "#566270";

/// Okabe and Ito's colours, which the colour-blind can tell apart, without the pale yellow.
const COLOURS: [&str; 7] = [
    "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000",
];
/// Dashes tell the lines apart in grey print too.
const DASHES: [&str; 4] = ["none", "7 3", "2 3", "9 3 2 3"];

pub(crate) fn colour(series: usize) -> &'static str {
    COLOURS[series % COLOURS.len()]
}

/// The stroke attributes of a series.
pub(crate) fn stroke(series: usize) -> String {
    format!(
        r#"stroke="{}" stroke-width="2" stroke-dasharray="{}""#,
        colour(series),
        DASHES[series % DASHES.len()]
    )
}

/// Text that stays text in an element or a quoted attribute.
pub(crate) struct Text<'a>(pub(crate) &'a str);

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            // XML has no way to hold these.
            _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => f.write_char(' '),
            _ => f.write_char(c),
        })
    }
}

/// Text cut to fit a line of an SVG, which does not wrap.
pub(crate) fn shortened(text: &str, most: usize) -> String {
    if text.chars().count() <= most {
        text.to_owned()
    } else {
        text.chars().take(most - 1).chain(['…']).collect()
    }
}

/// SVG content, and the size of the space it is drawn in.
pub(crate) struct Drawing {
    pub(crate) width: f64,
    pub(crate) height: f64,
    pub(crate) content: String,
}

impl Drawing {
    /// An `<svg>` element for a page, which sets its size and font.
    pub(crate) fn inline(&self, description: &str) -> String {
        let Self {
            width,
            height,
            content,
        } = self;
        format!(
            r#"<svg viewBox="0 0 {width:.0} {height:.0}" role="img" aria-label="{}">{content}</svg>"#,
            Text(description)
        )
    }

    /// A file of its own.
    pub(crate) fn document(&self) -> String {
        let Self {
            width,
            height,
            content,
        } = self;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{width:.0}\" \
             height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"{FONT}\" fill=\"{INK}\">\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>{content}</svg>\n"
        )
    }
}

/// Appends formatted text to a `String`, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        use std::fmt::Write as _;
        let _ = write!($out, $($format)*);
    }};
}
pub(crate) use put;
