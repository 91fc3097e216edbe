//! Exact arithmetic on numbers as they are written, for the few cases that a double gets wrong.

use std::cmp::Ordering;
use std::fmt;

/// `digits × 10^exponent`. The digits neither start nor end with a zero, and zero has none.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Decimal {
    is_negative: bool,
    digits: String,
    exponent: i64,
}

impl Decimal {
    /// `text` must be a finite number.
    pub fn parse(text: &str) -> Self {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let written = [whole, fraction].concat();
        let significant = written.trim_start_matches(['+', '-', '0']);
        let digits = significant.trim_end_matches('0');
        let shift = (significant.len() - digits.len()) as i64 - fraction.len() as i64;
        let exponent = exponent.parse::<i64>().unwrap_or(0).saturating_add(shift);
        Self { is_negative: text.starts_with('-'), digits: digits.to_owned(), exponent }
    }

    pub fn is_integer(&self) -> bool {
        self.exponent >= 0
    }

    pub fn as_i128(&self) -> Option<i128> {
        let scale = 10_i128.checked_pow(self.exponent.try_into().ok()?)?;
        let magnitude = self.digits.parse::<i128>().ok()?.checked_mul(scale)?;
        Some(if self.is_negative { -magnitude } else { magnitude })
    }

    /// Neither may be zero, and both must have the same sign.
    pub fn compare(&self, other: &Self) -> Ordering {
        let places = |one: &Self| one.digits.len() as i64 + one.exponent;
        let by_magnitude = (places(self), &self.digits).cmp(&(places(other), &other.digits));
        if self.is_negative { by_magnitude.reverse() } else { by_magnitude }
    }

    pub fn is_multiple_of(&self, divisor: &Self) -> bool {
        if self.digits.is_empty() || divisor.digits.is_empty() {
            return self.digits.is_empty();
        }
        // With a smaller exponent it has a digit where every multiple has a zero.
        let Ok(zeros) = usize::try_from(self.exponent - divisor.exponent) else { return false };
        let values = |digits: &str| Vec::from_iter(digits.bytes().map(|digit| digit - b'0'));
        let (divisor, mut remainder) = (values(&divisor.digits), Vec::new());
        for digit in values(&self.digits).into_iter().chain(std::iter::repeat_n(0, zeros)) {
            remainder.extend(Some(digit).filter(|digit| *digit > 0 || !remainder.is_empty()));
            while (remainder.len(), &remainder) >= (divisor.len(), &divisor) {
                subtract(&mut remainder, &divisor);
            }
        }
        remainder.is_empty()
    }
}

/// Both are digits without a leading zero, and `taken` is no larger.
fn subtract(from: &mut Vec<u8>, taken: &[u8]) {
    let (mut taken, mut borrowed) = (taken.iter().rev(), 0);
    for digit in from.iter_mut().rev() {
        let owed = taken.next().unwrap_or(&0) + borrowed;
        borrowed = u8::from(*digit < owed);
        *digit = *digit + 10 * borrowed - owed;
    }
    from.drain(..from.iter().take_while(|digit| **digit == 0).count());
}

/// Of a number that is at least 1 in magnitude.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, places) =
            (if self.is_negative { "-" } else { "" }, self.exponent.unsigned_abs() as usize);
        if self.is_integer() {
            return write!(f, "{sign}{}{}", self.digits, "0".repeat(places));
        }
        let (whole, fraction) = self.digits.split_at(self.digits.len().saturating_sub(places));
        write!(f, "{sign}{whole}.{fraction}")
    }
}
