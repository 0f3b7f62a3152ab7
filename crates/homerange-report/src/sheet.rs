//! An animal's maps, or its charts, on one SVG.

use homerange_core::toolkit::number_text;

use crate::Section;
use crate::layout::{grid, titled};
use crate::map::define_dots;
use crate::markup::{Drawing, shortened};

pub(crate) fn maps(section: &Section, index: usize, lambda: f64) -> Drawing {
    let id = format!("fixes-{index}");
    let map = |(row, rank): (&crate::section::Row, usize)| {
        let (title, score) = match (row.line, row.tested) {
            (Some(line), _) => (
                format!("{rank}. {}", row.name),
                format!(" · score {}", number_text(line.at(lambda), 3)),
            ),
            (_, Some(tested)) => (
                format!("{rank}. {}", row.name),
                format!(" · held {:.1}% unseen", 100.0 * tested.coverage),
            ),
            _ => (row.name.clone(), String::new()),
        };
        let subtitle = format!(
            "{} · {} · {}{score}",
            shortened(&section.name, 20),
            row.level,
            row.area
        );
        titled(&title, &subtitle, section.frame.draw(&row.shapes, &id, 1))
    };
    let mut sheet = grid(section.rows.iter().zip(1..).map(map).collect());
    sheet
        .content
        .insert_str(0, &define_dots(&section.dots, &id, 1));
    sheet
}

pub(crate) fn charts(section: &Section) -> Drawing {
    grid(
        section
            .charts
            .iter()
            .map(|chart| titled(&chart.title, &section.name, chart.draw()))
            .collect(),
    )
}
