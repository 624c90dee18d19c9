//! A folder with a small profile in it, and a way to run the command there.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

pub const WARD_READ: &str = "http://example.org/StructureDefinition/ward-read";
pub const CORE_EVENT: &str = "http://hl7.org/fhir/StructureDefinition/AuditEvent";

/// An R4 AuditEvent that must be a read, by a nurse.
pub fn profile() -> Value {
    let element = |id: &str, mut rules: Value| {
        rules["id"] = id.into();
        rules["path"] = id.replace(":nurse", "").into();
        rules
    };
    let by_name = json!({"discriminator": [{"type": "value", "path": "name"}], "rules": "open"});
    json!({
        "resourceType": "StructureDefinition", "id": "ward-read", "url": WARD_READ,
        "name": "WardRead", "status": "draft", "fhirVersion": "4.0.1", "kind": "resource",
        "abstract": false, "type": "AuditEvent", "baseDefinition": CORE_EVENT,
        "derivation": "constraint",
        "differential": {"element": [
            element("AuditEvent.action", json!({"min": 1, "fixedCode": "R"})),
            element("AuditEvent.agent", json!({"slicing": by_name})),
            element("AuditEvent.agent:nurse", json!({"sliceName": "nurse", "min": 1, "max": "1"})),
            element("AuditEvent.agent:nurse.name", json!({"min": 1, "fixedString": "Zoë 🩺"})),
        ]}
    })
}

/// An event that conforms to [`profile`] without a warning, and does not claim it.
pub fn event() -> Value {
    json!({
        "resourceType": "AuditEvent",
        "type": {"system": "http://terminology.hl7.org/CodeSystem/audit-event-type", "code": "rest"},
        "action": "R",
        "recorded": "2024-05-01T10:00:00Z",
        "agent": [{"name": "Zoë 🩺", "requestor": true}],
        "source": {"observer": {"display": "ward"}}
    })
}

pub fn event_with(key: &str, value: impl Into<Value>) -> Value {
    let mut event = event();
    event[key] = value.into();
    event
}

pub fn lines<'a>(resources: impl IntoIterator<Item = &'a Value>) -> String {
    resources.into_iter().map(|it| format!("{it}\n")).collect()
}

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    /// The profile is in `fhir/ward-read.json`.
    pub fn new() -> Sandbox {
        let sandbox = Sandbox(tempfile::tempdir().unwrap());
        sandbox.write("fhir/ward-read.json", profile().to_string());
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Sandbox {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    /// `words` are split at spaces. Standard input is the file `in`, if there is one.
    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_profilegen"));
        command
            .current_dir(self.0.path())
            .args(words.split_whitespace());
        command.stdin(File::open(self.path("in")).map_or(Stdio::null(), Stdio::from));
        command
    }

    pub fn run(&self, words: &str) -> Run {
        Run::of(&mut self.command(words))
    }
}

/// Validates the file `in`, holding `content`, against the profile.
pub fn validate(flags: &str, content: impl AsRef<[u8]>) -> Run {
    let words = format!("validate --definitions fhir --profile WardRead {flags} in");
    Sandbox::new().write("in", content).run(&words)
}

#[derive(Debug, PartialEq)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Run {
        let output = command.output().unwrap();
        Run {
            status: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Run {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Run {
        assert!(
            self.stdout.contains(text),
            "no {text:?} in:\n{}",
            self.stdout
        );
        self
    }

    #[track_caller]
    pub fn omits(self, text: &str) -> Run {
        assert!(!self.stdout.contains(text), "{text:?} in:\n{}", self.stdout);
        self
    }

    #[track_caller]
    pub fn complains(self, text: &str) -> Run {
        assert!(
            self.stderr.contains(text),
            "no {text:?} in:\n{}",
            self.stderr
        );
        self
    }

    /// For each line of output, its errors as `line:column expression`.
    pub fn errors(&self) -> Vec<Vec<String>> {
        let describe = |issue: &Value| {
            let line = &issue["extension"][0]["valueInteger"];
            let column = issue["extension"][1]["valueString"]
                .as_str()
                .unwrap_or("null");
            let expression = issue["expression"][0].as_str().unwrap_or_default();
            format!("{line}:{column} {expression}")
                .trim_end()
                .to_owned()
        };
        let errors = |line| {
            let outcome: Value = serde_json::from_str(line).unwrap();
            assert_eq!(outcome["resourceType"], "OperationOutcome");
            let issues = outcome["issue"].as_array().unwrap().iter();
            issues
                .filter(|it| it["severity"] == "error")
                .map(describe)
                .collect()
        };
        self.stdout.lines().map(errors).collect()
    }
}
