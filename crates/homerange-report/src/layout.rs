//! Several drawings on one SVG.

use crate::markup::{Drawing, MUTED, Text, put, shortened};

const GAP: f64 = 16.0;

pub(crate) fn titled(title: &str, subtitle: &str, drawing: Drawing) -> Drawing {
    let head = if subtitle.is_empty() { 22.0 } else { 40.0 };
    let content = format!(
        "<text y=\"14\" font-size=\"15\" font-weight=\"600\">{}</text><text y=\"32\" \
         font-size=\"13\" fill=\"{MUTED}\">{}</text><g transform=\"translate(0 {head})\">{}</g>",
        Text(&shortened(title, 44)),
        Text(&shortened(subtitle, 56)),
        drawing.content
    );
    Drawing {
        width: drawing.width,
        height: drawing.height + head,
        content,
    }
}

/// Drawings of one width, in rows.
pub(crate) fn grid(drawings: Vec<Drawing>) -> Drawing {
    let columns = if drawings.len() == 4 { 2 } else { 3 };
    let mut sheet = Drawing {
        width: 2.0 * GAP,
        height: GAP,
        content: String::new(),
    };
    for row in drawings.chunks(columns) {
        let mut left = GAP;
        for drawing in row {
            put!(
                sheet.content,
                r#"<g transform="translate({left} {})">{}</g>"#,
                sheet.height,
                drawing.content
            );
            left += drawing.width + GAP;
        }
        sheet.width = sheet.width.max(left);
        sheet.height += row.iter().map(|drawing| drawing.height).fold(0.0, f64::max) + GAP;
    }
    sheet
}

/// The sheets of all animals, one below the other.
pub(crate) fn stack(sheets: impl Iterator<Item = Drawing>) -> Drawing {
    sheets.fold(
        Drawing {
            width: GAP,
            height: 0.0,
            content: String::new(),
        },
        |mut all, sheet| {
            put!(
                all.content,
                r#"<g transform="translate(0 {})">{}</g>"#,
                all.height,
                sheet.content
            );
            Drawing {
                width: all.width.max(sheet.width),
                height: all.height + sheet.height,
                content: all.content,
            }
        },
    )
}
