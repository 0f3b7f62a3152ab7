//! A coordinate system on the first line, and pairs of coordinates on the others.
#![no_main]

use homerange_io::{Crs, Reader};

const HEADERS: [&str; 4] = [
    "x\ty",
    "lon\tlat",
    "WKT\tid",
    "lat_deg\tlat_min\tN/S\tlon_deg\tlon_min",
];

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (first, rows) = text.split_once('\n').unwrap_or((text, "453909\t5024674"));
    let mut reader = Reader::new().skip_bad_rows(true);
    if let Ok(crs) = first.parse::<Crs>() {
        reader = reader.crs(crs);
    }
    let table = format!(
        "{}\n{}",
        HEADERS[text.len() % HEADERS.len()],
        format!("{rows}\n").repeat(5)
    );
    homerange_fuzz::exercise(&reader, table.as_bytes());
});
