//! Settings are read from JSON. A wrong value costs that setting only, and is named.

use cfg_base::limits::MAX_EFFORT;
use cfg_ide::diagnostics::Kind;
use cfg_ide::settings::{Settings, Severity};
use cfg_syntax::Target;
use serde_json::Value;
use tracing::level_filters::LevelFilter;

pub(super) const SECTION: &str = "cfg-lsp";
const NAMES: [&str; 5] = ["target", "effort", "hints", "severity", "log"];

pub(super) struct Configuration {
    pub(super) settings: Settings,
    pub(super) log_level: Option<LevelFilter>,
    pub(super) complaints: Vec<String>,
}

/// Tells whether `json` holds this server's section, or one of its settings.
pub(super) fn is_ours(json: &Value) -> bool {
    json.get(SECTION).is_some() || has_settings(json)
}

/// Tells whether `json` holds one of this server's settings, within its section or not.
pub(super) fn has_settings(json: &Value) -> bool {
    let json = json.get(SECTION).unwrap_or(json);
    NAMES.iter().any(|name| json.get(name).is_some())
}

/// Takes the settings with or without their section's name round them.
pub(super) fn read(json: &Value) -> Configuration {
    let json = json.get(SECTION).unwrap_or(json);
    let (mut settings, mut complaints) = (Settings::default(), Vec::new());
    let mut complain = |name: &str, value: &Value, expected: &str| {
        complaints
            .push(format!("cfg-lsp: the setting `{name}` is {value}, but expected {expected}"));
    };
    let given = |path: &str| json.pointer(path).filter(|it| !it.is_null());

    if let Some(value) = given("/target").filter(|&it| it != "none") {
        settings.target = Target::ALL.into_iter().find(|it| value == it.name());
        if settings.target.is_none() {
            let names = Target::ALL.map(Target::name).join(", ");
            complain("target", value, &format!("{names} or none"));
        }
    }
    if let Some(value) = given("/effort") {
        match value
            .as_u64()
            .and_then(|it| u32::try_from(it).ok())
            .filter(|it| (1..=MAX_EFFORT).contains(it))
        {
            Some(effort) => settings.effort = effort,
            None => complain("effort", value, &format!("a whole number from 1 to {MAX_EFFORT}")),
        }
    }
    let log_level = given("/log").and_then(|it| it.as_str()?.parse().ok());
    if let Some(value) = given("/log").filter(|_| log_level.is_none()) {
        complain("log", value, "off, error, warn, info, debug or trace");
    }
    let hints = &mut settings.hints;
    for (name, is_shown) in [
        ("nullable", &mut hints.nullable),
        ("predictSets", &mut hints.predict_sets),
        ("ruleNumbers", &mut hints.rule_numbers),
        ("examples", &mut hints.examples),
    ] {
        match given(&format!("/hints/{name}")) {
            Some(Value::Bool(value)) => *is_shown = *value,
            Some(value) => complain(&format!("hints.{name}"), value, "true or false"),
            None => {}
        }
    }
    for (code, value) in given("/severity").and_then(Value::as_object).into_iter().flatten() {
        let severity = Severity::ALL.into_iter().find(|it| value == it.name());
        match Kind::named(code) {
            Some(kind) if severity.is_some() || value == "off" => {
                settings.severities.insert(kind.code, severity);
            }
            Some(_) => complain(
                &format!("severity.{code}"),
                value,
                "error, warning, information, hint or off",
            ),
            None => complain(
                &format!("severity.{code}"),
                value,
                &format!("no such setting: {}", Kind::unknown(code)),
            ),
        }
    }
    Configuration { settings, log_level, complaints }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_wrong_value_leaves_the_others_standing() {
        let Configuration { settings, complaints, .. } = read(&json!({"cfg-lsp": {
            "target": "ll9", "effort": 5, "hints": {"predictSets": true}, "severity": {"nullable": "off", "cycle": 3}
        }}));
        assert_eq!(
            (settings.target, settings.effort, settings.hints.predict_sets),
            (None, 5, true)
        );
        assert_eq!(Vec::from_iter(settings.severities), [("nullable", None)]);
        assert_eq!(complaints.len(), 2);
    }
}
