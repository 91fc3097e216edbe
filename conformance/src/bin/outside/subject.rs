//! A schema under test, with files whose verdicts are known.

use plugspec_codegen::Generator;
use plugspec_runtime::Syntax;
use plugspec_runtime::internal::Reading;
use serde_json::Value;

pub struct Subject {
    pub name: String,
    pub generator: Generator,
    pub instances: Vec<Instance>,
}

pub struct Instance {
    pub name: String,
    pub bytes: Vec<u8>,
    pub syntax: Syntax,
    pub is_valid: bool,
}

impl Instance {
    pub fn value(&self) -> Value {
        Reading::new(&self.bytes, self.syntax).root().to_value()
    }
}
