//! The names that a reader comes across, which a front can offer even if the reading fails.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use homerange_files::internal::limits;

/// Names of columns, and of sheets or layers. Clones share them.
#[derive(Clone, Debug, Default)]
pub struct Seen {
    /// The names of the columns.
    pub columns: Names,
    /// The names of the sheets or layers.
    pub layers: Names,
}

/// Different names, in the order in which they were first seen.
#[derive(Clone, Debug, Default)]
pub struct Names(Arc<Mutex<Vec<String>>>);

impl Names {
    fn lock(&self) -> MutexGuard<'_, Vec<String>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds those that are new, and not empty.
    pub fn add(&self, names: &[String]) {
        let mut all = self.lock();
        let mut known: BTreeSet<String> = all.iter().cloned().collect();
        let names = names.iter().take(limits::COLUMNS);
        all.extend(
            names
                .filter(|&name| !name.is_empty() && known.insert(name.clone()))
                .cloned(),
        );
    }

    /// All of them.
    pub fn to_vec(&self) -> Vec<String> {
        self.lock().clone()
    }
}
