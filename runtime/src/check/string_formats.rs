//! The standard values of the `format` keyword.

use std::net::{Ipv4Addr, Ipv6Addr};

use email_address::EmailAddress;
use fluent_uri::{Iri, IriRef, Uri, UriRef};
use idna::uts46::{AsciiDenyList, DnsLength, Hyphens, Uts46};

/// Longer text is taken for a pattern without being compiled, which would take too long.
const MAX_PATTERN_BYTES: usize = 64 << 10;

macro_rules! string_formats {
    ($($variant:ident $name:literal $what:literal $example:literal => $test:expr;)*) => {
        /// A value of `format` that asserts something.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum StringFormat {
            $(#[doc = $what] $variant,)*
        }

        impl StringFormat {
            /// The name of each in a schema.
            pub const NAMES: &[&str] = &[$($name),*];

            /// `None` for a name that is not standard, which asserts nothing.
            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// Its name in a schema.
            pub fn name(self) -> &'static str {
                Self::NAMES[self as usize]
            }

            /// What a string must do, with an example.
            pub fn requirement(self) -> &'static str {
                [$(concat!("be ", $what, " such as `", $example, "`")),*][self as usize]
            }

            /// A string that has it.
            pub fn example(self) -> &'static str {
                [$($example),*][self as usize]
            }

            /// Whether `text` has this format.
            #[inline]
            pub fn admits(self, text: &str) -> bool {
                match self {
                    $(Self::$variant => ($test as fn(&str) -> bool)(text),)*
                }
            }
        }

        #[test]
        fn each_example_has_its_format() {
            $(assert!(StringFormat::$variant.admits($example), $name);)*
        }
    };
}

string_formats! {
    DateTime "date-time" "a date and time" "2026-03-14T09:30:00Z" => is_date_time;
    Date "date" "a date" "2026-03-14" => is_date;
    Time "time" "a time with its offset" "09:30:00Z" => is_time;
    Duration "duration" "a duration" "P1DT12H" => is_duration;
    Email "email" "an email address" "name@example.com" => |text| text.is_ascii() && is_email(text);
    IdnEmail "idn-email" "an email address" "name@example.com" => is_email;
    Hostname "hostname" "a host name" "www.example.com" => |text| text.is_ascii() && is_hostname(text);
    IdnHostname "idn-hostname" "a host name" "www.example.com" => is_hostname;
    Ipv4 "ipv4" "an IPv4 address" "192.0.2.1" => |text| text.parse::<Ipv4Addr>().is_ok();
    Ipv6 "ipv6" "an IPv6 address" "2001:db8::1" => |text| text.parse::<Ipv6Addr>().is_ok();
    Uri "uri" "a URI" "https://example.com/page" => |text| Uri::parse(text).is_ok();
    UriReference "uri-reference" "a URI or a relative reference" "docs/page#top" => |text| UriRef::parse(text).is_ok();
    Iri "iri" "an IRI" "https://example.com/page" => |text| Iri::parse(text).is_ok();
    IriReference "iri-reference" "an IRI or a relative reference" "docs/page#top" => |text| IriRef::parse(text).is_ok();
    UriTemplate "uri-template" "a URI template" "https://example.com/{user}" => is_uri_template;
    Uuid "uuid" "a UUID" "3f2b8c1e-5d4a-4e7b-9c60-1a2b3c4d5e6f" => is_uuid;
    JsonPointer "json-pointer" "a JSON Pointer" "/items/0" => is_pointer;
    RelativeJsonPointer "relative-json-pointer" "a relative JSON Pointer" "1/name" => is_relative_pointer;
    Regex "regex" "a regular expression" "^[a-z]+$" => is_pattern;
}

/// The numbers in `text`, which must have the digits and separators of `layout`.
#[inline]
fn fields<const N: usize>(text: &str, layout: &str) -> Option<[i16; N]> {
    let (mut numbers, mut field) = ([0; N], 0);
    for (byte, wanted) in text.bytes().zip(layout.bytes()) {
        match (wanted, byte) {
            (b'0', b'0'..=b'9') => numbers[field] = numbers[field] * 10 + i16::from(byte - b'0'),
            _ if byte == wanted => field += 1,
            _ => return None,
        }
    }
    (text.len() == layout.len()).then_some(numbers)
}

fn is_date(text: &str) -> bool {
    fields(text, "0000-00-00").is_some_and(|[year, month, day]| {
        jiff::civil::Date::new(year, month as i8, day as i8).is_ok()
    })
}

/// RFC 3339, which is narrower than what date libraries read.
fn is_time(text: &str) -> bool {
    let read = || {
        let (clock, zone) = text.split_at(text.find(['Z', 'z', '+', '-'])?);
        let (clock, fraction) = clock.split_once('.').unwrap_or((clock, "0"));
        let [hour, minute, second] = fields(clock, "00:00:00")?;
        let [hours, minutes] = if zone.eq_ignore_ascii_case("z") {
            [0, 0]
        } else {
            fields(zone.strip_prefix(['+', '-'])?, "00:00")?
        };
        let offset = (hours * 60 + minutes) * if zone.starts_with('-') { -1 } else { 1 };
        let is_last_minute = (hour * 60 + minute - offset).rem_euclid(24 * 60) == 24 * 60 - 1;
        let is_in_range = hour.max(hours) < 24
            && minute.max(minutes) < 60
            && second < 60 + i16::from(is_last_minute);
        Some(is_in_range && is_digits(fraction))
    };
    read() == Some(true)
}

fn is_date_time(text: &str) -> bool {
    text.split_once(['T', 't']).is_some_and(|(date, time)| is_date(date) && is_time(time))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// RFC 3339, appendix A: the units of each part follow one another without a gap.
fn is_duration(text: &str) -> bool {
    let has_units = |part: &str, order: &str| {
        let mut amounts = part.split_inclusive(|c: char| !c.is_ascii_digit());
        let units: String = part.chars().filter(|c| !c.is_ascii_digit()).collect();
        let is_amount = |one: &str| one.strip_suffix(char::is_alphabetic).is_some_and(is_digits);
        !part.is_empty() && order.contains(&units) && amounts.all(is_amount)
    };
    text.strip_prefix('P').is_some_and(|rest| match rest.split_once('T') {
        Some((date, time)) => (date.is_empty() || has_units(date, "YMD")) && has_units(time, "HMS"),
        None => has_units(rest, "YMD") || has_units(rest, "W"),
    })
}

fn is_email(text: &str) -> bool {
    let Some((local, domain)) = text.rsplit_once('@') else { return false };
    let is_domain = match domain.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        Some(address) => match address.strip_prefix("IPv6:") {
            Some(address) => address.parse::<Ipv6Addr>().is_ok(),
            None => address.parse::<Ipv4Addr>().is_ok(),
        },
        None => is_hostname(domain),
    };
    is_domain && EmailAddress::is_valid_local_part(local)
}

fn is_hostname(text: &str) -> bool {
    let uts46 = Uts46::new();
    let is_sound = uts46
        .to_ascii(text.as_bytes(), AsciiDenyList::STD3, Hyphens::CheckFirstLast, DnsLength::Verify)
        .is_ok();
    let is_international = !text.is_ascii() || text.to_ascii_lowercase().contains("xn--");
    is_sound
        && (!is_international || {
            let (name, outcome) =
                uts46.to_unicode(text.as_bytes(), AsciiDenyList::STD3, Hyphens::Check);
            outcome.is_ok() && name.split('.').all(fits_idna2008)
        })
}

/// The exceptions and contextual rules of RFC 5892, which UTS 46 leaves out.
fn fits_idna2008(label: &str) -> bool {
    let letters: Vec<char> = label.chars().collect();
    let has = |test: fn(&char) -> bool| letters.iter().any(test);
    letters.iter().enumerate().all(|(at, letter)| {
        let (before, after) =
            (at.checked_sub(1).map(|at| letters[at]), letters.get(at + 1).copied());
        match letter {
            '\u{640}'
            | '\u{7fa}'
            | '\u{302e}'
            | '\u{302f}'
            | '\u{3031}'..='\u{3035}'
            | '\u{303b}' => false,
            '\u{b7}' => before == Some('l') && after == Some('l'),
            '\u{375}' => matches!(after, Some('\u{370}'..='\u{3ff}')),
            '\u{5f3}' | '\u{5f4}' => matches!(before, Some('\u{590}'..='\u{5ff}')),
            '\u{30fb}' => has(|c| matches!(c, '\u{3040}'..='\u{30fa}' | '\u{4e00}'..='\u{9fff}')),
            '\u{660}'..='\u{669}' => !has(|c| matches!(c, '\u{6f0}'..='\u{6f9}')),
            _ => true,
        }
    })
}

fn has_whole_escapes(text: &str) -> bool {
    let is_escape = |rest: &str| {
        rest.get(..2).is_some_and(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit()))
    };
    text.split('%').skip(1).all(is_escape)
}

/// RFC 6570.
fn is_uri_template(text: &str) -> bool {
    let is_literal =
        |text: &str| !text.contains(|c: char| c.is_control() || " \"<>\\^`|}".contains(c));
    let is_variable = |variable: &str| {
        let (name, length) = variable
            .split_once(':')
            .unwrap_or((variable.strip_suffix('*').unwrap_or(variable), "1"));
        let is_word = |word: &str| {
            !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "_%".contains(c))
        };
        name.split('.').all(is_word)
            && is_digits(length)
            && length.len() < 5
            && !length.starts_with('0')
    };
    let is_expression = |piece: &str| {
        piece.split_once('}').is_some_and(|(expression, literal)| {
            let variables =
                expression.strip_prefix(|c| "+#./;?&=,!@|".contains(c)).unwrap_or(expression);
            variables.split(',').all(is_variable) && is_literal(literal)
        })
    };
    let mut pieces = text.split('{');
    has_whole_escapes(text) && pieces.next().is_some_and(is_literal) && pieces.all(is_expression)
}

fn is_uuid(text: &str) -> bool {
    text.split('-').map(str::len).eq([8, 4, 4, 4, 12])
        && text.chars().all(|c| c == '-' || c.is_ascii_hexdigit())
}

fn is_pointer(text: &str) -> bool {
    (text.is_empty() || text.starts_with('/'))
        && text.split('~').skip(1).all(|rest| rest.starts_with(['0', '1']))
}

fn is_relative_pointer(text: &str) -> bool {
    let (steps, rest) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    is_digits(steps)
        && (steps == "0" || !steps.starts_with('0'))
        && (rest == "#" || is_pointer(rest))
}

/// As in a browser, but for an escaped letter that means something only in other dialects.
fn is_pattern(text: &str) -> bool {
    let compiles = |flags| regress::Regex::with_flags(text, flags).is_ok();
    let is_foreign = |escape: &str| {
        escape.starts_with(|c: char| c.is_ascii_alphabetic() && !"bBcdDfknpPrsStuvwWx".contains(c))
    };
    let has_foreign_escape = || text.replace("\\\\", "").split('\\').skip(1).any(is_foreign);
    text.len() > MAX_PATTERN_BYTES || compiles("u") || (compiles("") && !has_foreign_escape())
}
