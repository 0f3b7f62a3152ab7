//! GPX: the points of tracks or, if there are none, waypoints and the points of routes.

use geo_types::Coord;

use super::features::{About, Part, Sink};
use super::xml::{Document, ordinate};
use crate::error::counted;
use crate::{Crs, Result};

pub(super) fn read(mut document: Document, sink: &mut Sink) -> Result<About> {
    let mut properties: Vec<(String, String)> = Vec::new();
    let (mut track, mut has_track, mut waypoints) = (None, false, Vec::new());
    while let Some(element) = document.next()? {
        match element.name.as_str() {
            "trkpt" | "wpt" | "rtept" => {
                let [x, y] = ["lon", "lat"]
                    .map(|name| ordinate(element.attribute(name).unwrap_or_default()));
                let z = properties
                    .iter()
                    .find(|(name, _)| name == "ele")
                    .map(|(_, height)| ordinate(height));
                let (point, mut properties) = (
                    vec![Part::Point(Coord { x, y }, z)],
                    std::mem::take(&mut properties),
                );
                if element.name == "trkpt" {
                    // The track's name is the animal's, whatever its points are called.
                    properties.retain(|(name, _)| name != "name");
                    properties.extend(track.clone().map(|name| ("track".to_owned(), name)));
                    has_track = true;
                    sink(&properties, point)?;
                } else {
                    waypoints.push((properties, point));
                }
            }
            "name" if document.parent() == "trk" => track = Some(element.text),
            "trk" => track = None,
            _ if !element.text.is_empty()
                && ["trkpt", "wpt", "rtept"]
                    .iter()
                    .any(|point| document.is_inside(point)) =>
            {
                properties.push((element.name, element.text));
            }
            _ => {}
        }
    }
    let mut about = About::new("GPX", Some(Ok(Crs::wgs84())));
    if !has_track {
        waypoints
            .into_iter()
            .try_for_each(|(properties, point)| sink(&properties, point))?;
    } else if !waypoints.is_empty() {
        about.notes.push(format!(
            "read the tracks, and passed over {}",
            counted(waypoints.len(), "waypoint", "waypoints")
        ));
    }
    Ok(about)
}
