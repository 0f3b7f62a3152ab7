use crate::page::{self, Detail, Page, Summary, Table};
use crate::{Forest, Section, layout, sheet};

/// Small enough to send by e-mail.
const MOST_BYTES: usize = 4_800_000;

/// The results of one run, for all its animals.
#[derive(Clone, Debug)]
pub struct Report {
    page: Page,
}

impl Report {
    /// An empty report.
    pub fn new(title: impl Into<String>) -> Self {
        let (sections, warnings, tables, provenance) = Default::default();
        Self {
            page: Page {
                title: title.into(),
                lambda: 0.5,
                sections,
                summary: Summary::default(),
                warnings,
                tables,
                provenance,
            },
        }
    }

    /// The λ that the ranges were ranked at, where the sliders start; 0.5 unless set.
    #[must_use]
    pub fn lambda(self, lambda: f64) -> Self {
        Self {
            page: Page {
                lambda,
                ..self.page
            },
        }
    }

    /// Adds an animal.
    #[must_use]
    pub fn section(mut self, section: Section) -> Self {
        self.page.sections.push(section);
        self
    }

    /// Adds a sentence that sums up all the animals, shown before them.
    #[must_use]
    pub fn finding(mut self, finding: impl Into<String>) -> Self {
        self.page.summary.findings.push(finding.into());
        self
    }

    /// Adds a forest plot, shown before the animals.
    #[must_use]
    pub fn forest(mut self, forest: Forest) -> Self {
        self.page.summary.forests.push(forest);
        self
    }

    /// Adds a [table](Self::table) that is shown before the animals.
    #[must_use]
    pub fn summary_table(mut self, title: impl Into<String>, rows: Vec<Vec<String>>) -> Self {
        self.page.summary.tables.push(Table {
            title: title.into(),
            rows,
        });
        self
    }

    /// Adds a warning about the whole run, shown at the top.
    #[must_use]
    pub fn warning(mut self, warning: impl Into<String>) -> Self {
        self.page.warnings.push(warning.into());
        self
    }

    /// Adds a table after the animals. Its first row is the header.
    #[must_use]
    pub fn table(mut self, title: impl Into<String>, rows: Vec<Vec<String>>) -> Self {
        self.page.tables.push(Table {
            title: title.into(),
            rows,
        });
        self
    }

    /// Adds something that is needed to repeat the run, such as the command, the version or the
    /// dropped rows.
    #[must_use]
    pub fn provenance(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.page.provenance.push((name.into(), value.into()));
        self
    }

    /// One HTML page that needs no network.
    ///
    /// To stay under 5 MB with many animals, the maps are drawn more coarsely, then only for each
    /// animal's first range, then not at all; the page says so.
    pub fn html(&self) -> String {
        let fitting = Detail::FINEST_FIRST
            .into_iter()
            .find_map(|detail| page::render(&self.page, detail, MOST_BYTES));
        fitting
            .or_else(|| page::render(&self.page, Detail::NO_FIGURES, usize::MAX))
            .unwrap_or_default()
    }

    /// Every map, on one SVG.
    pub fn maps_svg(&self) -> String {
        let sheets = self
            .page
            .sections
            .iter()
            .enumerate()
            .map(|(index, section)| sheet::maps(section, index, self.page.lambda));
        layout::stack(sheets).document()
    }

    /// Every forest plot, on one SVG.
    pub fn forests_svg(&self) -> String {
        layout::grid(
            self.page
                .summary
                .forests
                .iter()
                .map(Forest::titled)
                .collect(),
        )
        .document()
    }

    /// Every chart that was added to a section, on one SVG.
    pub fn charts_svg(&self) -> String {
        layout::stack(self.page.sections.iter().map(sheet::charts)).document()
    }
}
