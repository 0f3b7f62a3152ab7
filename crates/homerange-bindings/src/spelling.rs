use homerange_core::Spelling;

/// How a language writes an argument in a call.
#[derive(Clone, Copy, Debug)]
pub struct Syntax {
    /// What stands between its name and its value.
    pub equals: &'static str,
    /// The value true.
    pub truth: &'static str,
    /// The call of the function that finds the best method.
    pub best: &'static str,
}

impl Syntax {
    /// `names` pairs the library's settings with the arguments that have other names.
    pub fn spelling(self, names: Vec<(String, String)>) -> Spelling {
        let Self {
            equals,
            truth,
            best,
        } = self;
        Spelling::new(move |setting, value| {
            let name = names
                .iter()
                .find(|(own, _)| own == setting)
                .map_or(setting, |(_, name)| name);
            match value {
                None if setting == "best" => best.to_owned(),
                None if setting == "skip_bad_rows" => format!("{name}{equals}{truth}"),
                None => format!("{name}{}", equals.trim_end()),
                Some(number) if number.parse::<f64>().is_ok() => format!("{name}{equals}{number}"),
                Some(text) => format!("{name}{equals}{text:?}"),
            }
        })
    }
}
