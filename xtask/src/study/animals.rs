//! How the methods fare on real animals, whose true range is not known.

use homerange::analysis::{Analysis, Record, Request};
use homerange::geometry::Region;
use homerange::io::{Plane, Reader};
use homerange::prelude::*;
use homerange::toolkit::quantile;
use rayon::prelude::*;

use super::print_header;
use crate::Result;

/// `None` stands for the winner of `best`.
const COLUMNS: [Option<&str>; 4] = [None, Some("blend"), Some("kde:h=href"), Some("akde")];

/// For each of the columns, the share of the unseen fixes inside the range, and the range's area
/// over that of `akde`.
type Figures = [[f64; 2]; COLUMNS.len()];

/// `files` have coordinates in metres.
pub(crate) fn run(files: &[&str]) -> Result<()> {
    let mut tracks: Vec<Track> = Vec::new();
    for file in files {
        let study = Reader::new().crs("planar".parse()?).read([file])?;
        for animal in study.animals() {
            tracks.push(animal.track(&Plane::new([animal])?)?);
        }
    }
    println!("{} animals\n", tracks.len());
    print_header(&["", "`best`'s pick", "`blend`", "`kde:h=href`", "`akde`"]);

    let fifths = |track: &Track| -> Result<Vec<Figures>> {
        let without = |fifth| measure(track, |fix| fix * 5 / track.fixes() == fifth);
        (0..5).map(without).collect()
    };
    let by_animal: Result<Vec<Vec<Figures>>> = tracks.par_iter().map(fifths).collect();
    print_figures("Each fifth from the rest", &by_animal?.concat());
    let halves = |track: &Track| measure(track, |fix| 2 * fix >= track.fixes());
    let by_animal: Result<Vec<Figures>> = tracks.par_iter().map(halves).collect();
    print_figures("The second half from the first", &by_animal?);
    Ok(())
}

fn print_figures(design: &str, trials: &[Figures]) {
    let values = |column: usize, figure: usize| -> Vec<f64> {
        trials.iter().map(|trial| trial[column][figure]).collect()
    };
    let row = |label: &str, cell: &dyn Fn(usize) -> String| {
        let cells: Vec<String> = (0..COLUMNS.len()).map(cell).collect();
        println!("| {design}: {label} | {} |", cells.join(" | "));
    };
    row("mean share inside", &|column| {
        let total: f64 = values(column, 0).iter().sum();
        format!("{:.1}%", 100.0 * total / trials.len() as f64)
    });
    row("median area, against `akde`'s", &|column| {
        format!("{:.2}", quantile(&mut values(column, 1), 0.5))
    });
}

fn measure(track: &Track, is_unseen: impl Fn(usize) -> bool) -> Result<Figures> {
    let seen = track.subset(|fix| !is_unseen(fix))?;
    let unseen = track.subset(&is_unseen)?;
    let study = super::study_of(&seen)?;
    let results = Analysis::new(&study).best(&Request::new().polygons(true))?;
    let range = |spec: Option<&str>| {
        let is_wanted = |record: &&Record| spec.is_none_or(|spec| record.spec() == spec);
        let found = results.records().find(is_wanted).and_then(Record::range);
        found
            .map(|(range, _)| range)
            .ok_or("a method gave no range")
    };
    let mut figures = Figures::default();
    for (figures, spec) in figures.iter_mut().zip(COLUMNS) {
        let inside = Region::new(range(spec)?.polygons())?.count_covered(unseen.points());
        *figures = [
            inside as f64 / unseen.fixes() as f64,
            range(spec)?.area() / range(Some("akde"))?.area(),
        ];
    }
    Ok(figures)
}
