//! Whole files of any format. The length picks the reader's options.
#![no_main]

use homerange_io::Reader;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let reader = match file.len() % 4 {
        0 => Reader::new(),
        1 => Reader::new().skip_bad_rows(true),
        2 => Reader::new()
            .skip_bad_rows(true)
            .crs("EPSG:32646".parse().unwrap())
            .keep("id"),
        _ => Reader::new()
            .skip_bad_rows(true)
            .time_zone("Europe/Berlin".parse().unwrap()),
    };
    homerange_fuzz::exercise(&reader, file);
});
