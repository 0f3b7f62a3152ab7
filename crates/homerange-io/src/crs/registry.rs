//! The EPSG registry, as the build script packs it.

static TEXT: &str = include_str!(concat!(env!("OUT_DIR"), "/registry.txt"));
/// By rising code, four little-endian `u32`s: the code, and where its PROJ string and its WKT start
/// and end.
static INDEX: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/registry.index"));

pub(super) struct Registered {
    pub proj_string: &'static str,
    pub wkt: &'static str,
}

pub(super) fn look_up(code: u32) -> Option<Registered> {
    let entries = INDEX.as_chunks::<4>().0.as_chunks::<4>().0;
    let found = entries
        .binary_search_by_key(&code, |entry| u32::from_le_bytes(entry[0]))
        .ok()?;
    let [_, start, middle, end] = entries[found].map(|word| u32::from_le_bytes(word) as usize);
    Some(Registered {
        proj_string: &TEXT[start..middle],
        wkt: &TEXT[middle..end],
    })
}
