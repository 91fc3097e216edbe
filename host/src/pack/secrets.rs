//! Secrets among the files that would be published. No message shows one.

use std::io::{self, Read};
use std::sync::LazyLock;

use plugspec_runtime::internal::{Finding, builtin, quoted};
use regex::bytes::{Regex, RegexBuilder};

use crate::files::{Entry, PackageFiles, split};

const BLOCK: u64 = 256 << 10;
/// How much of a block is searched again with the next. No pattern needs more to match.
const OVERLAP: usize = 1 << 10;

/// Libraries name the first line of a key too, so the start of its body must follow.
const PRIVATE_KEY: &str = concat!(
    r"-----BEGIN [A-Z0-9 ]{0,24}PRIVATE KEY(?: BLOCK)?-----",
    r#"(?:(?:\r|\n|\\r|\\n){1,4}[ \t]{0,16}[A-Za-z0-9+/]{4}|(?:[\s"'`+,]|\\r|\\n){0,64}[A-Za-z0-9+/]{40})"#,
    r"|PuTTY-User-Key-File-[23]: [a-z0-9-]{1,40}\r?\nEncryption",
);

/// How each issuer's tokens start, and what follows that.
const TOKENS: [(&str, &str, &str); 12] = [
    ("an Anthropic key", r"sk-ant-[a-z]{3,5}[0-9]{2}-", r"[\w-]{80}"),
    ("an AWS access key", r"A[KS]IA", r"[A-Z0-9]{16}\b"),
    ("a GitHub token", r"gh[pousr]_", r"[A-Za-z0-9]{36}"),
    ("a GitHub token", r"github_pat_", r"\w{60}"),
    ("a GitLab token", r"glpat-", r"[\w-]{20}"),
    ("a Google API key", r"AIza", r"[\w-]{35}(?:[^\w-]|$)"),
    ("a Hugging Face token", r"hf_", r"[A-Za-z]{34}\b"),
    ("an npm token", r"npm_", r"[A-Za-z0-9]{36}\b"),
    ("an OpenAI key", r"sk-(?:proj|svcacct|admin)-", r"[\w-]{40}"),
    ("a PyPI token", r"pypi-AgEIcHlwaS5vcmc", r"[\w-]{50}"),
    ("a Slack token", r"xox[abprs]-", r"[0-9]{8,14}-[A-Za-z0-9-]{10}"),
    ("a Stripe key", r"[rs]k_live_", r"[A-Za-z0-9]{24}"),
];

/// The first group is a private key, and each later one the body of one of the tokens.
static PATTERN: LazyLock<Regex> = LazyLock::new(|| {
    let tokens = TOKENS.map(|(_, start, body)| format!("|{start}({body})")).concat();
    let built = RegexBuilder::new(&format!("({PRIVATE_KEY}){tokens}")).unicode(false).build();
    built.expect("the patterns are fixed")
});

/// The finding on the first secret in a file.
pub(super) fn in_file(files: &dyn PackageFiles, entry: &Entry) -> Option<Finding> {
    let mut found = None;
    let outcome = files.read(&entry.source, &mut |source| {
        search(split(&entry.name).1, source).map(|words| found = words)
    });
    let (rule, words) = match outcome {
        Ok(()) => (&builtin::SECRET, found?),
        Err(error) => (&builtin::MISSING_FILE, format!("cannot be read: {error}")),
    };
    Some(Finding::unplaced(rule, format!("{} {words}", quoted(&entry.name))))
}

fn search(name: &str, source: &mut dyn Read) -> io::Result<Option<String>> {
    let mut window = Vec::new();
    let mut is_last = source.take(BLOCK).read_to_end(&mut window)? < BLOCK as usize;
    if is_environment_file(name, &window) {
        return Ok(Some("holds environment variables, which are usually secret".to_owned()));
    }
    if is_binary_key(&window) {
        return Ok(Some("is a private key".to_owned()));
    }
    // Windows PowerShell saves UTF-16, in which these patterns are ASCII with zeros in between.
    let is_wide = matches!(window[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
    let (mut earlier_lines, mut start) = (0, 0);
    loop {
        if is_wide {
            window.retain(|byte| *byte != 0);
        }
        // What starts in the overlap is judged with the next block, where its end can be seen.
        let end = if is_last { window.len() } else { window.len().saturating_sub(OVERLAP) };
        let lines = |bytes: &[u8]| memchr::memchr_iter(b'\n', bytes).count();
        if let Some((at, kind)) = first_secret(&window, start).filter(|(at, _)| *at < end) {
            return Ok(Some(format!(
                "holds {kind} in line {}",
                earlier_lines + lines(&window[..at]) + 1
            )));
        }
        if is_last {
            return Ok(None);
        }
        // One byte more stays, which tells whether a token starts a word.
        let done = end.saturating_sub(1);
        (earlier_lines, start) = (earlier_lines + lines(&window[..done]), end - done);
        window.drain(..done);
        is_last = source.take(BLOCK).read_to_end(&mut window)? < BLOCK as usize;
    }
}

fn first_secret(text: &[u8], mut start: usize) -> Option<(usize, &'static str)> {
    loop {
        let groups = PATTERN.captures_at(text, start)?;
        let at = groups.get_match().start();
        let token = TOKENS
            .iter()
            .zip(groups.iter().skip(2))
            .find_map(|((kind, ..), body)| Some((*kind, body?)));
        let Some((kind, body)) = token else { return Some((at, "a private key")) };
        if starts_a_word(&text[..at]) && !is_placeholder(body.as_bytes()) {
            return Some((at, kind));
        }
        start = at + 1;
    }
}

/// Within base64, any letters come up by chance.
fn starts_a_word(before: &[u8]) -> bool {
    !before
        .last()
        .is_some_and(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/' | b'_'))
}

fn is_placeholder(body: &[u8]) -> bool {
    let mut letters = body.iter().filter(|byte| byte.is_ascii_alphanumeric());
    body.ends_with(b"EXAMPLE") || letters.all(|byte| matches!(byte, b'x' | b'X' | b'0'))
}

fn is_environment_file(name: &str, start: &[u8]) -> bool {
    const TEMPLATES: [&str; 6] = ["defaults", "dist", "example", "sample", "schema", "template"];
    let name = name.to_ascii_lowercase();
    let parts = Vec::from_iter(name.split('.'));
    // Some textures are called `NAME.env` too.
    let is_text =
        || start.contains(&b'=') && !plugspec_runtime::internal::text_of(start).contains('\0');
    let is_named = match parts[..] {
        ["", "env", .., "js" | "cjs" | "mjs" | "ts"] => false,
        ["", "env", ..] => true,
        [_, .., "env"] => is_text(),
        _ => false,
    };
    is_named && !parts.iter().any(|part| TEMPLATES.contains(part))
}

/// A sequence in DER that starts with the version and the next field of a kind of private key.
fn is_binary_key(start: &[u8]) -> bool {
    let fields = match start {
        [0x30, 0x82, _, _, fields @ ..]
        | [0x30, 0x81, _, fields @ ..]
        | [0x30, 0..=0x80, fields @ ..] => fields,
        _ => return false,
    };
    let is_pkcs8 = matches!(fields, [2, 1, 0 | 1, 0x30, _, 6, ..]);
    let is_pkcs1 = matches!(fields, [2, 1, 0, 2, 0x41 | 0x81 | 0x82, ..]);
    let is_elliptic = matches!(fields, [2, 1, 1, 4, 0x1c..=0x42, ..]);
    let is_pkcs12 = matches!(fields, [2, 1, 3, 0x30, 0x80..=0x83, ..]);
    is_pkcs8 || is_pkcs1 || is_elliptic || is_pkcs12
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verdict(name: &str, bytes: &[u8]) -> Option<String> {
        search(name, &mut &*bytes).unwrap()
    }

    /// Put together here, so that no scanner takes this file for a leak.
    fn token(start: &str, length: usize) -> String {
        start.to_owned() + &"Q7R2".repeat(30)[..length]
    }

    #[test]
    fn each_kind_of_token_is_named_with_its_line() {
        let samples = [
            token("sk-ant-api03-", 95),
            token("AKIA", 16),
            token("ghp_", 36),
            token("github_pat_", 82),
            token("glpat-", 20),
            token("AIza", 35),
            format!("hf_{}", "qR".repeat(17)),
            token("npm_", 36),
            token("sk-proj-", 100),
            token("pypi-AgEIcHlwaS5vcmc", 100),
            token("xoxb-1234567890-", 24),
            token("sk_live_", 24),
        ];
        for ((kind, ..), sample) in TOKENS.iter().zip(samples) {
            let text = format!("// settings\r\nconst key = '{sample}';");
            let wide = [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes);
            for bytes in [text.clone().into_bytes(), wide.collect()] {
                assert_eq!(verdict("a.js", &bytes), Some(format!("holds {kind} in line 2")));
            }
        }
    }

    #[test]
    fn the_end_of_a_block_changes_no_verdict() {
        let (real, too_long) =
            (format!(" {} ", token("AKIA", 16)), format!(" {} ", token("AKIA", 17)));
        let inside_a_word = format!("a{} ", token("AKIA", 16));
        for edge in [BLOCK as usize - OVERLAP, BLOCK as usize] {
            for lines in edge - 24..edge + 2 {
                let with = |text: &str| {
                    verdict(
                        "a",
                        ["\n".repeat(lines), text.to_owned(), " ".repeat(2 * OVERLAP)]
                            .concat()
                            .as_bytes(),
                    )
                };
                assert_eq!(
                    with(&real),
                    Some(format!("holds an AWS access key in line {}", lines + 1))
                );
                assert_eq!((with(&too_long), with(&inside_a_word)), (None, None));
            }
        }
    }

    #[test]
    fn a_key_needs_its_body_and_a_token_a_real_one() {
        let (header, body) = (["-----BEGIN RSA", "PRIVATE KEY-----"].join(" "), token("MII", 61));
        for key in [
            format!("{header}\n{body}"),
            format!(r#""{header}\n{body}""#),
            format!("'{header}' +\n  '{body}'"),
        ] {
            assert_eq!(verdict("a", key.as_bytes()).unwrap(), "holds a private key in line 1");
        }
        for harmless in [
            format!(r"const pem = '{header}\n' + encode(key);"),
            format!("{header}\n...\n"),
            format!("-----BEGIN PUBLIC KEY-----\n{body}"),
            format!("ghp_{}", "x".repeat(36)),
            format!("{}EXAMPLE", token("AKIA", 9)),
            format!("data:;base64,AA/{}+", token("AKIA", 16)),
        ] {
            assert_eq!(verdict("a", harmless.as_bytes()), None, "{harmless}");
        }
    }

    #[test]
    fn a_file_of_variables_goes_by_its_name() {
        let secret = [".env", ".ENV", ".env.local", ".env.production.local", "prod.env"];
        let harmless =
            [".env.example", ".env.local.sample", "example.env", "env.js", ".env.d.ts", ".envoy"];
        assert!(secret.iter().all(|name| verdict(name, b"A=1").is_some()));
        assert!(harmless.iter().all(|name| verdict(name, b"A=1").is_none()));
        assert_eq!(verdict("sky.env", b"\x86\x16=\0"), None);
    }
}
