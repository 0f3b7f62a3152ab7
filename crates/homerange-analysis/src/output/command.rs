//! Settings as the command's flags, and words as a command for a shell.

use homerange_core::Spelling;

/// The flag for a setting.
pub fn flag(setting: &str) -> String {
    match setting {
        "best" => "`homerange best`".to_owned(),
        "method" => "-m".to_owned(),
        "time_zone" => "--tz".to_owned(),
        "densities" => "--ud".to_owned(),
        "levels" => "--level".to_owned(),
        _ => format!("--{}", setting.replace('_', "-")),
    }
}

/// A setting as a message of the command names it.
pub fn flag_with_value(setting: &str, value: Option<&str>) -> String {
    let flag = flag(setting);
    match value {
        None => flag,
        // A shell would take a condition's signs for its own.
        Some(value) if setting == "where" => format!("{flag} \"{value}\""),
        Some(value) => format!("{flag} {value}"),
    }
}

/// The spelling of the command's messages.
pub fn flags() -> Spelling {
    Spelling::new(flag_with_value)
}

/// The command with these arguments, as a shell of Windows or of another system would take it.
pub fn command_line(arguments: impl IntoIterator<Item = String>, is_windows: bool) -> String {
    let signs = if is_windows { r"-_=:./+\" } else { "-_=:,./%+" };
    let is_plain = |c: char| c.is_alphanumeric() || signs.contains(c);
    let quoted = |word: String| {
        if !word.is_empty() && word.chars().all(is_plain) {
            word
        } else if is_windows {
            quoted_for_windows(&word)
        } else {
            format!("'{}'", word.replace('\'', r"'\''"))
        }
    };
    let words: Vec<String> = arguments.into_iter().map(quoted).collect();
    format!("homerange {}", words.join(" "))
}

/// The shells of Windows agree only on double quotes. Between those, PowerShell still runs `$(…)`
/// and ends the word at a curly quote. Such signs get its escape, so that a name stays text.
fn quoted_for_windows(word: &str) -> String {
    let mut quoted = String::from('"');
    let mut signs = word.chars().peekable();
    while let Some(sign) = signs.next() {
        match sign {
            '"' => quoted.push('"'),
            // A hidden share, as in \\server\data$\, needs no escape, and cmd would not remove one.
            '$' if matches!(signs.peek(), None | Some('\\' | '/')) => {}
            '$' | '`' | '“' | '”' | '„' => quoted.push('`'),
            _ => {}
        }
        quoted.push(sign);
    }
    quoted + "\""
}

#[test]
fn powershell_finds_nothing_to_run_in_a_name() {
    let words = ["$(calc)`.csv", "a”; b \"c\"", r"\\host\data$\a.csv"].map(str::to_owned);
    assert_eq!(
        command_line(words, true),
        r#"homerange "`$(calc)``.csv" "a`”; b ""c""" "\\host\data$\a.csv""#
    );
}

#[test]
fn each_system_gets_its_own_quotes() {
    let words = || ["best", r"C:\Bär.csv", "it's <5", "95,50"].map(str::to_owned);
    assert_eq!(
        command_line(words(), true),
        r#"homerange best C:\Bär.csv "it's <5" "95,50""#
    );
    assert_eq!(
        command_line(words(), false),
        r"homerange best 'C:\Bär.csv' 'it'\''s <5' 95,50"
    );
}
