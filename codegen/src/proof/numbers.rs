//! A number between bounds that is a multiple of some numbers, and not of others.

use std::rc::Rc;

use plugspec_runtime::support::Number;

use super::formula::{Formula, Term};
use super::sample::Sample;
use super::search::{Outcome, Prover};
use crate::model::Bound;

/// Multiples are reckoned in whole numbers of this many decimal places.
const PLACES: usize = 9;
const ONE: i128 = 10_i128.pow(PLACES as u32);
/// How many multiples are tried, beside one for each number that is ruled out by name.
const TRIES: usize = 64;

/// The numeral, and whether it is itself outside.
type Limit = (Rc<str>, bool);

#[derive(Default)]
struct Wanted {
    lowest: Option<Limit>,
    highest: Option<Limit>,
    divisors: Vec<Rc<str>>,
    non_divisors: Vec<Rc<str>>,
    ruled_out: usize,
}

impl Wanted {
    fn limit(&mut self, is_lower: bool, limit: Limit) {
        let own = if is_lower { &mut self.lowest } else { &mut self.highest };
        let is_tighter = own.as_ref().is_none_or(|(known, _)| {
            let (known, new) = (Number::parse(known), Number::parse(&limit.0));
            if known == new { limit.1 } else { (new > known) == is_lower }
        });
        if is_tighter {
            *own = Some(limit);
        }
    }

    fn has_no_room(&self) -> bool {
        let (Some(lowest), Some(highest)) = (&self.lowest, &self.highest) else { return false };
        let (low, high) = (Number::parse(&lowest.0), Number::parse(&highest.0));
        low > high || (low == high && (lowest.1 || highest.1))
    }

    /// The multiples of `step` between the limits, from the nearest to zero outwards, and whether
    /// those are all.
    fn multiples(&self, step: i128) -> (Vec<Sample>, bool) {
        const FAR: f64 = 1e27;
        let far = (FAR as i128) * ONE;
        // A limit with more places is widened, which only adds candidates.
        let scaled_limit = |limit: &Option<Limit>, absent: i128| {
            let Some((numeral, _)) = limit else { return absent };
            let rounded =
                || (Number::parse(numeral).as_f64().clamp(-FAR, FAR) * ONE as f64) as i128;
            let widened = || rounded() + absent.signum() * (2 + rounded().abs() / (1 << 50));
            scaled(numeral).unwrap_or_else(widened).clamp(-far, far)
        };
        let (low, high) = (scaled_limit(&self.lowest, -far), scaled_limit(&self.highest, far));
        let (first, last) = (-(-low).div_euclid(step), high.div_euclid(step));
        let is_near = low > -far && high < far;
        if first > last {
            return (Vec::new(), is_near);
        }
        let (start, tries) = (0.clamp(first, last), (TRIES + self.ruled_out) as i128);
        let around = (0..=tries).flat_map(|distance| [start + distance, start - distance - 1]);
        let within = around.filter(|factor| (first..=last).contains(factor));
        let samples = within.map(|factor| unscaled(factor * step)).collect();
        (samples, is_near && last - first <= tries)
    }

    /// The limits, and numbers beside and between them.
    fn near_limits(&self) -> Vec<Sample> {
        let limits = Vec::from_iter(self.lowest.iter().chain(&self.highest).map(|limit| &limit.0));
        let floats = Vec::from_iter(limits.iter().map(|numeral| Number::parse(numeral).as_f64()));
        let middle = floats.iter().map(|float| float / floats.len() as f64).sum();
        let beside = floats.iter().flat_map(|float| [float * 2.0, float / 2.0]);
        let others = beside.chain([middle]).filter(|float| float.is_finite());
        let others = others.map(|float| Sample::number(Number::parse(&format!("{float:e}"))));
        limits.iter().map(|numeral| Sample::Number((*numeral).clone())).chain(others).collect()
    }
}

/// The number times [`ONE`], if that is whole and not huge.
fn scaled(numeral: &str) -> Option<i128> {
    let plain = match Number::parse(numeral) {
        Number::Float(float) => format!("{float}"),
        number => number.as_i128()?.to_string(),
    };
    let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
    let fits = fraction.len() <= PLACES && whole.len() < 27;
    fits.then(|| format!("{whole}{fraction:0<PLACES$}").parse().ok()).flatten()
}

fn unscaled(scaled: i128) -> Sample {
    let (sign, size) = (if scaled < 0 { "-" } else { "" }, scaled.abs());
    let text = match size % ONE {
        0 => (scaled / ONE).to_string(),
        fraction => format!("{sign}{}.{fraction:0PLACES$}", size / ONE),
    };
    Sample::number(Number::parse(&text))
}

fn least_common_multiple(left: i128, right: i128) -> Option<i128> {
    let (mut divisor, mut rest) = (left, right);
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    left.checked_div(divisor)?.checked_mul(right)
}

impl Prover {
    pub(super) fn number(&mut self, facts: &[Formula]) -> Outcome {
        let wanted = self.wanted_number(facts);
        let step = wanted.divisors.iter().try_fold(1, |step, divisor| {
            least_common_multiple(step, scaled(divisor)?).filter(|step| *step > 0)
        });
        let step = step.filter(|_| !wanted.divisors.is_empty());
        let is_implied = |unwanted: &Rc<str>| {
            let steps = wanted.divisors.iter().map(|one| Sample::Number(one.clone()));
            steps.chain(step.map(unscaled)).any(|step| {
                step.as_number().is_some_and(|step| step.is_multiple_of(Number::parse(unwanted)))
            })
        };
        if wanted.has_no_room() || wanted.non_divisors.iter().any(is_implied) {
            return Outcome::Empty;
        }
        if let (Some((low, _)), Some((high, _))) = (&wanted.lowest, &wanted.highest)
            && low == high
        {
            return self.first_that_fits([Sample::Number(low.clone())], facts);
        }
        let steps = step.map_or(vec![ONE, ONE / 2, ONE / 10, ONE / 1000, 1], |step| vec![step]);
        for tried in steps {
            let (samples, are_all) = wanted.multiples(tried);
            self.spend(samples.len() * 4);
            match self.first_that_fits(samples, facts) {
                Outcome::Empty if !are_all || step.is_none() => {}
                outcome => return outcome,
            }
        }
        let divisors = wanted.divisors.iter().cloned().map(Sample::Number);
        self.first_that_fits(wanted.near_limits().into_iter().chain(divisors), facts).unproven()
    }

    fn wanted_number(&self, facts: &[Formula]) -> Wanted {
        let mut wanted = Wanted::default();
        for fact in facts {
            let is_denied = fact.is_negated();
            match &**self.formulas.term(*fact) {
                Term::Among(samples) => wanted.ruled_out += samples.len(),
                Term::Within(Bound::MultipleOf, divisor) if is_denied => {
                    wanted.non_divisors.push(divisor.clone())
                }
                Term::Within(Bound::MultipleOf, divisor) => wanted.divisors.push(divisor.clone()),
                Term::Within(bound, limit) => {
                    let is_lower = matches!(bound, Bound::Minimum | Bound::ExclusiveMinimum);
                    let is_outside = !matches!(bound, Bound::Minimum | Bound::Maximum);
                    wanted.limit(is_lower != is_denied, (limit.clone(), is_outside != is_denied));
                }
                _ => {}
            }
        }
        wanted
    }
}
