//! What the head of a table settles for all its parts.

use super::Settled;
use super::positions::origin_is_remote;
use crate::error::bail;
use crate::table::Layout;
use crate::{Crs, DateOrder, Result};

/// The choices that were made from the whole of a table, and that its fixes do not show.
#[derive(Clone, Debug, Default)]
pub(super) struct Choices {
    /// Where its best names are from: 0 for the id, 1 for the spare id, and 2 for the table's name.
    pub naming: usize,
    /// The different systems that its rows state.
    pub systems: Vec<Crs>,
    /// With the reason to doubt it, if any date needed one.
    pub date_order: Option<(DateOrder, Option<String>)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Precedent {
    pub(super) choices: Choices,
    pub(super) crs: Crs,
    pub(super) origin_is_remote: bool,
    pub(super) has_clock: bool,
}

pub(super) const SEVERAL_SYSTEMS: &str = "the rows are in several UTM zones or systems, so they \
                                          cannot be read in parts; convert them all to one";

impl Settled {
    pub(crate) fn precedent(&self) -> Result<Precedent> {
        if self.choices.systems.len() > 1 {
            bail!(Crs, "{SEVERAL_SYSTEMS}");
        }
        Ok(Precedent {
            choices: self.choices.clone(),
            crs: self.source.crs.clone(),
            origin_is_remote: origin_is_remote(self.parts.iter().flat_map(|part| &part.fixes)),
            has_clock: self.has_clock,
        })
    }

    /// A column that names the animals of this part better than the head's were named.
    pub(crate) fn late_id(&self, layout: &Layout) -> Option<usize> {
        (self.choices.naming < layout.precedent.as_ref()?.choices.naming)
            .then(|| [layout.id, layout.spare_id][self.choices.naming])?
    }
}

impl Layout {
    /// The column that named the head's animals.
    pub(crate) fn id_of_parts(&self) -> Option<usize> {
        [self.id, self.spare_id, None][self.precedent.as_ref()?.choices.naming]
    }
}
