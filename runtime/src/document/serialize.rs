//! A node as something to write out.

use serde::{Serialize, Serializer};

use super::{Kind, Node};

impl Node<'_> {
    /// Compact JSON text in which no number is rounded.
    pub fn exact_json(self) -> String {
        let member = |(key, value): (Node, Node)| [key.exact_json(), value.exact_json()].join(":");
        match self.kind() {
            Kind::Number => self.number().to_string(),
            Kind::Array => {
                format!("[{}]", Vec::from_iter(self.items().map(Node::exact_json)).join(","))
            }
            Kind::Object => format!("{{{}}}", Vec::from_iter(self.members().map(member)).join(",")),
            _ => self.to_value().to_string(),
        }
    }

    /// A scalar as JSON text. A number keeps its digits, but a whole one loses its `.0`.
    pub fn scalar_json(self) -> String {
        let is_json = |text: &&str| serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok();
        match self.number_text().filter(is_json) {
            Some(text) => {
                text.strip_suffix(".0").filter(|whole| *whole != "-0").unwrap_or(text).to_owned()
            }
            None => self.to_value().to_string(),
        }
    }
}

/// Members keep their order, which a `Value` may not.
impl Serialize for Node<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.kind() {
            Kind::Array => serializer.collect_seq(self.items()),
            Kind::Object => {
                serializer.collect_map(self.members().map(|(key, value)| (key.name(), value)))
            }
            _ => self.to_value().serialize(serializer),
        }
    }
}
