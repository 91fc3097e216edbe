//! A dry run of a Lua string pattern.
//!
//! Lua matches patterns in C, where no hook can interrupt it and nothing bounds its recursion.
//! Walking the same search here first, against a deadline, shows whether the real one will end.

use std::time::Instant;

/// Lua 5.2 and LuaJIT refuse deeper patterns too.
const MAX_DEPTH: usize = 200;

/// The search ran past the deadline or nested too deep.
pub(super) struct TooCostly;

type Outcome = Result<Option<usize>, TooCostly>;

/// Searches `subject` from `start`: for the first match, or for every one.
pub(super) fn rehearse(
    subject: &[u8],
    pattern: &[u8],
    mut start: usize,
    every: bool,
    deadline: Instant,
) -> Result<(), TooCostly> {
    // Lua 5.1 reads a pattern as a C string.
    let pattern = pattern.split(|byte| *byte == 0).next().unwrap_or_default();
    let (anchored, pattern) =
        pattern.strip_prefix(b"^").map_or((false, pattern), |rest| (true, rest));
    let mut matcher = Matcher { subject, captures: Vec::new(), steps: 0, deadline };
    while start <= subject.len() {
        matcher.captures.clear();
        let end = matcher.matches(start, pattern, 0)?;
        if anchored || (end.is_some() && !every) {
            break;
        }
        start = end.unwrap_or(0).max(start + 1);
    }
    Ok(())
}

struct Matcher<'a> {
    subject: &'a [u8],
    /// Where each starts and, once closed, ends.
    captures: Vec<(usize, Option<usize>)>,
    steps: usize,
    deadline: Instant,
}

impl Matcher<'_> {
    fn spend(&mut self, steps: usize) -> Result<(), TooCostly> {
        self.steps += steps;
        if self.steps > 4096 {
            self.steps = 0;
            if Instant::now() > self.deadline {
                return Err(TooCostly);
            }
        }
        Ok(())
    }

    fn accepts(&mut self, at: usize, class: &[u8]) -> Result<bool, TooCostly> {
        self.spend(class.len())?;
        Ok(self.subject.get(at).is_some_and(|byte| in_class(*byte, class)))
    }

    fn matches(&mut self, mut at: usize, mut pattern: &[u8], depth: usize) -> Outcome {
        if depth > MAX_DEPTH {
            return Err(TooCostly);
        }
        loop {
            self.spend(1)?;
            let step = match pattern {
                [] => return Ok(Some(at)),
                [b'$'] => return Ok((at == self.subject.len()).then_some(at)),
                [b'(', rest @ ..] => return self.open_capture(at, rest, depth),
                [b')', rest @ ..] => return self.close_capture(at, rest, depth),
                [b'%', b'b', open, close, rest @ ..] => {
                    self.balanced(at, *open, *close)?.zip(Some(rest))
                }
                [b'%', b'f', rest @ ..] => {
                    let (class, rest) = rest.split_at(class_length(rest));
                    self.spend(class.len())?;
                    let inside =
                        |at: usize| in_class(self.subject.get(at).copied().unwrap_or(0), class);
                    (!inside(at.wrapping_sub(1)) && inside(at)).then_some((at, rest))
                }
                [b'%', digit @ b'1'..=b'9', rest @ ..] => {
                    self.back_reference(at, digit - b'1')?.zip(Some(rest))
                }
                _ => match pattern.split_at(class_length(pattern)) {
                    (class, [repeat @ (b'?' | b'*' | b'+' | b'-'), rest @ ..]) => {
                        return self.repeated(at, class, *repeat, rest, depth + 1);
                    }
                    (class, rest) => self.accepts(at, class)?.then_some((at + 1, rest)),
                },
            };
            let Some(next) = step else { return Ok(None) };
            (at, pattern) = next;
        }
    }

    fn repeated(
        &mut self,
        start: usize,
        class: &[u8],
        repeat: u8,
        rest: &[u8],
        depth: usize,
    ) -> Outcome {
        let mut end = start;
        if repeat == b'-' {
            loop {
                let outcome = self.matches(end, rest, depth)?;
                if outcome.is_some() || !self.accepts(end, class)? {
                    return Ok(outcome);
                }
                end += 1;
            }
        }
        while (repeat != b'?' || end == start) && self.accepts(end, class)? {
            end += 1;
        }
        for at in (start + usize::from(repeat == b'+')..=end).rev() {
            if let Some(end) = self.matches(at, rest, depth)? {
                return Ok(Some(end));
            }
        }
        Ok(None)
    }

    fn open_capture(&mut self, at: usize, rest: &[u8], depth: usize) -> Outcome {
        self.captures.push((at, None));
        let outcome = self.matches(at, rest, depth + 1)?;
        if outcome.is_none() {
            self.captures.pop();
        }
        Ok(outcome)
    }

    fn close_capture(&mut self, at: usize, rest: &[u8], depth: usize) -> Outcome {
        let Some(open) = self.captures.iter().rposition(|(_, end)| end.is_none()) else {
            return Ok(None);
        };
        self.captures[open].1 = Some(at);
        let outcome = self.matches(at, rest, depth + 1)?;
        if outcome.is_none() {
            self.captures[open].1 = None;
        }
        Ok(outcome)
    }

    fn back_reference(&mut self, at: usize, capture: u8) -> Outcome {
        let Some(&(start, Some(end))) = self.captures.get(usize::from(capture)) else {
            return Ok(None);
        };
        self.spend(end - start)?;
        Ok(self.subject[at..].starts_with(&self.subject[start..end]).then_some(at + end - start))
    }

    fn balanced(&mut self, start: usize, open: u8, close: u8) -> Outcome {
        if self.subject.get(start) != Some(&open) {
            return Ok(None);
        }
        let mut level = 1;
        for at in start + 1..self.subject.len() {
            self.spend(1)?;
            match self.subject[at] {
                byte if byte == close && level == 1 => return Ok(Some(at + 1)),
                byte if byte == close => level -= 1,
                byte if byte == open => level += 1,
                _ => {}
            }
        }
        Ok(None)
    }
}

/// The length of the single-character class that `pattern` starts with.
fn class_length(pattern: &[u8]) -> usize {
    let length = match pattern {
        [b'%', ..] => 2,
        [b'[', ..] => {
            let mut at = 1 + usize::from(pattern.get(1) == Some(&b'^'));
            loop {
                at += 1 + usize::from(pattern.get(at) == Some(&b'%'));
                if pattern.get(at).is_none_or(|byte| *byte == b']') {
                    break at + 1;
                }
            }
        }
        _ => 1,
    };
    length.min(pattern.len())
}

fn in_class(byte: u8, class: &[u8]) -> bool {
    match class {
        [b'.'] => true,
        [b'%', name] => in_named_class(byte, *name),
        [b'[', b'^', set @ .., b']'] => !in_set(byte, set),
        [b'[', set @ .., b']'] => in_set(byte, set),
        _ => class == [byte],
    }
}

fn in_set(byte: u8, mut set: &[u8]) -> bool {
    loop {
        let (found, rest) = match set {
            [] => return false,
            [b'%', name, rest @ ..] => (in_named_class(byte, *name), rest),
            [low, b'-', high, rest @ ..] => ((*low..=*high).contains(&byte), rest),
            [only, rest @ ..] => (*only == byte, rest),
        };
        if found {
            return true;
        }
        set = rest;
    }
}

fn in_named_class(byte: u8, name: u8) -> bool {
    let found = match name.to_ascii_lowercase() {
        b'a' => byte.is_ascii_alphabetic(),
        b'c' => byte.is_ascii_control(),
        b'd' => byte.is_ascii_digit(),
        b'l' => byte.is_ascii_lowercase(),
        b'p' => byte.is_ascii_punctuation(),
        b's' => matches!(byte, b' ' | b'\t'..=b'\r'),
        b'u' => byte.is_ascii_uppercase(),
        b'w' => byte.is_ascii_alphanumeric(),
        b'x' => byte.is_ascii_hexdigit(),
        b'z' => byte == 0,
        _ => return byte == name,
    };
    found != name.is_ascii_uppercase()
}
