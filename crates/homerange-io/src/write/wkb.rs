use geo_types::MultiPolygon;

use super::record::rings;

/// Polygons as well-known binary, which databases and other languages' geometry libraries read.
pub fn to_wkb(shape: &MultiPolygon) -> Vec<u8> {
    let mut bytes = Vec::new();
    let open = |bytes: &mut Vec<u8>, kind: u8, count: usize| {
        bytes.extend(
            [1, kind, 0, 0, 0]
                .into_iter()
                .chain((count as u32).to_le_bytes()),
        )
    };
    open(&mut bytes, 6, shape.0.len());
    for polygon in shape {
        open(&mut bytes, 3, rings(polygon).count());
        for ring in rings(polygon) {
            bytes.extend((ring.0.len() as u32).to_le_bytes());
            bytes.extend(
                ring.coords()
                    .flat_map(|p| [p.x, p.y])
                    .flat_map(f64::to_le_bytes),
            );
        }
    }
    bytes
}
