//! From ECMA-262, with what browsers allow besides, to the syntax of regex-syntax.

const SPACE: &str =
    r"\t-\r \xA0\x{1680}\x{2000}-\x{200A}\x{2028}\x{2029}\x{202F}\x{205F}\x{3000}\x{FEFF}";
const EVERYTHING: &str = r"\x00-\x{10FFFF}";
/// The group names that the runtime reads as look-around.
const LOOK_AROUND: [(&str, &str); 4] =
    [("?=", "ahead"), ("?!", "not_ahead"), ("?<=", "behind"), ("?<!", "not_behind")];

/// `pattern` must be valid. `None` where only backtracking is exact.
pub(super) fn translate(pattern: &str, unicode: bool) -> Option<String> {
    let (mut reader, mut out) = (Reader { rest: pattern, unicode }, String::new());
    while let Some(c) = reader.next() {
        out += &match c {
            '\\' if reader.eat("b") => r"(?-u:\b)".to_owned(),
            '\\' if reader.eat("B") => r"(?-u:\B)".to_owned(),
            '\\' => reader.escape()?.text(),
            '[' => reader.class()?,
            '(' => reader.group_opening()?,
            '.' => r"[^\n\r\x{2028}\x{2029}]".to_owned(),
            '{' if !reader.at_bounds() => Atom::Char(c).text(),
            _ => c.to_string(),
        };
    }
    Some(out)
}

enum Atom {
    Char(char),
    Set(String),
}

impl Atom {
    fn text(self) -> String {
        match self {
            Self::Char(c) if c.is_ascii_alphanumeric() => c.to_string(),
            Self::Char(c) => format!(r"\x{{{:X}}}", u32::from(c)),
            Self::Set(set) => set,
        }
    }
}

struct Reader<'p> {
    rest: &'p str,
    unicode: bool,
}

impl<'p> Reader<'p> {
    fn next(&mut self) -> Option<char> {
        let c = self.rest.chars().next()?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(c)
    }

    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn until(&mut self, end: char) -> Option<&'p str> {
        let (inside, rest) = self.rest.split_once(end)?;
        self.rest = rest;
        Some(inside)
    }

    /// Whether the `{` just read opens a counted repeat.
    fn at_bounds(&self) -> bool {
        let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        self.rest.split_once('}').is_some_and(|(bounds, _)| {
            let (min, max) = bounds.split_once(',').unwrap_or((bounds, ""));
            !min.is_empty() && digits(min) && digits(max)
        })
    }

    fn group_opening(&mut self) -> Option<String> {
        if let Some((_, name)) = LOOK_AROUND.iter().find(|(opening, _)| self.eat(opening)) {
            return Some(format!("(?<{name}{}>", self.rest.len()));
        }
        if self.eat("?<") {
            self.until('>')?;
        } else if self.eat("?") && !self.eat(":") {
            return None;
        }
        Some("(?:".to_owned())
    }

    fn class(&mut self) -> Option<String> {
        let (negated, mut inside) = (self.eat("^"), String::new());
        while !self.eat("]") {
            let first = self.class_atom()?;
            if self.rest.starts_with("-]") || !self.eat("-") {
                inside += &first.text();
                continue;
            }
            let last = self.class_atom()?;
            let is_range = matches!((&first, &last), (Atom::Char(_), Atom::Char(_)));
            inside += &[first.text(), last.text()].join(if is_range { "-" } else { r"\-" });
        }
        let caret = if negated != inside.is_empty() { "^" } else { "" };
        Some(format!("[{caret}{}]", if inside.is_empty() { EVERYTHING } else { &inside }))
    }

    fn class_atom(&mut self) -> Option<Atom> {
        match self.next()? {
            '\\' => self.escape(),
            c => Some(Atom::Char(c)),
        }
    }

    fn escape(&mut self) -> Option<Atom> {
        let set = |set: &str| Some(Atom::Set(set.to_owned()));
        Some(Atom::Char(match self.next()? {
            'd' => return set("[0-9]"),
            'D' => return set("[^0-9]"),
            'w' => return set("[0-9A-Za-z_]"),
            'W' => return set("[^0-9A-Za-z_]"),
            's' => return set(&format!("[{SPACE}]")),
            'S' => return set(&format!("[^{SPACE}]")),
            p @ ('p' | 'P') if self.unicode => return set(&format!(r"\{p}{}}}", self.until('}')?)),
            'b' => '\x08',
            't' => '\t',
            'n' => '\n',
            'v' => '\x0B',
            'f' => '\x0C',
            'r' => '\r',
            '0' if !self.rest.starts_with(|c: char| c.is_ascii_digit()) => '\0',
            'c' => char::from(self.next().filter(char::is_ascii_alphabetic)? as u8 % 32),
            'u' if self.unicode && self.eat("{") => code_point(self.until('}')?)?,
            letter @ ('x' | 'u') => {
                let (digits, rest) =
                    self.rest.split_at_checked(if letter == 'x' { 2 } else { 4 })?;
                self.rest = rest;
                code_point(digits)?
            }
            // Back-references, and octal escapes that look like them.
            '0'..='9' | 'k' => return None,
            itself => itself,
        }))
    }
}

fn code_point(digits: &str) -> Option<char> {
    char::from_u32(u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?)
}
