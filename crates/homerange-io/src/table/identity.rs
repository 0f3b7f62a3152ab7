//! Finding the column that says which animal a row belongs to.

use std::collections::HashSet;

use super::names::{ANIMAL, IDENTIFIER, Name, SPECIES, TAG};
use super::{Sample, parse_number};
use crate::text::is_missing;

/// Words that add nothing to the name of an identifier.
const PLAIN: &str = "local gps argos unique de del du of the s";
/// What an `id` can be of, other than an animal or its tag.
const OTHER_THINGS: &str = "event fix record rec row line point object obj feature study project site location loc \
     position pos obs observation observer sensor message msg sat satellite satellites species \
     taxon common scientific canonical file zone sex status error habitat type class group pack \
     herd program prg area region country user plot station sample burst step segment seg time \
     date day month year activity quality class age season phase trip nest colony cluster \
     territory pair family mother father treatment behaviour behavior state";

/// The columns that could identify the animal, the best first.
pub(super) fn candidates(names: &[Name], sample: &Sample, taken: &[usize]) -> Vec<usize> {
    let ranked = (0..names.len())
        .filter(|column| !taken.contains(column))
        .filter_map(|c| Some((rank(&names[c])?, c)));
    let usable = |&(rank, column): &(u8, usize)| {
        !sample.is_blank(column) && (rank <= 1 || !counts_rows(sample, column))
    };
    let mut ranked: Vec<(u8, usize)> = ranked.filter(usable).collect();
    ranked.sort_by_key(|&(rank, column)| (rank, !names[column].has("local name"), column));
    if let [best, next, ..] = ranked[..]
        && yields_to(names, sample, best, next)
    {
        ranked.remove(0);
    }
    ranked.into_iter().map(|(_, column)| column).collect()
}

/// Whether the column with the best name is shown by its values not to be the animal.
fn yields_to(
    names: &[Name],
    sample: &Sample,
    (rank, column): (u8, usize),
    (next_rank, next): (u8, usize),
) -> bool {
    let mostly = |column: usize, holds: fn(&[u8], &[u8]) -> bool| {
        let pairs = || {
            sample
                .values(column)
                .zip(sample.values(column).skip(1))
                .take(2000)
        };
        10 * pairs().filter(|(a, b)| holds(a, b)).count() > 8 * pairs().count()
    };
    let counts_up =
        |a: &[u8], b: &[u8]| parse_number(a).is_some_and(|a| parse_number(b) == Some(a + 1.0));
    let is_constant = |column| {
        sample
            .values(column)
            .all(|value| Some(value) == sample.values(column).next())
    };
    match rank {
        0 | 2 => false,
        // `Animal` may hold the species, and so may a Shapefile's `individual`, cut from Movebank's
        // name for the taxon.
        1 if names[next].is("individu1") => {
            sample.values(column).all(|value| value.contains(&b' '))
        }
        1 => {
            next_rank <= 4 && is_constant(column) && !is_constant(next) && !mostly(next, counts_up)
        }
        // An `ID` may number the fixes of each collar afresh.
        _ => mostly(column, counts_up) && mostly(next, |a, b| a == b),
    }
}

/// The lower, the surer.
fn rank(name: &Name) -> Option<u8> {
    let only = |list| name.has(list) && name.besides(&[list, IDENTIFIER, PLAIN]).is_empty();
    let identifies = name.has(IDENTIFIER);
    Some(match () {
        () if only(ANIMAL) => u8::from(!identifies),
        // Alone, these two are short for battery and category.
        () if only(SPECIES) && !name.is("bat cat") => 2,
        () if name.is("id ident identifier identifiant identificador kennung") => 3,
        () if name.is("name nom nombre nome naam namn navn nimi имя кличка nickname") => 4,
        // Shapefiles cut `individual_local_identifier` and `tag_local_identifier` to ten letters.
        () if name.is("individua1 individu1 indloc indvdl") => 1,
        // A tag can move to another animal, and a deployment cannot.
        () if identifies && only("deployment deploy deployid") => 5,
        () if only(TAG) => 6 + u8::from(name.has("unit serial ring band")),
        () if only("track trk trackid deployment") => 8,
        () if name.has("id name") && name.words.len() <= 3 && !name.has(OTHER_THINGS) => 9,
        () if name.is("frequency freq folder") => 10,
        () => return None,
    })
}

/// Whether nearly every row has a value of its own.
fn counts_rows(sample: &Sample, column: usize) -> bool {
    let mut seen = HashSet::new();
    let mut repeats = sample.values(column).filter(|&value| !seen.insert(value));
    repeats.nth(sample.values(column).count() / 3).is_none() && seen.len() > 2
}

/// Whether an id cell names no animal. Short words such as `Nan` and `Nat` may be names.
#[inline]
pub(super) fn is_unnamed(id: &[u8]) -> bool {
    is_missing(id) && !matches!(id, b"Na" | b"Nan" | b"Nat" | b"NAT" | b"nat")
}
