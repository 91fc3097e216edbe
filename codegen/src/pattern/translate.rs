//! From ECMA-262, with what browsers allow besides, to the syntax of regex-syntax.

const SPACE: &str =
    r"\t-\r \xA0\x{1680}\x{2000}-\x{200A}\x{2028}\x{2029}\x{202F}\x{205F}\x{3000}\x{FEFF}";
const LINE_BREAK: &str = r"\n\r\x{2028}\x{2029}";
const EVERYTHING: &str = r"\x00-\x{10FFFF}";
const SURROGATES: std::ops::RangeInclusive<u32> = 0xD800..=0xDFFF;

/// The group names that the runtime reads as look-around.
const LOOK_AROUND: [(&str, &str); 4] =
    [("?=", "ahead"), ("?!", "not_ahead"), ("?<=", "behind"), ("?<!", "not_behind")];

/// `pattern` must be valid.
pub(super) fn translate(pattern: &str, unicode: bool) -> Option<String> {
    let reader = |groups| Reader {
        rest: pattern,
        unicode,
        groups,
        opened: Vec::new(),
        flags: vec![Flags::default()],
        refers_back: false,
    };
    // What `\1` means depends on how many groups there are, and only then need they capture.
    let mut first = reader(Vec::new());
    let plain = first.pattern();
    if !first.refers_back || first.opened.is_empty() {
        return plain;
    }
    reader(first.opened).pattern()
}

enum Atom {
    /// A code point, which may be a surrogate.
    Char(u32),
    Set(String),
}

/// The characters from `first` to `last`, inside a class. Text never holds a surrogate.
fn span(first: u32, last: u32) -> String {
    let first = if SURROGATES.contains(&first) { SURROGATES.end() + 1 } else { first };
    let last = if SURROGATES.contains(&last) { SURROGATES.start() - 1 } else { last };
    if first > last {
        format!("[^{EVERYTHING}]")
    } else {
        format!(r"\x{{{first:X}}}-\x{{{last:X}}}")
    }
}

/// The class for `\p` or `\P`, whose `letter` is followed by `opened` and a closing brace.
fn property(letter: char, opened: &str) -> String {
    // regex-syntax lacks the category of surrogates, which no Rust string holds.
    let value = opened.rsplit(['{', '=']).next().unwrap_or_default();
    match (value, letter) {
        ("Cs" | "Surrogate", 'p') => format!("[^{EVERYTHING}]"),
        ("Cs" | "Surrogate", _) => format!("[{EVERYTHING}]"),
        _ => format!(r"\{letter}{opened}}}"),
    }
}

impl Atom {
    fn text(self) -> String {
        match self {
            Self::Char(code) => match char::from_u32(code) {
                Some(c) if c.is_ascii_alphanumeric() => c.to_string(),
                Some(_) => format!(r"\x{{{code:X}}}"),
                None => span(code, code),
            },
            Self::Set(set) => set,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Flags {
    dot_all: bool,
    multiline: bool,
}

struct Reader<'p> {
    rest: &'p str,
    unicode: bool,
    /// The names of all groups, if they are to capture. One without a name has the empty one.
    groups: Vec<&'p str>,
    opened: Vec<&'p str>,
    /// For each open group, and the pattern itself.
    flags: Vec<Flags>,
    refers_back: bool,
}

impl<'p> Reader<'p> {
    fn pattern(&mut self) -> Option<String> {
        let mut out = String::new();
        while let Some(c) = self.next() {
            let (flags, place) = (*self.flags.last()?, self.rest.len());
            out += &match c {
                '\\' if self.eat("b") => r"(?-u:\b)".to_owned(),
                '\\' if self.eat("B") => r"(?-u:\B)".to_owned(),
                '\\' => self.back_reference().or_else(|| Some(self.escape()?.text()))?,
                '[' => self.class()?,
                '(' => self.group_opening(flags)?,
                ')' => self.flags.pop().map(|_| c.to_string())?,
                '.' if flags.dot_all => format!("[{EVERYTHING}]"),
                '.' => format!("[^{LINE_BREAK}]"),
                '^' if flags.multiline => format!("(?<not_behind{place}>[^{LINE_BREAK}])"),
                '$' if flags.multiline => format!("(?<not_ahead{place}>[^{LINE_BREAK}])"),
                '{' => self.bounds().unwrap_or_else(|| Atom::Char(c.into()).text()),
                _ => c.to_string(),
            };
        }
        Some(out)
    }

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

    /// The counted repeat that the `{` just read opens, if it opens one.
    fn bounds(&mut self) -> Option<String> {
        let (bounds, rest) = self.rest.split_once('}')?;
        let counts: Vec<_> = bounds.splitn(2, ',').collect();
        let is_repeat =
            !counts[0].is_empty() && counts.concat().bytes().all(|byte| byte.is_ascii_digit());
        self.rest = is_repeat.then_some(rest)?;
        let clamped = |count: &&str| {
            if count.is_empty() {
                String::new()
            } else {
                count.parse().unwrap_or(u32::MAX).to_string()
            }
        };
        Some(format!("{{{}}}", counts.iter().map(clamped).collect::<Vec<_>>().join(",")))
    }

    fn group_opening(&mut self, outer: Flags) -> Option<String> {
        self.flags.push(outer);
        if let Some((_, name)) = LOOK_AROUND.iter().find(|(opening, _)| self.eat(opening)) {
            return Some(format!("(?<{name}{}>", self.rest.len()));
        }
        let name = if self.eat("?<") {
            self.until('>')?
        } else if self.eat("?") {
            return self.modifiers();
        } else {
            ""
        };
        self.opened.push(name);
        Some(if self.groups.is_empty() {
            "(?:".to_owned()
        } else {
            format!("(?<group{}_>", self.opened.len())
        })
    }

    /// The opening of a group such as `(?i-s:`.
    fn modifiers(&mut self) -> Option<String> {
        let letters = self.until(':')?;
        let (on, off) = letters.split_once('-').unwrap_or((letters, ""));
        let flags = self.flags.last_mut()?;
        flags.dot_all = (flags.dot_all || on.contains('s')) && !off.contains('s');
        flags.multiline = (flags.multiline || on.contains('m')) && !off.contains('m');
        Some(
            if on.contains('i') {
                "(?i:"
            } else if off.contains('i') {
                "(?-i:"
            } else {
                "(?:"
            }
            .to_owned(),
        )
    }

    fn back_reference(&mut self) -> Option<String> {
        let (number, rest) =
            match self.rest.strip_prefix("k<").and_then(|rest| rest.split_once('>')) {
                Some((name, rest)) => (
                    self.groups.iter().position(|known| *known == name).map(|index| index + 1),
                    rest,
                ),
                None => {
                    let rest = self
                        .rest
                        .strip_prefix(|c| matches!(c, '1'..='9'))?
                        .trim_start_matches(|c: char| c.is_ascii_digit());
                    (self.rest[..self.rest.len() - rest.len()].parse().ok(), rest)
                }
            };
        self.refers_back = true;
        let number = number.filter(|number| *number <= self.groups.len())?;
        self.rest = rest;
        // regex-syntax drops the repeats of an empty group, so it gets content that is never read.
        Some(format!("(?<again{number}_{}>.)", rest.len()))
    }

    fn class(&mut self) -> Option<String> {
        let (negated, mut inside) = (self.eat("^"), String::new());
        while !self.eat("]") {
            let first = self.class_atom()?;
            if self.rest.starts_with("-]") || !self.eat("-") {
                inside += &first.text();
                continue;
            }
            inside += &match (first, self.class_atom()?) {
                (Atom::Char(first), Atom::Char(last)) => span(first, last),
                (first, last) => [first.text(), last.text()].join(r"\-"),
            };
        }
        let caret = if negated != inside.is_empty() { "^" } else { "" };
        Some(format!("[{caret}{}]", if inside.is_empty() { EVERYTHING } else { &inside }))
    }

    fn class_atom(&mut self) -> Option<Atom> {
        match self.next()? {
            '\\' => self.escape(),
            c => Some(Atom::Char(c.into())),
        }
    }

    fn escape(&mut self) -> Option<Atom> {
        let set = |set: &str| Some(Atom::Set(set.to_owned()));
        if let Some(code) = self.octal().or_else(|| self.hexadecimal()) {
            return Some(Atom::Char(code));
        }
        let is_control = self
            .rest
            .strip_prefix('c')
            .map(|rest| rest.starts_with(|c: char| c.is_ascii_alphabetic()));
        if is_control == Some(false) {
            return Some(Atom::Char('\\'.into()));
        }
        let c = match self.next()? {
            'd' => return set("[0-9]"),
            'D' => return set("[^0-9]"),
            'w' => return set("[0-9A-Za-z_]"),
            'W' => return set("[^0-9A-Za-z_]"),
            's' => return set(&format!("[{SPACE}]")),
            'S' => return set(&format!("[^{SPACE}]")),
            p @ ('p' | 'P') if self.unicode => return set(&property(p, self.until('}')?)),
            'b' => '\x08',
            't' => '\t',
            'n' => '\n',
            'v' => '\x0B',
            'f' => '\x0C',
            'r' => '\r',
            'c' => char::from(self.next()? as u8 % 32),
            itself => itself,
        };
        Some(Atom::Char(c.into()))
    }

    fn octal(&mut self) -> Option<u32> {
        let longest = if self.rest.starts_with(['0', '1', '2', '3']) { 3 } else { 2 };
        let count =
            self.rest.bytes().take(longest).take_while(|byte| matches!(byte, b'0'..=b'7')).count();
        let code = u32::from_str_radix(&self.rest[..count], 8).ok()?;
        self.rest = &self.rest[count..];
        Some(code)
    }

    fn hexadecimal(&mut self) -> Option<u32> {
        let (digits, rest) = match self.rest.split_at_checked(1)? {
            ("u", rest) if rest.starts_with('{') => {
                rest[1..].split_once('}').filter(|_| self.unicode)?
            }
            ("u", rest) => rest.split_at_checked(4)?,
            ("x", rest) => rest.split_at_checked(2)?,
            _ => return None,
        };
        let code = hex(digits)?;
        self.rest = rest;
        let second = rest.strip_prefix(r"\u").and_then(|rest| hex(rest.get(..4)?));
        match (code, second) {
            (0xD800..=0xDBFF, Some(low @ 0xDC00..=0xDFFF)) => {
                self.rest = &rest[6..];
                Some(0x10000 + ((code - 0xD800) << 10) + low - 0xDC00)
            }
            _ => Some(code),
        }
    }
}

fn hex(digits: &str) -> Option<u32> {
    u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}
