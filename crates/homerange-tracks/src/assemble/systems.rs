//! Bringing the tables of several files to one coordinate system.

use homerange_files::internal::bail;
use homerange_table::internal::Settings;
use rayon::prelude::*;

use crate::settle::Settled;
use crate::{Crs, Result};

/// About a millimetre, in degrees. One fix in two systems comes out this close after conversion,
/// but whether the two are equal to the last digit depends on the system's maths library.
pub(super) const ROUNDING: f64 = 1e-8;

/// The system that the tables share. If they differ, all are converted to WGS 84.
pub(super) fn unify_crs(
    tables: &mut [Settled],
    settings: &Settings,
    notes: &mut Vec<String>,
) -> Result<Crs> {
    if let (Some(given), Some(table)) = (
        &settings.crs,
        tables.iter().find(|table| table.overruled_crs),
    ) && tables.iter().all(|table| table.source.crs != *given)
    {
        bail!(
            Crs,
            "{}: the coordinates are degrees of longitude and latitude, but `crs` says {given}; \
             leave out `crs` (`project` sets the system to work in)",
            table.source.name
        );
    }
    let mut filled: Vec<&mut Settled> = tables
        .iter_mut()
        .filter(|table| !table.animals.is_empty())
        .collect();
    let first = filled
        .first()
        .map_or_else(Crs::planar, |table| table.source.crs.clone());
    if filled.iter().all(|table| table.source.crs == first) {
        return Ok(first);
    }
    let wgs84 = Crs::wgs84();
    // All results are collected first, so that the error is always that of the first bad file.
    filled
        .par_iter_mut()
        .map(|table| convert(table, &wgs84))
        .collect::<Vec<_>>()
        .into_iter()
        .collect::<Result<()>>()?;
    notes.push(
        "the files are in different coordinate systems, so all were converted to EPSG:4326"
            .to_owned(),
    );
    Ok(wgs84)
}

fn convert(table: &mut Settled, to: &Crs) -> Result<()> {
    let name = &table.source.name;
    let from = &table.source.crs;
    if from.is_planar() {
        bail!(
            Crs,
            "{name}: its coordinate system is not known, so it cannot be joined with the other \
             files; give it with `crs=EPSG:n`"
        );
    }
    for fix in table
        .animals
        .iter_mut()
        .flat_map(|animal| &mut animal.fixes)
    {
        let Some(point) = from.convert(to, fix.point()) else {
            bail!(
                Crs,
                "{name}: line {}: {}, {} is not possible in {from}; correct it, or check `crs`",
                fix.line,
                fix.x,
                fix.y
            );
        };
        (fix.x, fix.y) = point.x_y();
    }
    Ok(())
}
