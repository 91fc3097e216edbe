//! JSON numbers, compared without rounding.

use std::cmp::Ordering;
use std::fmt;

use serde_json::Value;

use super::decimal::Decimal;

/// From here on, a double no longer holds every integer.
const EXACT_DOUBLES: f64 = (1_u64 << 53) as f64;

/// A number, with every digit of its whole part.
#[derive(Clone, Copy, Debug)]
pub enum Number<'t> {
    /// Written as an integer that fits 64 bits, signed or not.
    Int(i128),
    /// Another of a magnitude below 2^53.
    Float(f64),
    /// Any other: the nearest double, and the number as it is written.
    Wide(f64, &'t str),
}

impl<'t> Number<'t> {
    /// The number that `text` spells in decimal.
    #[inline]
    pub fn parse(text: &'t str) -> Self {
        match text.parse::<i64>() {
            Ok(integer) => Self::Int(integer.into()),
            Err(_) => Self::parse_other(text),
        }
    }

    fn parse_other(text: &'t str) -> Self {
        if let Ok(integer) = text.parse::<u64>() {
            return Self::Int(integer.into());
        }
        match text.parse().unwrap_or(f64::NAN) {
            float if float.is_finite() && float.abs() >= EXACT_DOUBLES => Self::Wide(float, text),
            float => Self::Float(float),
        }
    }

    /// Whether it has no fractional part, however it is written.
    #[inline]
    pub fn is_integer(self) -> bool {
        match self {
            Self::Int(_) => true,
            Self::Float(float) => float.fract() == 0.0,
            Self::Wide(_, text) => Decimal::parse(text).is_integer(),
        }
    }

    /// The value of a whole number that fits.
    #[inline]
    pub fn as_i128(self) -> Option<i128> {
        match self {
            Self::Int(integer) => Some(integer),
            Self::Float(float) => (float.fract() == 0.0).then_some(float as i128),
            Self::Wide(_, text) => Decimal::parse(text).as_i128(),
        }
    }

    /// The nearest double.
    pub fn as_f64(self) -> f64 {
        match self {
            Self::Int(integer) => integer as f64,
            Self::Float(float) | Self::Wide(float, _) => float,
        }
    }

    /// Divides in decimal, as the author wrote the numbers: `0.3` is a multiple of `0.1`.
    pub fn is_multiple_of(self, divisor: Number) -> bool {
        match (self, divisor) {
            (Self::Int(own), Number::Int(other)) => {
                own.unsigned_abs().is_multiple_of(other.unsigned_abs())
            }
            _ => self.decimal().is_multiple_of(&divisor.decimal()),
        }
    }

    fn decimal(self) -> Decimal {
        match self {
            Self::Int(integer) => Decimal::parse(&integer.to_string()),
            Self::Float(float) => Decimal::parse(&format!("{float:e}")),
            Self::Wide(_, text) => Decimal::parse(text),
        }
    }

    fn compare_others(self, other: Self) -> Option<Ordering> {
        // Rounding keeps the order, though it may make two numbers the same.
        match self.as_f64().partial_cmp(&other.as_f64())? {
            Ordering::Equal
                if matches!(self, Self::Wide(..)) || matches!(other, Self::Wide(..)) =>
            {
                Some(self.decimal().compare(&other.decimal()))
            }
            order => Some(order),
        }
    }

    /// The same for equal numbers, however they are written.
    pub(crate) fn identity(self) -> NumberIdentity {
        match (self.as_i128(), self) {
            (Some(whole), _) => NumberIdentity::Whole(whole),
            (None, Self::Wide(_, text)) => NumberIdentity::Wide(Decimal::parse(text).into()),
            (None, _) => NumberIdentity::Fraction(self.as_f64().to_bits()),
        }
    }

    /// The same number for `serde_json`, which rounds a wide one.
    pub fn to_value(self) -> Value {
        match self {
            Self::Int(integer) => {
                i64::try_from(integer).map_or_else(|_| (integer as u64).into(), Value::from)
            }
            _ => self.as_f64().into(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NumberIdentity {
    Whole(i128),
    /// The bits of a double.
    Fraction(u64),
    Wide(Box<Decimal>),
}

impl PartialEq for Number<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Number<'_> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Int(left), Self::Int(right)) => Some(left.cmp(right)),
            _ => self.compare_others(*other),
        }
    }
}

/// As JSON, without losing a digit.
impl fmt::Display for Number<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_rounded = || Number::Float(self.as_f64()).decimal() != self.decimal();
        match self {
            Self::Wide(..) if is_rounded() => self.decimal().fmt(f),
            _ => self.to_value().fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Number;

    #[test]
    fn large_integers_are_not_rounded_to_compare() {
        assert!(Number::parse("9007199254740993") > Number::parse("9007199254740992.0"));
        assert!(Number::parse("1e2") == Number::parse("100"));
    }

    #[test]
    fn wide_numbers_keep_every_digit() {
        let (long, longer) = (format!("{}1", "9".repeat(60)), format!("{}2", "9".repeat(60)));
        let rising = [
            &format!("-{longer}"),
            &format!("-{long}"),
            "-9223372036854775809",
            "-9223372036854775808",
            "0.5",
            "9007199254740993",
            "9007199254740993.5",
            "18446744073709551615",
            "18446744073709551616",
            "1e20",
            "100000000000000000001",
            "1e23",
            &long,
            &longer,
        ];
        for (position, low) in rising.map(Number::parse).into_iter().enumerate() {
            assert!(low == Number::parse(&low.to_string()), "{low}");
            for high in rising[position + 1..].iter().map(|text| Number::parse(text)) {
                assert!(low < high && low.identity() != high.identity(), "{low} {high}");
            }
        }
        for same in [
            ["1e23", "100000000000000000000000"],
            ["+0.1e41", "10e39"],
            ["1e19", "10000000000000000000"],
        ] {
            let [left, right] = same.map(Number::parse);
            assert!(left == right && left.identity() == right.identity(), "{same:?}");
        }
    }

    #[test]
    fn multiples_are_decimal() {
        let multiple = |a: &str, b: &str| Number::parse(a).is_multiple_of(Number::parse(b));
        assert!(multiple("0.3", "0.1") && multiple("1e308", "0.5") && multiple("20", "1e1"));
        assert!(multiple("100000000000000000002", "3") && !multiple("100000000000000000001", "2"));
        let [sevens, twice] = ["7".repeat(50), format!("1{}4", "5".repeat(49))];
        assert!(multiple(&twice, &sevens) && !multiple(&sevens, &twice) && multiple("0", "0.7"));
        assert!(!multiple("0.35", "0.1") && !multiple("1e308", "0.123456789"));
    }
}
