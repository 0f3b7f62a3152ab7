//! Which columns each task's results are shown in.

use homerange_core::Value;
use homerange_core::toolkit::{area_text, duration_text, number_text};

use crate::names::label;
use crate::request::Task;
use crate::results::population::{Mean, Ratio};
use crate::results::record::{Pair, Record};
use crate::results::sampling::Sampling;
use crate::results::table::{AreaUnit, Table, TableBuilder};

/// An interval that reaches beyond this many times its area is not worth reading, and its digits
/// would stretch the table.
const WIDEST_SHOWN: f64 = 1000.0;

impl Table {
    /// Some of one animal's records, in the columns that suit the task that they came from.
    pub fn of_records(task: Task, records: &[Record]) -> Self {
        let mut table = TableBuilder::new(records);
        match task {
            Task::Estimate | Task::Overlap | Task::Population | Task::Sample => {
                table.methods().areas().shapes().params()
            }
            Task::Rank => table
                .ranks()
                .text("method", Record::name)
                .areas()
                .scores()
                .shapes()
                .params(),
            Task::Best => table
                .ranks()
                .text("method", Record::name)
                .areas()
                .held_out()
                .shapes(),
            Task::Tune => table
                .ranks()
                .text("method", |r| r.spec().to_owned())
                .areas()
                .held_out()
                .scores()
                .shapes()
                .params(),
            Task::Validate => table.methods().areas().shapes().validations(),
        };
        table.table
    }

    /// Validated records' areas against their numbers of fixes, and the unit of those areas.
    pub fn of_area_curves(records: &[Record]) -> (Self, &'static str) {
        fn curve(record: &Record) -> &[(usize, f64)] {
            record
                .validation
                .as_ref()
                .map_or(&[], |validation| &validation.area_curve)
        }
        let unit = AreaUnit::for_areas(records.iter().map(|record| record.area_m2));
        let mut table = TableBuilder::new(records);
        table.methods();
        for &(fixes, _) in records
            .iter()
            .map(curve)
            .max_by_key(|curve| curve.len())
            .unwrap_or_default()
        {
            table.number(&fixes.to_string(), |r| {
                Some(unit.text(curve(r).iter().find(|point| point.0 == fixes)?.1))
            });
        }
        (table.table, unit.name)
    }

    /// The overlaps of pairs of animals.
    pub fn of_pairs(pairs: &[Pair]) -> Self {
        let unit = AreaUnit::for_areas(pairs.iter().map(|pair| pair.area_m2));
        let mut table = TableBuilder::new(pairs);
        table
            .text("animal", |p| label(&p.id, p.group.as_deref()))
            .text("other", |p| label(&p.other_id, p.other_group.as_deref()))
            .text("method", |p| p.method.clone())
            .number("level", |p| Some(format!("{}%", p.level)))
            .number(&format!("area {}", unit.name), |p| {
                Some(unit.text(p.area_m2))
            })
            .number(&format!("shared {}", unit.name), |p| {
                Some(unit.text(p.shared_area_m2))
            })
            .fixed("HR", 3, |p| Some(p.hr))
            .fixed("PHR", 3, |p| p.phr)
            .fixed("VI", 3, |p| p.vi)
            .fixed("BA", 3, |p| p.ba)
            .fixed("UDOI", 3, |p| p.udoi)
            .fixed("HD", 3, |p| p.hd)
            .fixed("corrected BA", 3, |p| p.ba_corrected)
            .number("95% CI", |p| {
                Some(format!("{:.3} to {:.3}", p.ba_low?, p.ba_high?))
            });
        table.table
    }

    /// The records of a population's animals, side by side.
    pub fn of_members(records: &[Record]) -> Self {
        let mut table = TableBuilder::new(records);
        table
            .text("animal", Record::label)
            .methods()
            .number("fixes", |r| Some(r.fixes.to_string()))
            .areas()
            .fixed("n_area", 1, |r| r.params.number("n_area"));
        table.table
    }

    /// The mean areas of a population's groups.
    pub fn of_means(means: &[Mean]) -> Self {
        let unit = AreaUnit::for_areas(means.iter().map(|mean| mean.mean_m2));
        let mut table = TableBuilder::new(means);
        let is_varied = |m: &Mean| m.cov > 0.0;
        table
            .text("group", |m| m.group.clone().unwrap_or_default())
            .text("method", |m| m.method.clone())
            .number("level", |m| Some(format!("{}%", m.level)))
            .number("animals", |m| Some(m.animals.to_string()))
            .number(&format!("mean {}", unit.name), |m| {
                Some(unit.text(m.mean_m2))
            })
            .number("95% CI", |m| {
                Some(format!(
                    "{} to {}",
                    unit.text(m.mean_low_m2),
                    unit.text(m.mean_high_m2?)
                ))
            })
            .number("CoV", |m| {
                Some(if is_varied(m) {
                    format!("{:.2}", m.cov)
                } else {
                    "none seen".to_owned()
                })
            })
            .number("95% CI", |m| {
                is_varied(m).then(|| {
                    format!(
                        "{:.2} to {:.2}",
                        m.cov_low,
                        m.cov_high.unwrap_or(f64::INFINITY)
                    )
                })
            })
            .number(&format!("pooled {}", unit.name), |m| {
                m.pooled_area_m2.map(|area| unit.text(area))
            });
        table.table
    }

    /// The ratios between a population's groups.
    pub fn of_ratios(ratios: &[Ratio]) -> Self {
        let mut table = TableBuilder::new(ratios);
        table
            .text("group", |r| r.group.clone())
            .text("over", |r| r.other_group.clone())
            .text("method", |r| r.method.clone())
            .number("level", |r| Some(format!("{}%", r.level)))
            .fixed("ratio", 3, |r| Some(r.ratio))
            .number("95% CI", |r| {
                Some(format!("{:.3} to {:.3}", r.ratio_low, r.ratio_high))
            })
            .number("one-sided p", |r| {
                Some(if r.p_value < 1e-4 {
                    "<0.0001".to_owned()
                } else {
                    format!("{:.4}", r.p_value)
                })
            });
        table.table
    }
}

/// How each animal was sampled.
pub fn table_of_sampling(animals: &[Sampling]) -> Table {
    let mut table = TableBuilder::new(animals);
    table
        .text("animal", Sampling::label)
        .number("fixes", |a| Some(a.fixes.to_string()))
        .text("first", |a| a.first.clone().unwrap_or_default())
        .text("last", |a| a.last.clone().unwrap_or_default())
        .number("median step", |a| a.median_step_s.map(duration_text))
        .number("longest gap", |a| a.longest_gap_s.map(duration_text))
        .text("computed in", |a| a.projection.clone().unwrap_or_default());
    table.table
}

/// What a table's held-out score means, if its first record has one.
pub fn explanation_of_score(first: &Record) -> Option<String> {
    let area = area_text(0.01 / first.held_out.as_ref()?.scored.as_ref()?.price_per_m2);
    let meaning =
        format!("The score is the share of unseen fixes missed, plus 0.01 for each {area}");
    Some(match first.scored {
        Some(_) => format!("{meaning}."),
        None => format!("{}% ranges. {meaning}; less is better.", first.level),
    })
}

impl TableBuilder<'_, Record> {
    fn methods(&mut self) -> &mut Self {
        self.text("method", Record::name)
            .number("level", |r| Some(format!("{}%", r.level)))
    }

    fn ranks(&mut self) -> &mut Self {
        let is_ineligible = |r: &Record| r.scored.as_ref().is_some_and(|scored| !scored.eligible);
        self.number("rank", |r| {
            r.rank.map(|rank| {
                if is_ineligible(r) {
                    "-".into()
                } else {
                    rank.to_string()
                }
            })
        })
    }

    fn held_out(&mut self) -> &mut Self {
        let scored = |r: &Record| r.held_out.as_ref()?.scored.clone();
        let standing = |r: &Record| match (scored(r)?.held_out_standing, r.rank) {
            (Some(standing), _) => Some(standing.to_string()),
            (None, rank) => (rank == Some(1)).then(|| "best".to_owned()),
        };
        self.percent("unseen held", |r| {
            Some(r.held_out.as_ref()?.held_out_coverage)
        })
        .fixed("score", 4, |r| Some(scored(r)?.held_out_score))
        .text("standing", |r| standing(r).unwrap_or_default())
    }

    fn areas(&mut self) -> &mut Self {
        let unit = AreaUnit::for_areas(self.rows.iter().map(|record| record.area_m2));
        self.number(&format!("area {}", unit.name), |r| {
            Some(unit.text(r.area_m2))
        })
        .number("95% CI", |r| {
            let low = r.area_low_m2?;
            let Some(high) = r.area_high_m2 else {
                return Some("no upper end".to_owned());
            };
            Some(if high > WIDEST_SHOWN * r.area_m2 {
                "very wide".to_owned()
            } else {
                format!("{} to {}", unit.text(low), unit.text(high))
            })
        })
        .number("volume m³", |r| {
            r.volume_m3.map(|volume| number_text(volume, 4))
        })
    }

    fn scores(&mut self) -> &mut Self {
        self.fixed("log density", 4, |r| r.cv_log_density)
            .fixed("R_p", 3, |r| Some(r.scored.as_ref()?.score))
            .fixed("R", 3, |r| Some(r.scored.as_ref()?.excess))
            .fixed("C", 3, |r| Some(r.circularity))
    }

    fn shapes(&mut self) -> &mut Self {
        self.percent("inside", |r| Some(r.fixes_inside as f64 / r.fixes as f64))
            .number("patches", |r| Some(r.patches.to_string()))
            .number("holes", |r| Some(r.holes.to_string()))
    }

    fn validations(&mut self) -> &mut Self {
        self.number("corridors", |r| {
            Some(r.validation.as_ref()?.corridors.to_string())
        })
        .percent("held out", |r| r.validation.as_ref()?.held_out_coverage)
        .fixed("half/whole", 2, |r| {
            r.validation.as_ref()?.half_sample_ratio
        })
        .fixed("AUC", 3, |r| r.validation.as_ref()?.auc)
    }

    fn params(&mut self) -> &mut Self {
        let pair = |(name, value): (&str, &Value)| match value {
            Value::Number(number) => format!("{name}={}", number_text(*number, 4)),
            other => format!("{name}={other}"),
        };
        self.text("parameters", |r| {
            r.params.iter().map(pair).collect::<Vec<String>>().join(" ")
        })
    }
}
