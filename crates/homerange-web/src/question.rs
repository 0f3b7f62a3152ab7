//! What the page asks, and the study that it is about.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use homerange_analysis::internal::{command_line, flag, flag_with_value};
use homerange_analysis::{Request, Spelling, Study};
use homerange_bindings::{Arguments, Result};
use homerange_io::internal::{Seen, is_companion};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::send_progress;

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Job {
    Methods,
    Inspect,
    Best,
    Estimate,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Question {
    pub(crate) job: Job,
    /// All that the user gave as fixes, with the parts of any Shapefile.
    files: Vec<String>,
    /// Named as the library's messages name them.
    settings: Vec<(String, String)>,
    /// Keys of the method that the settings name. One with several files comes once for each.
    keys: Vec<(String, String)>,
    /// Densities are large and slow, so they are drawn only when they are wanted.
    pub(crate) wants_densities: bool,
    is_windows: bool,
}

impl Question {
    /// The settings, with the keys written into the method's spec.
    fn settings(&self) -> Vec<(String, String)> {
        let keys = self.keys.iter().filter(|(_, value)| !is_companion(value));
        let keys: Vec<&(String, String)> = keys.collect();
        let pair = |same_key: &[&(String, String)]| {
            let values: Vec<&str> = same_key.iter().map(|(_, value)| value.as_str()).collect();
            format!("{}={}", same_key[0].0, values.join(";"))
        };
        let pairs: Vec<String> = keys.chunk_by(|a, b| a.0 == b.0).map(pair).collect();
        let mut settings = self.settings.clone();
        for (name, spec) in &mut settings {
            if name == "method" && !pairs.is_empty() {
                *spec = format!("{spec}:{}", pairs.join(","));
            }
        }
        settings
    }
}

/// A question, with what is learnt about it along the way.
pub(crate) struct Session {
    pub(crate) question: Question,
    /// The command's spelling. It also notes each setting that a message names.
    pub(crate) spelling: Spelling,
    named: Arc<Mutex<BTreeSet<String>>>,
    seen: Seen,
}

impl Session {
    pub(crate) fn new(question: Question) -> Self {
        let named = Arc::<Mutex<BTreeSet<String>>>::default();
        let noted = Arc::clone(&named);
        let spelling = Spelling::new(move |setting, value| {
            if let Ok(mut noted) = noted.lock() {
                noted.insert(setting.to_owned());
            }
            flag_with_value(setting, value)
        });
        Self {
            question,
            spelling,
            named,
            seen: Seen::default(),
        }
    }

    /// The settings that the messages have named, and the names to choose their values from.
    pub(crate) fn hints(&self) -> Value {
        let named = self.named.lock().map(|named| named.clone());
        json!({
            "asked": named.unwrap_or_default(),
            "columns": self.seen.columns.to_vec(),
            "layers": self.seen.layers.to_vec(),
        })
    }

    /// The files as the command would be given them.
    fn paths(&self) -> Vec<String> {
        let files = self.question.files.iter();
        let own = files.filter(|file| !is_companion(file));
        // Otherwise it would be taken for a flag, or for standard input.
        let start = |file: &str| if file.starts_with('-') { "./" } else { "" };
        own.map(|file| format!("{}{file}", start(file))).collect()
    }

    pub(crate) fn read(&self) -> Result<(Study, Request)> {
        let arguments = Arguments::of(&self.question.settings())?;
        send_progress("reading", None);
        let study = arguments.reader.noting(&self.seen).read(self.paths())?;
        Ok((study.select(&arguments.selection)?, arguments.request))
    }

    /// The command that gives the same results.
    pub(crate) fn command(&self) -> String {
        let mut words = vec![format!("{:?}", self.question.job).to_lowercase()];
        words.extend(self.paths());
        for (setting, value) in &self.question.settings() {
            match setting.as_str() {
                "skip_bad_rows" => words.push(flag(setting)),
                _ if value.starts_with('-') => words.push(format!("{}={value}", flag(setting))),
                _ => words.extend([flag(setting), value.clone()]),
            }
        }
        command_line(words, self.question.is_windows)
    }
}
