//! Well-known text, as .prj files and GeoPackages hold it.

use proj4rs::Proj;

use super::{Crs, parameter};
use crate::error::{Quoted, bail};
use crate::{Result, limits};

pub(super) fn parse(wkt: &str) -> Result<Crs> {
    if let Some(known) = code(wkt).and_then(|code| Crs::from_epsg(code).ok()) {
        return Ok(known);
    }
    let depths = wkt.bytes().scan(0_isize, |depth, byte| {
        *depth += isize::from(b"[(".contains(&byte)) - isize::from(b"])".contains(&byte));
        Some(*depth)
    });
    let shallow = depths.max().unwrap_or(0) <= limits::NESTING as isize;
    let Some(mut proj_string) = shallow
        .then(|| proj4wkt::wkt_to_projstring(wkt).ok())
        .flatten()
    else {
        bail!(
            Crs,
            "the coordinate system {} is not understood; give its EPSG code with `crs`",
            Quoted(name(wkt).unwrap_or(wkt))
        );
    };
    if let Some(shift) = parameter(&proj_string, "towgs84")
        .is_none()
        .then(|| registered_shift(wkt))
        .flatten()
    {
        proj_string = format!("{proj_string} {shift}");
    }
    Crs::define(None, &proj_string, Some(wkt))
}

pub(super) fn name(wkt: &str) -> Option<&str> {
    wkt.split('"').nth(1)
}

/// The EPSG code that closes the text, or that one of ESRI's commonest names stands for.
fn code(wkt: &str) -> Option<u32> {
    let (before, last) = wkt.strip_suffix("]]")?.rsplit_once('[')?;
    if before.ends_with("AUTHORITY") || before.ends_with(",ID") || before.ends_with(" ID") {
        return last
            .strip_prefix("\"EPSG\",")?
            .trim_matches([' ', '"'])
            .parse()
            .ok();
    }
    match name(wkt)? {
        "GCS_WGS_1984" => Some(4326),
        "WGS_1984_Web_Mercator_Auxiliary_Sphere" => Some(3857),
        name if wkt.to_ascii_lowercase().contains("unit[\"meter\"") => {
            let zone = name.strip_prefix("WGS_1984_UTM_Zone_")?;
            let (base, zone) = zone
                .strip_suffix('N')
                .map(|z| (32_600, z))
                .or(zone.strip_suffix('S').map(|z| (32_700, z)))?;
            Some(
                base + u32::from(
                    zone.parse::<u8>()
                        .ok()
                        .filter(|zone| (1..=60).contains(zone))?,
                ),
            )
        }
        _ => None,
    }
}

/// ESRI's text names a datum without its shift to WGS 84, which the registry may have under that
/// name.
fn registered_shift(wkt: &str) -> Option<String> {
    let datum = |wkt: &str| {
        let name = name(wkt.split_once("DATUM[")?.1)?;
        let name = name
            .trim_start_matches("D_")
            .to_ascii_lowercase()
            .replace("datum", "");
        Some(name.replace(|c: char| !c.is_ascii_alphanumeric(), ""))
    };
    let wanted = datum(wkt)?;
    let mut geographic = (4120..4800).filter_map(super::registry::look_up);
    let terms = super::without_grids(
        geographic
            .find(|known| datum(known.wkt).as_ref() == Some(&wanted))?
            .proj_string,
    );
    let shift = ["towgs84", "datum"]
        .into_iter()
        .find_map(|key| Some((key, parameter(&terms, key)?)))?;
    Some(format!("+{}={}", shift.0, shift.1))
}

/// WKT that carries a PROJ string, in the form that GDAL reads.
pub(super) fn wrapping(proj_string: &str, proj: &Proj) -> String {
    let (major, minor) = proj.ellipse_parameters();
    let flattening = if major == minor {
        0.0
    } else {
        major / (major - minor)
    };
    let extension = format!("EXTENSION[\"PROJ4\",\"{}\"]", proj_string.replace('"', ""));
    let geographic = format!(
        "GEOGCS[\"unknown\",DATUM[\"unknown\",SPHEROID[\"unknown\",{major},{flattening}]],\
         PRIMEM[\"Greenwich\",0],UNIT[\"degree\",0.0174532925199433]"
    );
    if proj.is_latlong() {
        return format!("{geographic},{extension}]");
    }
    format!(
        "PROJCS[\"unknown\",{geographic}],PROJECTION[\"custom_proj4\"],UNIT[\"unit\",{}],{extension}]",
        proj.to_meter()
    )
}
