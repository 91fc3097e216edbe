//! JSON numbers, compared without rounding.

use std::cmp::Ordering;
use std::fmt;

use serde_json::Value;

/// A number as exactly as `serde_json` holds it.
#[derive(Clone, Copy, Debug)]
pub enum Number {
    /// Written as an integer that fits 64 bits, signed or not.
    Int(i128),
    /// Anything else.
    Float(f64),
}

impl Number {
    #[inline]
    pub(crate) fn parse(text: &str) -> Self {
        match text.parse::<i64>() {
            Ok(integer) => Self::Int(integer.into()),
            Err(_) => Self::parse_wide(text),
        }
    }

    fn parse_wide(text: &str) -> Self {
        match text.parse::<u64>() {
            Ok(integer) => Self::Int(integer.into()),
            Err(_) => Self::Float(text.parse().unwrap_or(f64::NAN)),
        }
    }

    /// Whether it has no fractional part, however it is written.
    #[inline]
    pub fn is_integer(self) -> bool {
        match self {
            Self::Int(_) => true,
            Self::Float(float) => float.fract() == 0.0,
        }
    }

    /// The value of a whole number that fits.
    #[inline]
    pub fn as_i128(self) -> Option<i128> {
        match self {
            Self::Int(integer) => Some(integer),
            Self::Float(float) => {
                (float.fract() == 0.0 && float.abs() < 1e38).then_some(float as i128)
            }
        }
    }

    /// The nearest double.
    pub fn as_f64(self) -> f64 {
        match self {
            Self::Int(integer) => integer as f64,
            Self::Float(float) => float,
        }
    }

    /// Divides in decimal, as the author wrote the numbers: `0.3` is a multiple of `0.1`.
    pub fn is_multiple_of(self, divisor: Self) -> bool {
        let ((digits, exponent), (divisor, divisor_exponent)) = (self.decimal(), divisor.decimal());
        if digits == 0 || divisor == 0 {
            return digits == 0;
        }
        let Ok(shift) = u32::try_from(exponent - divisor_exponent) else {
            let scale = 10_u128.checked_pow(exponent.abs_diff(divisor_exponent));
            let divisor = scale.and_then(|scale| scale.checked_mul(divisor));
            return divisor.is_some_and(|divisor| digits.is_multiple_of(divisor));
        };
        (0..shift).fold(digits % divisor, |remainder, _| remainder * 10 % divisor) == 0
    }

    /// The magnitude as `digits × 10^exponent`.
    fn decimal(self) -> (u128, i32) {
        let float = match self {
            Self::Int(integer) => return (integer.unsigned_abs(), 0),
            Self::Float(float) => format!("{:e}", float.abs()),
        };
        let (mantissa, exponent) = float.split_once('e').unwrap_or(("0", "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = format!("{whole}{fraction}").parse().unwrap_or(0);
        (digits, exponent.parse().unwrap_or(0) - fraction.len() as i32)
    }

    fn compare_with_fractions(self, other: Self) -> Option<Ordering> {
        match (self.as_i128(), other.as_i128()) {
            (Some(left), Some(right)) => Some(left.cmp(&right)),
            _ => self.as_f64().partial_cmp(&other.as_f64()),
        }
    }

    /// The same for equal numbers, however they are written.
    pub(crate) fn identity(self) -> (bool, i128) {
        self.as_i128()
            .map_or_else(|| (false, self.as_f64().to_bits().into()), |whole| (true, whole))
    }

    /// The same number for `serde_json`.
    pub fn to_value(self) -> Value {
        match self {
            Self::Int(integer) => {
                i64::try_from(integer).map_or_else(|_| (integer as u64).into(), Value::from)
            }
            Self::Float(float) => float.into(),
        }
    }
}

impl PartialEq for Number {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Int(left), Self::Int(right)) => Some(left.cmp(right)),
            _ => self.compare_with_fractions(*other),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_value().fmt(f)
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
    fn multiples_are_decimal() {
        let multiple = |a, b| Number::parse(a).is_multiple_of(Number::parse(b));
        assert!(multiple("0.3", "0.1") && multiple("1e308", "0.5") && multiple("20", "1e1"));
        assert!(!multiple("0.35", "0.1") && !multiple("1e308", "0.123456789"));
    }
}
