//! Finding and reading the columns that hold a fix's time.

use super::names::{Name, TIME, find_column, position_of};
use super::number::Notation;
use super::{Row, Sample, cell};
use crate::text::{decode, fold};
use crate::time::{self, DAY, Date, Stamp, Written, clock_millis, day_number, month_number};
use crate::{DateOrder, Result, TimeZone};

const UTC: &str = "utc gmt zulu";
const LOCAL: &str = "local lmt lokal locale ortszeit solar";
const CLOCK: &str = "time uhrzeit zeit heure hora";
const OF_THE_FIX: &str = "fix gps acquisition acq location loc position pos";
/// Words of times other than the fix's.
const OTHER_EVENT: &str = "start end deploy deployment release capture birth death mortality \
                           receive received reception scts upload download import created \
                           modified updated transmission sent msg message processing sunrise \
                           sunset first last next previous prev";
/// Words of columns that are about time but hold none.
const NO_TIME: &str = "zone tz offset duration used elapsed lag diff interval ttf to since error";
const YEAR: &str = "year yr yyyy yy jahr annee an ano anno jaar ar rok год";
const MONTH: &str = "month mon mo monat mois mes mese maand manad miesiac месяц";
const DAY_OF_MONTH: &str = "day dd tag jour dia giorno dag dzien день";
const DAY_OF_YEAR: &str = "julianday julian juliandate jday doy yday dayofyear";
const HOUR: &str = "hour hours hr hh h stunde std heure hora ora uur час";
const MINUTE: &str = "minute minutes min mins mm minuto minuten minuut минута";
const SECOND: &str = "second seconds sec secs ss sekunde seconde segundo секунда";
/// Days before 1905, which is what spreadsheets and databases put before a bare clock time.
const PLACEHOLDER_DAYS: i64 = -23_741;

#[derive(Clone, Copy, Debug)]
enum DateColumns {
    Whole(usize),
    Parts([usize; 3]),
    /// The year, and the day of the year.
    Ordinal([usize; 2]),
}

#[derive(Clone, Copy, Debug)]
enum ClockColumns {
    /// In the date's cell, if anywhere.
    WithDate,
    Whole(usize, BareClock),
    Parts(usize, Option<usize>, Option<usize>),
}

/// What a bare number means in a column of clock times.
#[derive(Clone, Copy, Debug, PartialEq)]
enum BareClock {
    ShareOfDay,
    Hours,
    HoursPointMinutes,
    Hhmm,
    Hhmmss,
}

/// What most of a column's first cells hold.
#[derive(Clone, Copy, PartialEq)]
enum Content {
    DateAndClock,
    Date,
    Clock(BareClock),
    Unknown,
}

/// Where a table's times are.
#[derive(Clone, Debug)]
pub(super) struct Times {
    date: DateColumns,
    clock: ClockColumns,
    /// A column of `AM` and `PM`.
    half_day: Option<usize>,
    /// Seconds east of UTC, if the header states them.
    pub offset: Option<i32>,
    /// Whether the header says that the clock is a local one.
    pub local: bool,
    /// The order of dates, if the header states it.
    pub order: Option<DateOrder>,
}

impl Times {
    pub(super) fn find(
        names: &[Name],
        sample: &Sample,
        named: Option<&str>,
        taken: &[usize],
    ) -> Result<Option<Self>> {
        let content = |column: usize| match &names[column] {
            name if taken.contains(&column) || name.has(NO_TIME) => Content::Unknown,
            name => content(sample, column, name.has(TIME) || name.is("t")),
        };
        let mut search = Search {
            names,
            sample,
            contents: (0..names.len()).map(content).collect(),
        };
        search.spot_dated_clocks();
        let found = match named {
            Some(named) => Some(search.named(named)?),
            None => search.best(),
        };
        Ok(found.map(|(date, clock)| {
            let half_day = names.iter().position(|name| name.is("ampm"));
            let mut times = Self {
                date,
                clock,
                half_day,
                offset: None,
                local: false,
                order: None,
            };
            let used = || times.columns().into_iter().map(|column| &names[column]);
            let is_movebank = names
                .iter()
                .any(|name| name.is("eventid studylocaltimestamp"))
                && names.iter().any(|name| name.is("locationlong"))
                && used().all(|name| name.is("timestamp"));
            let offset = used()
                .filter_map(stated_offset)
                .next_back()
                .or(is_movebank.then_some(0));
            (times.offset, times.local, times.order) = (
                offset,
                used().any(|name| name.has(LOCAL)),
                used().find_map(stated_order),
            );
            times
        }))
    }

    pub(super) fn in_column(column: usize) -> Self {
        let (date, clock) = (DateColumns::Whole(column), ClockColumns::WithDate);
        Self {
            date,
            clock,
            half_day: None,
            offset: None,
            local: false,
            order: None,
        }
    }

    pub(super) fn columns(&self) -> Vec<usize> {
        let mut columns = match self.date {
            DateColumns::Whole(column) => vec![column],
            DateColumns::Parts(parts) => parts.to_vec(),
            DateColumns::Ordinal(parts) => parts.to_vec(),
        };
        match self.clock {
            ClockColumns::WithDate => {}
            ClockColumns::Whole(column, _) => columns.push(column),
            ClockColumns::Parts(hour, minute, second) => {
                columns.extend([Some(hour), minute, second].into_iter().flatten())
            }
        }
        columns.extend(self.half_day);
        columns
    }

    /// A row's time, and whether its clock shows something other than midnight.
    #[inline]
    pub(super) fn read(&self, row: &Row) -> Option<(Stamp, bool)> {
        if let (DateColumns::Whole(column), ClockColumns::WithDate, None) =
            (self.date, self.clock, self.half_day)
            && let Some((millis, utc)) = time::parse_iso(cell(row, column))
        {
            let offset = if utc { Some(0) } else { self.offset };
            return Some((
                Stamp::new(
                    millis - i64::from(offset.unwrap_or(0)) * 1000,
                    offset.is_some(),
                ),
                millis % DAY != 0,
            ));
        }
        self.assemble(row)
    }

    fn assemble(&self, row: &Row) -> Option<(Stamp, bool)> {
        let number = |column| {
            Notation::Degrees
                .parse(cell(row, column))
                .filter(|&number| number >= 0.0)
        };
        let whole = |column| {
            number(column)
                .filter(|number| number.fract() == 0.0)
                .map(|number| number as u32)
        };
        let on = |day: Option<i64>| {
            Some(Written {
                date: Some(Date::Known(day?)),
                ..Written::default()
            })
        };
        let mut written = match self.date {
            DateColumns::Whole(column) => time::parse(cell(row, column))?,
            DateColumns::Parts([year, month, day]) => {
                let month =
                    whole(month).or_else(|| month_number(&fold(&decode(cell(row, month)))))?;
                on(day_number(whole(year)?, month, whole(day)?))?
            }
            DateColumns::Ordinal([year, day]) => {
                let (year, day) = (whole(year)?, i64::from(whole(day)?.checked_sub(1)?));
                on(Some(day_number(year, 1, 1)? + day)
                    .filter(|&day| Some(day) <= day_number(year, 12, 31)))?
            }
        };
        match self.clock {
            ClockColumns::WithDate => {}
            ClockColumns::Whole(column, bare) => {
                let clock = clock(cell(row, column), bare)?;
                (written.clock, written.offset) =
                    (Some(clock.clock?), clock.offset.or(written.offset));
            }
            ClockColumns::Parts(hour, minute, second) => {
                let second = second.map_or(Some(0.0), number)?;
                let millis =
                    clock_millis(whole(hour)?, minute.map_or(Some(0), whole)?, second as u32)?;
                written.clock = Some(millis + (second.fract() * 1e3).round() as i64);
            }
        }
        if let Some([half @ (b'a' | b'A' | b'p' | b'P'), ..]) =
            self.half_day.map(|column| cell(row, column))
        {
            written.clock = Some(
                written.clock? % (DAY / 2) + i64::from(half.eq_ignore_ascii_case(&b'p')) * DAY / 2,
            );
        }
        written.offset = written.offset.or(self.offset);
        Some((
            Stamp::of(written)?,
            written.clock.is_some_and(|clock| clock != 0),
        ))
    }
}

/// The order in a name such as `Date (dd/mm/yyyy)`.
fn stated_order(name: &Name) -> Option<DateOrder> {
    let joined = name.words.concat();
    let patterns = [
        ("yymmdd", DateOrder::Ymd),
        ("ddmmyy", DateOrder::Dmy),
        ("mmddyy", DateOrder::Mdy),
    ];
    patterns
        .into_iter()
        .find(|(pattern, _)| joined.contains(pattern))
        .map(|(_, order)| order)
}

/// The offset in a name such as `Time (UTC)` or `Date Time, GMT-05:00`.
fn stated_offset(name: &Name) -> Option<i32> {
    let lower = name.has(UTC).then(|| name.text.to_ascii_lowercase())?;
    let after = lower
        .split_once("utc")
        .or(lower.split_once("gmt"))
        .map_or("", |(_, after)| after);
    let offset: String = after
        .chars()
        .filter(|&c| c != ' ')
        .take_while(|c| "+-−:0123456789".contains(*c))
        .collect();
    Some(TimeZone::offset_in(&offset).unwrap_or(0))
}

fn clock(cell: &[u8], bare: BareClock) -> Option<Written> {
    let Some(number) = bare_number(cell) else {
        let written = time::parse(cell).filter(|written| written.clock.is_some());
        // After a date, `6 PM` and `06.30.00` can only be clock times.
        return written.or_else(|| time::parse(&[b"2000-01-01 ", cell].concat()));
    };
    let hhmmss = |n: f64| {
        clock_millis(n as u32 / 10_000, n as u32 / 100 % 100, n as u32 % 100)
            .filter(|_| n.fract() == 0.0)
    };
    let clock = match bare {
        BareClock::ShareOfDay => (number <= 1.0).then(|| (number * 86_400.0).round() as i64 * 1000),
        BareClock::Hours => (number <= 24.0).then(|| (number * 3600.0).round() as i64 * 1000),
        BareClock::HoursPointMinutes => hhmmss((number * 100.0).round() * 100.0),
        BareClock::Hhmm => hhmmss(number * 100.0),
        BareClock::Hhmmss => hhmmss(number),
    };
    Some(Written {
        clock: Some(clock?),
        ..Written::default()
    })
}

fn bare_number(cell: &[u8]) -> Option<f64> {
    cell.iter()
        .all(|byte| b"0123456789.,eE-".contains(byte))
        .then(|| Notation::Degrees.parse(cell))?
        .filter(|&n| n >= 0.0)
}

fn bare_clock(sample: &Sample, column: usize) -> BareClock {
    let numbers = || sample.values(column).filter_map(bare_number);
    let largest = numbers().fold(0.0, f64::max);
    let hundredths = |number: f64| (number.fract() * 100.0 * 1e6).round() / 1e6;
    match largest {
        ..=1.0 => BareClock::ShareOfDay,
        ..=24.0
            if numbers()
                .map(hundredths)
                .all(|h| h.fract() == 0.0 && h < 60.0) =>
        {
            BareClock::HoursPointMinutes
        }
        ..=24.0 => BareClock::Hours,
        ..=2400.0 => BareClock::Hhmm,
        _ => BareClock::Hhmmss,
    }
}

/// Bare numbers count only under a name that speaks of time.
fn content(sample: &Sample, column: usize, named: bool) -> Content {
    let cells: Vec<&[u8]> = sample
        .values(column)
        .take(if named { 48 } else { 8 })
        .collect();
    let texts = cells
        .iter()
        .filter(|cell| named || cell.iter().filter(|byte| b"-/.: ".contains(byte)).count() >= 2);
    let written: Vec<Written> = texts.filter_map(|cell| time::parse(cell)).collect();
    let most = |count: usize| 2 * count > cells.len();
    let is_dated = |written: &&Written| {
        written
            .date
            .is_some_and(|date| !matches!(date, Date::Known(..PLACEHOLDER_DAYS)))
    };
    let clocks = |bare| {
        cells
            .iter()
            .filter(|cell| clock(cell, bare).is_some_and(|clock| clock.clock.is_some()))
            .count()
    };
    // Clock times such as `60000` and `06.30.00` can pass for dates, but not all of a column's do.
    let dates = written.iter().filter(is_dated).count();
    let timed = written
        .iter()
        .any(|written| written.clock.is_some_and(|clock| clock != 0));
    if most(dates) && timed {
        return Content::DateAndClock;
    }
    let bare = (named && dates < cells.len()).then(|| bare_clock(sample, column));
    match bare.filter(|&bare| most(clocks(bare)) && clocks(bare) > dates) {
        Some(bare) => Content::Clock(bare),
        None if most(dates) => Content::Date,
        None if most(written.len()) => Content::Clock(BareClock::ShareOfDay),
        None => Content::Unknown,
    }
}

type Found = (DateColumns, ClockColumns);

struct Search<'a> {
    names: &'a [Name],
    sample: &'a Sample,
    contents: Vec<Content>,
}

impl Search<'_> {
    /// R gives a bare clock time a date, such as today's. It shows by staying the same while a
    /// column of dates moves on.
    fn spot_dated_clocks(&mut self) {
        let varies = |column: usize| {
            let mut dates = self
                .sample
                .values(column)
                .filter_map(|cell| time::parse(cell)?.date);
            dates
                .next()
                .is_some_and(|first| dates.any(|date| date != first))
        };
        let is_date = |column: usize| {
            self.contents[column] == Content::Date && self.names[column].is("date datum fecha data")
        };
        if (0..self.names.len()).any(|column| is_date(column) && varies(column)) {
            for (column, content) in self.contents.iter_mut().enumerate() {
                if *content == Content::DateAndClock
                    && self.names[column].is(CLOCK)
                    && !varies(column)
                {
                    *content = Content::Clock(BareClock::ShareOfDay);
                }
            }
        }
    }

    fn named(&self, named: &str) -> Result<Found> {
        let find = |name| find_column(name, self.names, "`time`");
        if let Some((date, clock)) = named
            .split_once([',', '+'])
            .filter(|_| self.names.iter().all(|name| name.text != named))
            && (position_of(date, self.names).is_some() || position_of(named, self.names).is_none())
        {
            let clock = find(clock)?;
            return Ok((
                DateColumns::Whole(find(date)?),
                ClockColumns::Whole(clock, bare_clock(self.sample, clock)),
            ));
        }
        let column = find(named)?;
        let alone = (DateColumns::Whole(column), ClockColumns::WithDate);
        Ok(match content(self.sample, column, true) {
            Content::Date => (alone.0, self.clock_for(column).unwrap_or(alone.1)),
            Content::Clock(bare) => {
                let dates = self
                    .dates()
                    .into_iter()
                    .filter(|&(_, lead)| self.agree(lead, column));
                let date = dates.min_by_key(|&(_, lead)| lead.abs_diff(column));
                date.map_or(alone, |(date, _)| (date, ClockColumns::Whole(column, bare)))
            }
            _ => alone,
        })
    }

    fn best(&self) -> Option<Found> {
        let scored = self.dates().into_iter().map(|(date, lead)| {
            let own_clock = self.contents[lead] == Content::DateAndClock;
            let clock = if own_clock {
                None
            } else {
                self.clock_for(lead)
            };
            let score = self.merit(lead)
                + if own_clock {
                    21
                } else {
                    20 * i32::from(clock.is_some())
                };
            (score, (date, clock.unwrap_or(ClockColumns::WithDate)))
        });
        // Failing all, an unreadable column is chosen, so that messages can say what is wrong with
        // it.
        let is_time = |&c: &usize| {
            self.names[c].has(TIME) && !self.names[c].has(NO_TIME) && !self.sample.is_blank(c)
        };
        let unreadable = || {
            (0..self.names.len())
                .filter(is_time)
                .rev()
                .max_by_key(|&column| self.merit(column))
        };
        let readable = scored.rev().max_by_key(|&(score, _)| score);
        match (readable, unreadable()) {
            (Some((score, found)), other)
                if score > -10 || other.is_none_or(|other| self.merit(other) < 0) =>
            {
                Some(found)
            }
            (_, other) => other.map(|column| (DateColumns::Whole(column), ClockColumns::WithDate)),
        }
    }

    /// Every way to read a date, with the column that leads it.
    fn dates(&self) -> Vec<(DateColumns, usize)> {
        let whole = (0..self.names.len())
            .filter(|&c| matches!(self.contents[c], Content::Date | Content::DateAndClock));
        let mut dates: Vec<_> = whole
            .map(|column| (DateColumns::Whole(column), column))
            .take(50)
            .collect();
        for year in (0..self.names.len())
            .filter(|&column| self.is_part(column, YEAR))
            .take(5)
        {
            let parts = self.part(MONTH, year).zip(self.part(DAY_OF_MONTH, year));
            let date = parts.map(|(month, day)| DateColumns::Parts([year, month, day]));
            dates.extend(
                date.or_else(|| Some(DateColumns::Ordinal([year, self.part(DAY_OF_YEAR, year)?])))
                    .map(|date| (date, year)),
            );
        }
        dates
    }

    fn clock_for(&self, date: usize) -> Option<ClockColumns> {
        let clocks = (0..self.names.len())
            .filter(|&column| self.agree(date, column) && !self.is_part(column, "hour hours"));
        let clocks = clocks.filter_map(|column| match self.contents[column] {
            Content::Clock(bare) if !self.is_duration(column) => Some((column, bare)),
            _ => None,
        });
        let whole = clocks.min_by_key(|&(column, _)| {
            (
                self.merit(date).abs_diff(self.merit(column)),
                column.abs_diff(date),
            )
        });
        let hour = self.part(HOUR, date);
        let minute = self.part(MINUTE, date);
        match (whole, hour) {
            (Some((column, bare)), _) if Some(column) != hour || minute.is_none() => {
                Some(ClockColumns::Whole(column, bare))
            }
            (_, Some(hour)) if minute.is_some() => {
                Some(ClockColumns::Parts(hour, minute, self.part(SECOND, date)))
            }
            (_, Some(hour)) => Some(ClockColumns::Whole(hour, bare_clock(self.sample, hour))),
            // A column named as the clock but unreadable must not leave the dates to pass for
            // midnights.
            _ => (0..self.names.len())
                .find(|&c| c != date && self.names[c].is(CLOCK) && !self.sample.is_blank(c))
                .filter(|&column| self.contents[column] == Content::Unknown)
                .map(|column| ClockColumns::Whole(column, BareClock::ShareOfDay)),
        }
    }

    /// Whether a column holds bare numbers under a name such as `FixTime`, which is how long the
    /// fix took.
    fn is_duration(&self, column: usize) -> bool {
        let name = &self.names[column];
        (name.is("dt")
            || !name
                .besides(&[TIME, UTC, LOCAL, "gps hhmm hhmmss"])
                .is_empty())
            && self
                .sample
                .values(column)
                .take(48)
                .all(|cell| bare_number(cell).is_some())
    }

    fn is_part(&self, column: usize, list: &str) -> bool {
        crate::text::among(
            &self.names[column]
                .besides(&[UTC, LOCAL, OF_THE_FIX])
                .concat(),
            list,
        )
    }

    fn part(&self, list: &str, lead: usize) -> Option<usize> {
        let parts = (0..self.names.len())
            .filter(|&column| self.is_part(column, list) && self.agree(lead, column));
        parts.min_by_key(|column| column.abs_diff(lead))
    }

    /// Whether two columns can be of one clock and one event.
    fn agree(&self, a: usize, b: usize) -> bool {
        let (a, b) = (&self.names[a], &self.names[b]);
        !((a.has(UTC) && b.has(LOCAL)) || (a.has(LOCAL) && b.has(UTC)))
            && a.has(OTHER_EVENT) == b.has(OTHER_EVENT)
    }

    fn merit(&self, column: usize) -> i32 {
        let name = &self.names[column];
        let has = |list| i32::from(name.has(list));
        let strange = name
            .besides(&[TIME, UTC, LOCAL, OF_THE_FIX, YEAR])
            .len()
            .min(3) as i32;
        4 * has(TIME) + 6 * has(UTC) - 8 * has(LOCAL) + 2 * has("acquisition timestamp")
            - 40 * has(OTHER_EVENT)
            - strange
    }
}
