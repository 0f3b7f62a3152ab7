//! Results as tables for a person to read.

use std::io::{self, Write};

use homerange::analysis::internal::explanation_of_score;
use homerange::analysis::{Holdout, Population, Record, Results, Table, Task, Top};
use homerange::toolkit::{area_text, length_text};

use super::text::{aligned, printable, warnings};

/// Tuning tries more values than are worth reading. The best few show how flat the optimum is.
const TRIALS_SHOWN: usize = 10;

pub(super) fn write(out: &mut dyn Write, results: &Results, top: Top) -> io::Result<()> {
    let task = results.task();
    if task == Task::Overlap {
        aligned(out, &Table::of_pairs(results.pairs()))?;
        return warn_by_animal(out, results);
    }
    if let Some(population) = results.population() {
        return write_population(out, results, population);
    }
    for (index, animal) in results
        .animals()
        .iter()
        .filter(|animal| !animal.records.is_empty())
        .enumerate()
    {
        writeln!(
            out,
            "{}{}\n",
            if index == 0 { "" } else { "\n" },
            printable(&animal.heading())
        )?;
        let tried = animal.records.len();
        let shown = &animal.records[..if task == Task::Tune {
            tried.min(TRIALS_SHOWN)
        } else {
            tried
        }];
        aligned(out, &Table::of_records(task, shown))?;
        explain_scores(out, &shown[0], top)?;
        explain_held_out(out, &shown[0])?;
        explain_validation(out, shown)?;
        if shown.len() < tried {
            writeln!(
                out,
                "These are the best {} of {tried} tried; --format csv lists all.",
                shown.len()
            )?;
        }
        if task == Task::Best {
            warn_of_winner(out, shown)?;
        } else {
            let named = shown
                .iter()
                .map(|record| (record.spec().to_owned(), &record.warnings[..]));
            warnings(out, named)?;
        }
        if let Some(verdict) = shown[0]
            .held_out
            .as_ref()
            .and_then(|held_out| held_out.verdict.as_ref())
        {
            writeln!(out, "\n{}", printable(verdict))?;
        }
    }
    Ok(())
}

/// The winner's warnings, which include the animal's, and a count of the others.
fn warn_of_winner(out: &mut dyn Write, records: &[Record]) -> io::Result<()> {
    let winner = &records[0].warnings;
    warnings(out, [(String::new(), &winner[..])].into_iter())?;
    let all = records.iter().flat_map(|record| &record.warnings);
    match all.filter(|warning| !winner.contains(warning)).count() {
        0 => Ok(()),
        1 => writeln!(out, "Another method has a warning; --format csv gives it."),
        count => writeln!(
            out,
            "The other methods have {count} warnings; --format csv lists them."
        ),
    }
}

pub(super) fn warn_by_animal(out: &mut dyn Write, results: &Results) -> io::Result<()> {
    warnings(
        out,
        results
            .records()
            .map(|r| (format!("{}, {}", r.label(), r.method), &r.warnings[..])),
    )
}

fn write_population(
    out: &mut dyn Write,
    results: &Results,
    population: &Population,
) -> io::Result<()> {
    aligned(
        out,
        &Table::of_members(&results.records().cloned().collect::<Vec<Record>>()),
    )?;
    warn_by_animal(out, results)?;
    for table in [
        Table::of_means(&population.means),
        Table::of_ratios(&population.ratios),
    ] {
        if !table.columns().is_empty() {
            writeln!(out)?;
            aligned(out, &table)?;
        }
    }
    warnings(out, population.warnings())?;
    let findings = population.findings();
    if !findings.is_empty() {
        writeln!(out)?;
    }
    findings
        .iter()
        .try_for_each(|finding| writeln!(out, "{}", printable(finding)))
}

fn explain_scores(out: &mut dyn Write, first: &Record, top: Top) -> io::Result<()> {
    let Some(scored) = &first.scored else {
        return Ok(());
    };
    let level = first.level;
    let lambda = scored.lambda;
    let box_area = area_text(scored.box_area_m2);
    let winner = match (
        first.cv_log_density,
        first
            .held_out
            .as_ref()
            .and_then(|held_out| held_out.scored.as_ref()),
    ) {
        (Some(_), _) => "the highest log density",
        (_, Some(_)) => "the lowest held-out score",
        _ => "the lowest",
    };
    writeln!(
        out,
        "\n{level}% ranges. R_p = R + {lambda}/C, with top = {top} and B = {box_area}; {winner} wins."
    )
}

fn explain_held_out(out: &mut dyn Write, first: &Record) -> io::Result<()> {
    let Some(held_out) = &first.held_out else {
        return Ok(());
    };
    let Some(explanation) = explanation_of_score(first) else {
        let held = 100.0 * held_out.held_out_coverage;
        return writeln!(
            out,
            "Fitted without each fifth of the track in turn, the winner held {held:.1}% \
             of those fixes."
        );
    };
    // It follows the line on R_p, or else the table.
    let gap = if first.scored.is_some() { "" } else { "\n" };
    writeln!(out, "{gap}{explanation}")
}

fn explain_validation(out: &mut dyn Write, records: &[Record]) -> io::Result<()> {
    let validations = || {
        records
            .iter()
            .filter_map(|record| record.validation.as_ref())
    };
    let Some(longest) = validations().max_by_key(|validation| validation.area_curve.len()) else {
        return Ok(());
    };
    let holdout = if longest.holdout == Holdout::Blocks {
        "in blocks of time"
    } else {
        "at random"
    };
    let width = length_text(longest.corridor_width_m);
    write!(
        out,
        "\nFixes are held out {holdout}. Corridors are narrower than {width}."
    )?;
    if let Some(cell) = validations().find_map(|validation| validation.auc_cell_m) {
        write!(out, " AUC is on cells of {}.", length_text(cell))?;
    }
    let (curves, unit) = Table::of_area_curves(records);
    writeln!(out, "\n\nArea in {unit} against the number of fixes:")?;
    aligned(out, &curves)
}
