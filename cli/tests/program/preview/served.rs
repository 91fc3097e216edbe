//! A running `preview`, and requests to it.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Child;

use serde_json::{Value, json};

use crate::project::Project;

pub struct Served {
    child: Child,
    pub authority: String,
}

pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: Vec<u8>,
}

impl Served {
    pub fn start(project: &Project, path: &str) -> Self {
        let mut child = project.command(&format!("preview {path}")).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let Some(port) = line.strip_prefix("http://127.0.0.1:") else {
            panic!("{line} {:?}", child.wait_with_output())
        };
        Self { child, authority: format!("127.0.0.1:{}", port.trim_end_matches(['/', '\n'])) }
    }

    pub fn port(&self) -> u16 {
        self.authority.rsplit(':').next().unwrap().parse().unwrap()
    }

    /// `target` is a method and a path.
    pub fn request(&self, target: &str, headers: &str, body: &str) -> Reply {
        let mut stream = TcpStream::connect(&self.authority).unwrap();
        let ending = format!("Connection: close\r\nContent-Length: {}\r\n\r\n{body}", body.len());
        stream.write_all(format!("{target} HTTP/1.1\r\n{headers}\r\n{ending}").as_bytes()).unwrap();
        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes).unwrap();
        let body =
            bytes.split_off(bytes.windows(4).position(|four| four == b"\r\n\r\n").unwrap() + 4);
        let head = String::from_utf8(bytes).unwrap();
        Reply { status: head[9..12].parse().unwrap(), head, body }
    }

    pub fn get(&self, path: &str) -> Reply {
        self.request(&format!("GET {path}"), &format!("Host: {}", self.authority), "")
    }

    pub fn state(&self) -> Value {
        serde_json::from_slice(&self.get("/state").body).unwrap()
    }

    /// What the page is told of the first form of `state`, with the configuration parsed.
    pub fn fill(&self, state: &Value, entries: &BTreeMap<String, String>) -> Value {
        let body = json!({ "revision": state["revision"], "form": 0, "entries": entries });
        let reply =
            self.request("POST /fill", &format!("Host: {}", self.authority), &body.to_string());
        let mut filled: Value = serde_json::from_slice(&reply.body).unwrap();
        filled["configuration"] = filled["configuration"].as_str().unwrap().parse().unwrap();
        filled
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
