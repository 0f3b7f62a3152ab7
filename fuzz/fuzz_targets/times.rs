//! Times as flags, and as cells: each line of the input is the time of a row.
#![no_main]

use homerange_io::{Moment, Reader, TimeZone, format_time};

const HEADERS: [&str; 4] = [
    "time",
    "date\ttime",
    "year\tmonth\tday\thour\tminute\tsecond",
    "year\tdoy\thour",
];

libfuzzer_sys::fuzz_target!(|text: &str| {
    let zone = text
        .parse()
        .unwrap_or_else(|_| "America/Santiago".parse().unwrap());
    if let Ok(moment) = text.parse::<Moment>() {
        let seconds = moment.seconds(&zone);
        // An offset can carry the first and last days past the years that are read.
        if let Ok(again) = format_time(seconds).parse::<Moment>() {
            assert_eq!(again.seconds(&TimeZone::UTC), seconds.floor());
        }
    }
    let rows: String = text
        .lines()
        .map(|time| format!("92.4\t45.3\t{time}\n"))
        .collect();
    let table = format!("lon\tlat\t{}\n{rows}", HEADERS[text.len() % HEADERS.len()]);
    homerange_fuzz::exercise(
        &Reader::new().skip_bad_rows(true).time_zone(zone),
        table.as_bytes(),
    );
});
