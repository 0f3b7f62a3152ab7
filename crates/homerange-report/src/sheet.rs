//! Several drawings on one SVG.

use homerange_core::toolkit::number_text;

use crate::Section;
use crate::map::define_dots;
use crate::markup::{Drawing, MUTED, Text, put, shortened};

const GAP: f64 = 16.0;

pub(crate) fn titled(title: &str, subtitle: &str, drawing: Drawing) -> Drawing {
    let head = if subtitle.is_empty() { 22.0 } else { 40.0 };
    let content = format!(
        "<text y=\"14\" font-size=\"15\" font-weight=\"600\">{}</text><text y=\"32\" font-size=\"13\" fill=\"{MUTED}\">{}</text>\
         <g transform=\"translate(0 {head})\">{}</g>",
        Text(&shortened(title, 44)),
        Text(&shortened(subtitle, 56)),
        drawing.content
    );
    Drawing { width: drawing.width, height: drawing.height + head, content }
}

/// Drawings of one width, in rows.
pub(crate) fn grid(drawings: Vec<Drawing>) -> Drawing {
    let columns = if drawings.len() == 4 { 2 } else { 3 };
    let mut sheet = Drawing { width: 2.0 * GAP, height: GAP, content: String::new() };
    for row in drawings.chunks(columns) {
        let mut left = GAP;
        for drawing in row {
            put!(sheet.content, r#"<g transform="translate({left} {})">{}</g>"#, sheet.height, drawing.content);
            left += drawing.width + GAP;
        }
        sheet.width = sheet.width.max(left);
        sheet.height += row.iter().map(|drawing| drawing.height).fold(0.0, f64::max) + GAP;
    }
    sheet
}

/// The sheets of all animals, one below the other.
pub(crate) fn stack(sheets: impl Iterator<Item = Drawing>) -> Drawing {
    sheets.fold(Drawing { width: GAP, height: 0.0, content: String::new() }, |mut all, sheet| {
        put!(all.content, r#"<g transform="translate(0 {})">{}</g>"#, all.height, sheet.content);
        Drawing { width: all.width.max(sheet.width), height: all.height + sheet.height, content: all.content }
    })
}

pub(crate) fn maps(section: &Section, index: usize, lambda: f64) -> Drawing {
    let id = format!("fixes-{index}");
    let map = |(row, rank): (&crate::section::Row, usize)| {
        let (title, score) = match row.line {
            Some(line) => (format!("{rank}. {}", row.name), format!(" · score {}", number_text(line.at(lambda), 3))),
            None => (row.name.clone(), String::new()),
        };
        let subtitle = format!("{} · {} · {}{score}", shortened(&section.name, 20), row.level, row.area);
        titled(&title, &subtitle, section.frame.draw(&row.shapes, &id, 1))
    };
    let mut sheet = grid(section.rows.iter().zip(1..).map(map).collect());
    sheet.content.insert_str(0, &define_dots(&section.dots, &id, 1));
    sheet
}

pub(crate) fn charts(section: &Section) -> Drawing {
    grid(section.charts.iter().map(|chart| titled(&chart.title, &section.name, chart.draw())).collect())
}
